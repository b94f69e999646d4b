"""One group of fish as an experiment: its counts, its tests, and its pooled estimate."""

from functools import cached_property
from typing import Literal

import numpy as np

from analysis import stats
from analysis.season._arrays import UNKNOWN, Ints
from analysis.season._protocol import random_stream
from analysis.season.counting.census import Group, Headcount
from analysis.season.counting.fish import SEXES
from analysis.season.experiment.abundance import Abundance
from analysis.season.experiment.recaptures import recaptures_are_few
from analysis.season.experiment.season import CountedSeason
from analysis.season.experiment.strata import table_counts
from analysis.season.result import Selectivity, Source, Test, Tests

ConsistencyTest = Literal["mixing", "equal_proportions", "complete_mixing"]
CONSISTENCY_TEST_NAMES: dict[ConsistencyTest, str] = {
    "mixing": "mixing",
    "equal_proportions": "equal proportions",
    "complete_mixing": "complete mixing",
}
_UNTESTED = "Untested: there is nothing to compare."
_FAIR_EVENTS: dict[stats.Case, tuple[int, ...]] = {"I": (1, 2), "II": (1,), "III": (2,), "IV": ()}


class Experiment:
    """The mark-recapture experiment on one size class, or on one stratum of it."""

    def __init__(self, season: CountedSeason, group: Group, label: str) -> None:
        self.season, self.group, self.label = season, group, label
        self.marked, self.inspected, self.recaptured = histories = season.census.histories(group)
        self.counts = Headcount(*map(len, histories))._asdict()
        self.table = season.strata.table(group)
        self.few_recaptures = recaptures_are_few(len(self.recaptured))
        stayed = max(season.marks_stayed.at_least(len(self.marked)), len(self.recaptured))
        #: The different fish that the crews have seen, less any marks that did not stay.
        self.handled = stayed + len(self.inspected) - len(self.recaptured)
        consistency, alpha = self._consistency(), season.protocol.alpha
        self.inconsistent = consistency.all_fail(alpha)
        self.tests: Tests = {
            "length": self._length_selectivity(),
            "sex": self._sex_selectivity(),
            "mixing": as_test(consistency.mixing, alpha),
            "equal_proportions": as_test(consistency.equal_proportions, alpha),
            "complete_mixing": as_test(consistency.complete_mixing, alpha),
        }
        #: The events that sampled both lengths and sexes fairly. With none, stratify.
        self.fair_events = set(self.tests["length"]["fair_events"]).intersection(
            self.tests["sex"]["fair_events"]
        )

    @property
    def saturated(self) -> bool:
        """Return whether every mark was recovered, or every inspected fish was marked.

        The interval then has no width.
        """
        return len(self.recaptured) >= min(len(self.marked), len(self.inspected))

    @cached_property
    def unreleased_tags(self) -> tuple[int, int]:
        """Count the recovered tags that have no release, and all that were read in full."""
        census, rows = self.season.census, self.recaptured
        read = rows[census.second.tag_read[rows]]
        unknown = (census.release[read] == UNKNOWN) & ~census.tag_of_dead_fish[read]
        return int(unknown.sum()), read.size

    @property
    def releases_missing(self) -> bool:
        """Return whether more recovered tags lack a release than misreading would explain.

        A misread tag or two is usual, and does no harm.
        """
        unknown, read = self.unreleased_tags
        return unknown > 0 and unknown >= min(max(2, 0.1 * read), 0.5 * read)

    @property
    def consistency_tests_made(self) -> dict[ConsistencyTest, Test]:
        tests = consistency_tests(self.tests)
        return {key: test for key, test in tests.items() if test["p"] is not None}

    @property
    def no_consistency_test_passes(self) -> bool:
        """Return whether at least one consistency test was made, and none of them passed."""
        made = self.consistency_tests_made.values()
        return bool(made) and all(test["significant"] for test in made)

    @cached_property
    def pooled(self) -> Abundance | None:
        """Return Chapman's estimate of the whole group, or None if the counts give none."""
        protocol = self.season.protocol
        try:
            estimate = stats.chapman(**self.counts)
        except stats.NotEstimableError:
            return None
        replicates = stats.chapman_replicates(
            **self.counts, replicates=protocol.replicates, rng=random_stream(protocol, self.label)
        )
        run = Abundance("chapman", estimate.value, estimate.se, replicates)
        return self.season.marks_stayed.abundance(run)

    @property
    def recommended_source(self) -> Source:
        """Return the events that the selectivity tests recommend for composition."""
        if len(self.fair_events) != 1:
            return "both events"
        return "event 1" if 1 in self.fair_events else "event 2"

    @property
    def source(self) -> Source:
        """Return the events to use for composition: the leader's choice, or the recommended."""
        return self.season.protocol.decisions.composition_from or self.recommended_source

    def _length_selectivity(self) -> Selectivity:
        first, second = self.season.census.first.length, self.season.census.second.length
        marked, inspected = first[self.marked], second[self.inspected]
        return self._selectivity(
            stats.kolmogorov_smirnov(marked, self.season.length_at_marking[self.recaptured]),
            stats.kolmogorov_smirnov(inspected, second[self.recaptured]),
            stats.kolmogorov_smirnov(marked, inspected),
        )

    def _sex_selectivity(self) -> Selectivity:
        def tally(sexes: Ints) -> Ints:
            return np.bincount(sexes[sexes != UNKNOWN], minlength=len(SEXES))

        def against_the_rest(part: Ints, whole: Ints) -> stats.Comparison | None:
            return stats.chi_square([part, whole - part]) if (part <= whole).all() else None

        first, second = self.season.census.first.sex, self.season.census.second.sex
        marked, inspected = tally(first[self.marked]), tally(second[self.inspected])
        return self._selectivity(
            against_the_rest(tally(self.season.sex_at_marking[self.recaptured]), marked),
            against_the_rest(tally(second[self.recaptured]), inspected),
            stats.chi_square([marked, inspected]),
        )

    def _selectivity(self, *comparisons: stats.Comparison | None) -> Selectivity:
        """Classify the comparisons M with R, C with R and M with C as a selectivity case."""
        alpha = self.season.protocol.alpha
        m_v_r, c_v_r, m_v_c = (as_test(each, alpha) for each in comparisons)

        def case(recaptured: int | None) -> stats.Case:
            return stats.selectivity_case(
                marked_vs_recaptured=m_v_r["p"],
                inspected_vs_recaptured=c_v_r["p"],
                marked_vs_inspected=m_v_c["p"],
                recaptured=recaptured,
                alpha=alpha,
            )

        settled = case(len(self.recaptured))
        return {
            "marked_vs_recaptured": m_v_r,
            "inspected_vs_recaptured": c_v_r,
            "marked_vs_inspected": m_v_c,
            "initial_case": case(None),
            "case": settled,
            "fair_events": list(_FAIR_EVENTS[settled]),
        }

    def _consistency(self) -> stats.ConsistencyTests:
        table = self.table
        if self.season.protocol.strata.untested:
            table = self.season.strata.table(self.group, tested_only=True)
        try:
            return stats.consistency_tests(**table_counts(table))
        except stats.NotEstimableError:  # recoveries have outrun the marking crew's rows
            return stats.ConsistencyTests(None, None, None)


def consistency_tests(tests: Tests) -> dict[ConsistencyTest, Test]:
    """Return Seber's three tests of consistency, by their keys in the result."""
    return {key: tests[key] for key in CONSISTENCY_TEST_NAMES}


def as_test(comparison: stats.Comparison | None, alpha: float) -> Test:
    """Return a comparison as a test in the result, judged at `alpha`. None is untested."""
    if comparison is None:
        return {
            "statistic": None,
            "df": None,
            "p": None,
            "significant": None,
            "cautions": [_UNTESTED],
        }
    return {
        "statistic": comparison.statistic,
        "df": comparison.df,
        "p": comparison.p,
        "significant": bool(comparison.p < alpha),
        "cautions": list(comparison.cautions),
    }

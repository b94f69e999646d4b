"""The standing of each assumption of the experiment for one size class, with its reason."""

from typing import NamedTuple

from analysis import stats
from analysis.formatting import counted, listed, percent, sentence
from analysis.season.diagnostics.power import unseen_selectivity, unseen_unevenness
from analysis.season.estimators.choice import SizeClassEstimate
from analysis.season.experiment.experiment import CONSISTENCY_TEST_NAMES, Experiment
from analysis.season.result import Assumption, Selectivity, Source, Standing, TagLoss

_EVENTS: dict[Source, set[int]] = {"event 1": {1}, "event 2": {2}, "both events": {1, 2}}


class Finding(NamedTuple):
    standing: Standing
    why: str
    unseen: float | None = None


def assumptions(estimate: SizeClassEstimate, source: Source, loss: TagLoss) -> list[Assumption]:
    """Return the standing of each assumption for a class whose composition is from `source`."""
    experiment, tests = estimate.experiment, estimate.experiment.tests
    findings = {
        "length": _selectivity(experiment, tests["length"], "length"),
        "sex": _selectivity(experiment, tests["sex"], "sex"),
        "mixing": _mixing(experiment),
        "marks": _marks(experiment, loss),
        "composition": _composition(estimate, source),
    }
    for topic, remedy in estimate.used.remedies.items():
        if findings[topic].standing == "doubtful":
            findings[topic] = Finding("doubtful", f"{findings[topic].why} {remedy}")
    # A test on a handful of fish passes for want of power, which is not the same as holding.
    if experiment.few_recaptures:
        found = len(experiment.recaptured)
        why = f"The tests need more than {stats.FEW_RECAPTURES} recaptures; these fish had {found}."
        findings = dict.fromkeys(findings, Finding("untested", why))
    return [
        {"topic": topic, "standing": standing, "why": why, "unseen": unseen}
        for topic, (standing, why, unseen) in findings.items()
    ]


def topics_in_doubt(estimate: SizeClassEstimate, findings: list[Assumption]) -> list[str]:
    """Return the doubtful assumptions about abundance that the estimator does not allow for."""
    if not estimate.used.from_recaptures:
        return []
    doubtful = (each["topic"] for each in findings if each["standing"] == "doubtful")
    return [topic for topic in doubtful if topic not in ("composition", *estimate.used.remedies)]


def _tested(tests: Selectivity) -> bool:
    return any(
        test["p"] is not None
        for test in (tests["marked_vs_recaptured"], tests["inspected_vs_recaptured"])
    )


def _passed(why: str, unseen: float | None, halves: str) -> Finding:
    """Return a passed finding, which says how large a failure the test could have missed."""
    if unseen:
        why += (
            f" With this many recaptures, {halves} could still be caught up to {unseen:g} times "
            "as readily as the other, and go unseen."
        )
    return Finding("passed", why, unseen)


def _selectivity(experiment: Experiment, tests: Selectivity, trait: str) -> Finding:
    if not _tested(tests):
        values = "lengths" if trait == "length" else "sexes"
        return Finding("untested", f"The {values} on record give nothing to compare.")
    if not (fair := tests["fair_events"]):
        return Finding("doubtful", "Both events were selective.")
    why = "Neither event shows selectivity."
    if len(fair) == 1:
        why = f"Event {3 - fair[0]} was selective, but event {fair[0]} shows no sign of it"
        if not experiment.fair_events:
            return Finding("doubtful", f"{why}; yet no one event was fair to length and sex.")
        why += ", which is enough for abundance."
    unseen = min(
        filter(None, (unseen_selectivity(experiment, trait, e) for e in fair)), default=None
    )
    return _passed(why, unseen, "the longer or shorter half" if trait == "length" else "one sex")


def _mixing(experiment: Experiment) -> Finding:
    if not (made := experiment.consistency_tests_made):
        why = "The tests need more than one marking or recovery stratum, of time or of place."
        return Finding("untested", why)
    if experiment.no_consistency_test_passes:
        return Finding("doubtful", "No consistency test passes.")
    passed = [key for key, test in made.items() if not test["significant"]]
    unseen = min(filter(None, (unseen_unevenness(experiment, key) for key in passed)), default=None)
    names = listed(CONSISTENCY_TEST_NAMES[key] for key in passed)
    why = f"It is enough that one test of consistency passes, and {names} passed."
    if failed := [CONSISTENCY_TEST_NAMES[key] for key in made if key not in passed]:
        why += f" {sentence(listed(failed))} failed."
    return _passed(why, unseen, "the fish of one half of the strata")


def _marks(experiment: Experiment, loss: TagLoss) -> Finding:
    if loss["count"]:
        return Finding(
            "passed",
            f"Of {counted(loss['of'], 'recapture')} of all sizes, {loss['count']:,} had no tag, "
            "but counted because of a second mark. A fish that lost both would go unseen.",
        )
    if not experiment.season.census.first.second_mark.any():
        return Finding("untested", "No second mark is on record, so a lost tag would go unseen.")
    why = "Fish carry a second mark, and no recapture had lost its tag."
    if loss["of"]:
        why += f" A loss of up to {percent(1 - 0.05 ** (1 / loss['of']))} could have gone unseen."
    return Finding("passed", why)


def _composition(estimate: SizeClassEstimate, source: Source) -> Finding:
    tests = estimate.experiment.tests
    if not (_tested(tests["length"]) or _tested(tests["sex"])):
        return Finding("untested", "Selectivity could not be tested.")
    parts = estimate.parts
    if selective := {
        e for part in parts for e in _EVENTS[part.source] - part.experiment.fair_events
    }:
        events = listed(f"event {event}" for event in sorted(selective))
        return Finding(
            "doubtful", f"The sample is from {source}, and the tests find {events} selective."
        )
    ratios = (
        unseen_selectivity(part.experiment, trait, event)
        for part in parts
        for event in _EVENTS[part.source]
        for trait in ("length", "sex")
    )
    where = " within each stratum" if estimate.fit.strata else ""
    why = f"The sample is from {source}, with no sign of selectivity{where}."
    return _passed(why, max(filter(None, ratios), default=None), "one sex, or one half by length,")

"""A sum over length or sex strata, for a class that neither event sampled fairly."""

from functools import cached_property

from analysis.formatting import listed, of_classes
from analysis.season.estimators.base import Estimator, Note, Part, Passage
from analysis.season.estimators.chapman import ChapmanEstimator
from analysis.season.estimators.darroch import DarrochEstimator
from analysis.season.estimators.splits import Split, divide, propose_split
from analysis.season.experiment.abundance import Abundance, add, figure
from analysis.season.experiment.experiment import Experiment
from analysis.season.experiment.sampling_cautions import thin_counts
from analysis.season.result import ClassResult, Result, Stratum

_REMEDY = "The estimate is split to allow for it."


class StratifiedEstimator(Estimator):
    name, label, phrase = "stratified", "Sum of strata", "a sum over length or sex strata"
    allows_splits = True
    remedies = {"length": _REMEDY, "sex": _REMEDY}

    def recommended_because(self) -> str | None:
        needed = self._proposed and not self.experiment.few_recaptures
        return "neither event sampled all lengths and sexes alike" if needed else None

    def asked_for(self) -> bool:
        if self._named_split:
            return not self.definition.fraction_of
        decisions = self.protocol.decisions
        names_classes = any(decisions.length_breaks.values()) or decisions.stratify_by_sex
        return super().asked_for() and not names_classes

    def fit(self) -> Abundance | None:
        abundances = [part.abundance for part in self.strata if part.abundance]
        return add(abundances, self.name) if abundances else None

    @property
    def strata(self) -> list[Part]:
        return self._strata

    def notes(self, *, chosen: bool) -> list[Note]:
        used = self._split if chosen else None
        if not (self._proposed or used):
            return []
        choice = str(self._proposed or "no split"), str(used or "no split")
        return [Note("strata", f"Recommended: {choice[0]}. Used: {choice[1]}.", choice)]

    def outcome(self) -> str:
        assert self.abundance
        assert self.experiment.pooled
        text = (
            f"The strata sum to {self.abundance.value:,.0f}, against "
            f"{self.experiment.pooled.value:,.0f} pooled."
        )
        if fitted := [p.label for p in self.strata if p.abundance is not p.experiment.pooled]:
            text += f" Darroch is used among {listed(fitted)}."
        return text

    def record(self, size: ClassResult, *, chosen: Estimator) -> None:
        size["stratified"] = None
        if chosen is self and self._split:
            size["stratified"] = {
                "length_breaks": list(self._split.length_breaks),
                "by_sex": self._split.by_sex,
                "strata": [_stratum(part) for part in self.strata],
            }

    @cached_property
    def _named_split(self) -> Split | None:
        decisions, name = self.protocol.decisions, self.definition.name
        breaks = sorted({int(mm) for mm in decisions.length_breaks.get(name) or ()})
        by_sex = name in decisions.stratify_by_sex
        return Split(tuple(breaks), by_sex) if breaks or by_sex else None

    @cached_property
    def _proposed(self) -> Split | None:
        return None if self.experiment.fair_events else propose_split(self.experiment)

    @cached_property
    def _split(self) -> Split | None:
        return self._named_split or self._proposed or propose_split(self.experiment)

    @cached_property
    def _strata(self) -> list[Part]:
        if self._split is None or self.experiment.pooled is None:
            return []
        groups, shared = divide(self.experiment, self._split)
        strata = []
        for label, group in groups.items():
            within = Experiment(self.experiment.season, group, f"{self.definition.name}, {label}")
            if within.pooled is None:
                self.remarks.append(f"There is no separate estimate for {label}.")
                return []
            pooled, darroch = (
                kind(self.definition, within, {}) for kind in (ChapmanEstimator, DarrochEstimator)
            )
            used = darroch if darroch.recommended_because() and darroch.abundance else pooled
            self.remarks += [f"Among {label}: {objection}" for objection in thin_counts(within)]
            strata.append(Part(label, within, used.abundance, within.source))
        if shared:
            self.remarks.append(
                f"The split could not place {shared:,} fish, for want of a "
                "length or a sex. They are shared among the strata as the other fish fall."
            )
        return strata

    @classmethod
    def methods(cls, result: Result) -> list[Passage]:
        if not (names := cls.used_for(result)):
            return []
        text = (
            f"Strata of length or sex were formed within {of_classes(names)}. Each was "
            "tested and estimated by itself, and the estimates were added."
        )
        if DarrochEstimator.used_in_a_stratum(result):
            text += (
                " A stratum that failed every consistency test was estimated by the method of "
                "Darroch (1961)."
            )
        return [Passage(text)]


def _stratum(part: Part) -> Stratum:
    assert part.abundance
    marked, inspected, recaptured = part.experiment.counts.values()
    return {
        "label": part.label,
        "marked": marked,
        "inspected": inspected,
        "recaptured": recaptured,
        "method": part.abundance.method,
        **figure(part.abundance),
        "tests": part.experiment.tests,
        "composition_from": part.experiment.source,
    }

"""A sum over length or sex strata, for a class that neither event sampled fairly."""

from functools import cached_property

from analysis.formatting import listed
from analysis.season.cautions import Caution, catalog
from analysis.season.estimators.base import Estimator, Fit, Part, TrailNote
from analysis.season.estimators.chapman import ChapmanEstimator
from analysis.season.estimators.darroch import DarrochEstimator
from analysis.season.estimators.splits import Split, divide, propose_split
from analysis.season.experiment.abundance import add, figure
from analysis.season.experiment.experiment import Experiment
from analysis.season.experiment.sampling_cautions import thin_counts
from analysis.season.result import ClassResult, Stratum

_REMEDY = "The estimate is split to allow for it."


class StratifiedEstimator(Estimator):
    name, label, phrase = "stratified", "Sum of strata", "a sum over length or sex strata"
    allows_splits = True
    remedies = {"length": _REMEDY, "sex": _REMEDY}

    def recommended_because(self) -> str | None:
        needed = self._proposed and not self.experiment.few_recaptures
        return "neither event sampled all lengths and sexes alike" if needed else None

    def is_requested(self) -> bool:
        if self._named_split:
            return not self.definition.fraction_of
        decisions = self.protocol.decisions
        names_classes = any(decisions.length_breaks.values()) or decisions.stratify_by_sex
        return super().is_requested() and not names_classes

    def fit(self) -> Fit:
        pooled = self.experiment.pooled
        if self._split is None or pooled is None:
            return Fit(None)
        groups, shared = divide(self.experiment, self._split)
        strata: list[Part] = []
        thin: list[Caution] = []
        of_fits: list[Caution] = []
        for label, group in groups.items():
            within = Experiment(self.experiment.season, group, f"{self.definition.name}, {label}")
            if within.pooled is None:
                return Fit(None, [*thin, catalog.STRATUM_NOT_ESTIMABLE(fish=label)])
            fit = self._fit_stratum(within)
            strata.append(Part(label, within, fit.abundance, within.source))
            # A thin stratum does not block the sum, which the whole class's counts decide.
            thin += [
                each.with_context(stratum=label).blocking(False) for each in thin_counts(within)
            ]
            of_fits += [each.with_context(stratum=label) for each in fit.cautions]
        unplaced = [catalog.FISH_SHARED_AMONG_STRATA(fish=shared)] if shared else []
        total = add([part.abundance for part in strata if part.abundance], self.name)
        summary = f"The strata sum to {total.value:,.0f}, against {pooled.value:,.0f} pooled."
        if by_darroch := [p.label for p in strata if p.abundance is not p.experiment.pooled]:
            summary += f" Darroch is used among {listed(by_darroch)}."
        return Fit(total, [*thin, *unplaced, *of_fits], strata=strata, summary=summary)

    def _fit_stratum(self, within: Experiment) -> Fit:
        """Fit Darroch's estimator if the stratum's own tests call for it, or else Chapman's."""
        darroch = DarrochEstimator(self.definition, within, {})
        if darroch.recommended_because() and darroch.fitted.abundance:
            return darroch.fitted
        return ChapmanEstimator(self.definition, within, {}).fitted

    def trail_notes(self, *, used: bool) -> list[TrailNote]:
        split = self._split if used else None
        if not (self._proposed or split):
            return []
        choice = str(self._proposed or "no split"), str(split or "no split")
        return [TrailNote("strata", f"Recommended: {choice[0]}. Used: {choice[1]}.", choice)]

    def record(self, size: ClassResult, *, used: Estimator) -> None:
        size["stratified"] = None
        if used is self and self._split:
            size["stratified"] = {
                "length_breaks": list(self._split.length_breaks),
                "by_sex": self._split.by_sex,
                "strata": [_stratum(part) for part in self.fitted.strata],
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

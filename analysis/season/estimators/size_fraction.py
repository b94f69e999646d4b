"""A class with too few recaptures of its own, scaled from others by its share of a sample."""

from functools import cached_property

from analysis import stats
from analysis.formatting import class_phrase
from analysis.season._protocol import random_stream
from analysis.season.cautions import Caution, Cautions, catalog
from analysis.season.estimators.base import DIFFERENCE_ALPHA, Estimator, Fit
from analysis.season.estimators.joint_run import JointRun
from analysis.season.experiment.abundance import Abundance, add
from analysis.season.experiment.experiment import Experiment
from analysis.season.result import ClassResult, Fraction

# The ratio of an interval's limits. One lucky recapture gives a wider one, which supports nothing.
_MAX_INTERVAL_RATIO = 5


class SizeFractionEstimator(Estimator):
    name, label, phrase = "fraction", "Size fraction", "an estimate from the size fraction"
    choosable = from_recaptures = False

    def recommended_because(self) -> str | None:
        if not self.definition.fraction_of:
            return None
        return (
            f"the protocol scales this class from {class_phrase(self.definition.fraction_of)}, by "
            f"its share of the fish in event {self._event}"
        )

    def is_requested(self) -> bool:
        return False

    def fit(self) -> Fit:
        known = {n: run for n, each in self._references.items() if (run := each.fitted.abundance)}
        if unknown := [name for name in self.definition.fraction_of if name not in known]:
            return Fit(None, [catalog.FRACTION_LACKS_REFERENCE(classes=class_phrase(unknown))])
        reference, event = add(list(known.values()), self.name), self._event
        try:
            estimate = stats.size_fraction(
                reference=stats.Estimate(reference.value, reference.se_analytic), **self._sample
            )
        except stats.NotEstimableError as error:
            return Fit(None, [catalog.FRACTION_FAILED(event=event, problem=error.problem)])

        cautions = self._inherited_cautions()
        if self._selective:
            if self._contradicted(estimate):
                at_least = self._joint.at_least(self.definition.name)
                return Fit(None, [catalog.FRACTION_CONTRADICTED(event=event)], at_least=at_least)
            cautions.append(catalog.FRACTION_SELECTIVE(event=event))
        if (own := self._counts["in_class"]) <= stats.FEW_RECAPTURES:
            cautions.append(catalog.FRACTION_FEW_FISH(fish=own))
        replicates = stats.size_fraction_replicates(
            reference=reference.replicates,
            rng=random_stream(self.protocol, self.definition.name, self.name),
            **self._sample,
        )
        return Fit(Abundance(self.name, estimate.value, estimate.se, replicates), cautions)

    @property
    def _event(self) -> int:
        assert self.definition.from_fraction
        return self.definition.from_fraction.event

    @property
    def _sample(self) -> dict[str, int]:
        return {"in_class": self._counts["in_class"], "in_reference": self._counts["in_reference"]}

    @property
    def _joint(self) -> JointRun:
        return self.experiment.season.cached(JointRun)

    @property
    def _selective(self) -> bool:
        """Return whether the event favoured some sizes, among classes or within a reference."""
        event = self._event
        lengths = (each.experiment.tests["length"] for each in self._references.values())
        return self._classes_differ or any(event not in tests["fair_events"] for tests in lengths)

    @cached_property
    def _classes_differ(self) -> bool:
        """Return whether the event's recapture rate differs significantly among the classes."""
        known = "marked" if self._event == 2 else "inspected"
        counts = [each.experiment.counts for each in (self, *self._references.values())]
        found = [[n["recaptured"], max(n[known] - n["recaptured"], 0)] for n in counts]
        test = stats.chi_square(found)
        return test is not None and test.p < DIFFERENCE_ALPHA

    def _contradicted(self, estimate: stats.Estimate) -> bool:
        """Return whether the joint model, which allows for selectivity, rejects this estimate.

        A joint interval that is missing, or too wide to confirm anything, also counts against it.
        """
        joint = self._joint.figure(self.definition.name)
        if joint is None:
            return False
        if joint["ci"] is None:
            return True
        low, high = joint["ci"]
        return not low <= estimate.value <= high or (
            self._classes_differ and high > _MAX_INTERVAL_RATIO * low
        )

    def _inherited_cautions(self) -> list[Caution]:
        """Return the cautions that block this class because they block a reference class."""
        blocked = [
            n for n, each in self._references.items() if not Cautions(each.cautions).reliable
        ]
        if not blocked:
            return []
        unreliable = catalog.FRACTION_REFERENCE_UNRELIABLE(classes=class_phrase(blocked))
        return [*self.experiment.season.stage.cautions(), unreliable]

    def experiments_behind(self) -> list[Experiment]:
        return [basis for each in self._references.values() for basis in each.experiments_behind()]

    def record(self, size: ClassResult, *, used: Estimator) -> None:
        size["fraction"] = self._counts if used is self else None

    @property
    def _references(self) -> dict[str, Estimator]:
        return {n: self.others[n] for n in self.definition.fraction_of if n in self.others}

    @cached_property
    def _counts(self) -> Fraction:
        of, event = self.definition.fraction_of, self._event
        census, names = self.experiment.season.census, self.protocol.class_names
        groups = [self.experiment.group, *(census.size_class(names.index(name)) for name in of)]
        own, *others = (len(group.first if event == 1 else group.second) for group in groups)
        return {"of": list(of), "event": event, "in_class": own, "in_reference": sum(others)}

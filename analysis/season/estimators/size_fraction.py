"""A class with too few recaptures of its own, scaled from others by its share of a sample."""

from functools import cached_property

from analysis import stats
from analysis.formatting import of_classes, sentence
from analysis.season._protocol import random_stream
from analysis.season.estimators.base import BEYOND_CHANCE, Estimator, Passage
from analysis.season.estimators.joint_run import JointRun
from analysis.season.experiment.abundance import Abundance, add
from analysis.season.result import ClassResult, Fraction, Result

# The ratio of an interval's limits. One lucky recapture gives a wider one, which supports nothing.
_WIDEST = 5


class SizeFractionEstimator(Estimator):
    name, label, phrase = "fraction", "Size fraction", "an estimate from the size fraction"
    choosable = from_recaptures = False

    def recommended_because(self) -> str | None:
        if not self.definition.fraction_of:
            return None
        return (
            f"the protocol scales this class from {of_classes(self.definition.fraction_of)}, by "
            f"its share of the fish in event {self._event}"
        )

    def asked_for(self) -> bool:
        return False

    def fit(self) -> Abundance | None:
        event = self._event
        try:
            estimate = self._estimate()
        except stats.NotEstimableError as error:
            self.remarks.append(str(error))
            return None
        if self._selective:
            selective = (
                f"A size fraction assumes that event {event} caught all sizes alike, but the "
                "tests find it selective."
            )
            if self._contradicted(estimate):
                self.remarks.append(f"{selective} The joint model cannot bear it out.")
                return None
            self.remarks.append(f"{selective} This estimate may be far off.")
        if (own := self._counts["in_class"]) <= stats.FEW_RECAPTURES:
            self.remarks.append(f"The size fraction rests on only {own} fish of this class.")
        replicates = stats.size_fraction_replicates(
            reference=self._reference.replicates,
            rng=random_stream(self.protocol, self.definition.name, self.name),
            **self._sample,
        )
        return Abundance(self.name, estimate.value, estimate.se, replicates)

    @property
    def at_least(self) -> int | None:
        """The joint model's lower limit, where that model has ruled this estimate out."""
        try:
            estimate = self._estimate()
        except stats.NotEstimableError:
            return None
        if self._selective and self._contradicted(estimate):
            return self._joint.at_least(self.definition.name)
        return None

    def _estimate(self) -> stats.Estimate:
        """Raises `NotEstimableError`, in words for a reader."""
        reference = stats.Estimate(self._reference.value, self._reference.se_analytic)
        try:
            return stats.size_fraction(reference=reference, **self._sample)
        except stats.NotEstimableError as error:
            event = self._event
            raise stats.NotEstimableError(f"No estimate from event {event}. {error}") from None

    @cached_property
    def _reference(self) -> Abundance:
        known = {n: each.abundance for n, each in self._references.items() if each.abundance}
        if unknown := [name for name in self.definition.fraction_of if name not in known]:
            raise stats.NotEstimableError(
                f"No estimate until there is one for {of_classes(unknown)}."
            )
        return add(list(known.values()), self.name)

    @property
    def _event(self) -> int:
        assert self.definition.from_fraction
        return self.definition.from_fraction.event

    @property
    def _sample(self) -> dict[str, int]:
        return {"in_class": self._counts["in_class"], "in_reference": self._counts["in_reference"]}

    @property
    def _joint(self) -> JointRun:
        return self.experiment.season.once(JointRun)

    @property
    def _selective(self) -> bool:
        """Whether the event favoured some sizes: among the classes, or within a reference class."""
        event = self._event
        lengths = (each.experiment.tests["length"] for each in self._references.values())
        return self._classes_differ or any(event not in tests["fair_events"] for tests in lengths)

    @cached_property
    def _classes_differ(self) -> bool:
        """Whether the event clearly found more of one class's known fish than of another's."""
        known = "marked" if self._event == 2 else "inspected"
        counts = [each.experiment.counts for each in (self, *self._references.values())]
        found = [[n["recaptured"], max(n[known] - n["recaptured"], 0)] for n in counts]
        test = stats.chi_square(found)
        return test is not None and test.p < BEYOND_CHANCE

    def _contradicted(self, estimate: stats.Estimate) -> bool:
        """Whether the class's own fish, with selectivity allowed for, leave it no ground."""
        joint = self._joint.figure(self.definition.name)
        if joint is None:
            return False
        if joint["ci"] is None:
            return True
        low, high = joint["ci"]
        return not low <= estimate.value <= high or (self._classes_differ and high > _WIDEST * low)

    def objections(self) -> list[str]:
        shaky = [name for name, each in self._references.items() if each.objections()]
        if not shaky:
            return []
        stage = self.experiment.season.stage.objections()
        return [*stage, f"This rests on an unreliable estimate of {of_classes(shaky)}."]

    @property
    def rests_on(self) -> list[Estimator]:
        return [basis for each in self._references.values() for basis in each.rests_on]

    def record(self, size: ClassResult, *, chosen: Estimator) -> None:
        size["fraction"] = self._counts if chosen is self else None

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

    @classmethod
    def basis(cls, size: ClassResult, name: str) -> str:
        counts = size["fraction"]
        assert counts
        return (
            f"The catch in event {counts['event']} held {counts['in_class']:,} "
            f"{of_classes([name])} and {counts['in_reference']:,} {of_classes(counts['of'])}."
        )

    @classmethod
    def methods(cls, result: Result) -> list[Passage]:
        return [
            Passage(
                f"{sentence(of_classes([name]))} were estimated from their share of the catch. "
                f"Where N′ is the abundance of {of_classes(counts['of'])}, and φ their share of "
                f"all the {of_classes([name, *counts['of']])} caught in event {counts['event']}:",
                formula="N = N′ (1/φ − 1)",
            )
            for name, size in cls.used_for(result).items()
            if (counts := size["fraction"])
        ]

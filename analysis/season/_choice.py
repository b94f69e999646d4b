"""Chooses and computes the abundance of each size class."""

from dataclasses import dataclass

from analysis import stats
from analysis.formatting import listed
from analysis.season._abundance import Abundance, DarrochFits, add, pooled_abundance
from analysis.season._assumptions import CountedSeason, Experiment
from analysis.season._catch_rate import catch_rate, catch_rate_abundance
from analysis.season._protocol import ClassDefinition
from analysis.season._stratify import Split, divide, propose_split
from analysis.season.result import CatchRate, Fraction, Method


@dataclass(frozen=True)
class Part:
    """Fish with one abundance and one composition sample: a class, or a stratum of one."""

    label: str
    experiment: Experiment
    abundance: Abundance | None


class SizeClassEstimate:
    """What is recommended for a class, what the leader asked for, and what was used."""

    def __init__(self, season: CountedSeason, position: int) -> None:
        self.size_class: ClassDefinition = season.protocol.size_classes[position]
        self.name = self.size_class.name
        self.experiment = Experiment(season, season.census.size_class(position), self.name)
        self.cautions: list[str] = []
        self.pooled = pooled_abundance(self.experiment)
        self.darroch = DarrochFits(self.experiment, self.pooled)
        self.catch_rate = self._catch_rate()
        self.fraction: Fraction | None = None
        self.proposed = None if self.experiment.fair_events else propose_split(self.experiment)
        self.split: Split | None = None
        self.strata: list[Part] = []

        self.recommended = self._recommend()
        self.asked, self.asked_split = self._asked()
        self.method: Method = self.asked or self.recommended
        self.abundance = self._estimate(self.method)
        if self.abundance is None and self.method not in ("chapman", "fraction"):
            self.method, self.abundance = "chapman", self.pooled

    @property
    def parts(self) -> list[Part]:
        return self.strata or [Part(self.name, self.experiment, self.abundance)]

    def derive(self, references: list["SizeClassEstimate"]) -> None:
        """Estimate this class from its size fraction, once its reference classes are done."""
        event = self.size_class.fraction_event
        groups = [each.experiment.group for each in (self, *references)]
        own, *others = (len(group.first if event == 1 else group.second) for group in groups)
        names = [each.name for each in references]
        self.fraction = {"of": names, "event": event, "in_class": own, "in_reference": sum(others)}
        if lacking := [each.name for each in references if each.abundance is None]:
            self.cautions.append(f"No estimate until there is one for {listed(lacking)} fish.")
            return
        reference = add([each.abundance for each in references if each.abundance])
        try:
            estimate = stats.size_fraction(
                reference=stats.Estimate(reference.value, reference.se_analytic),
                in_class=own,
                in_reference=sum(others),
            )
        except stats.NotEstimableError as error:
            self.cautions.append(f"No estimate from event {event}. {error}")
            return
        replicates = stats.size_fraction_replicates(
            reference=reference.replicates,
            in_class=own,
            in_reference=sum(others),
            rng=self.experiment.season.protocol.rng(self.name, "fraction"),
        )
        self.abundance = Abundance("fraction", estimate.value, estimate.se, replicates)
        if shaky := [each.name for each in references if each.rests_on_few_recaptures]:
            self.cautions.append(f"This rests on an unreliable estimate of {listed(shaky)} fish.")
        selective = ("III", "IV") if event == 1 else ("II", "IV")
        if any(each.experiment.tests["length"]["case"] in selective for each in references):
            self.cautions.append(
                f"A size fraction assumes that event {event} caught all sizes alike, but the "
                "length tests find it selective. This estimate may be far off."
            )
        if own <= stats.FEW_RECAPTURES:
            self.cautions.append(f"The size fraction rests on only {own} fish of this class.")

    @property
    def rests_on_few_recaptures(self) -> bool:
        few = len(self.experiment.recaptured) <= stats.FEW_RECAPTURES
        return few and self.method not in ("fraction", "cpue")

    def _recommend(self) -> Method:
        if self.size_class.fraction_of:
            return "fraction"
        if len(self.experiment.recaptured) <= stats.FEW_RECAPTURES:
            return "cpue" if self.catch_rate and self.catch_rate["final"] else "chapman"
        if self.proposed:
            return "stratified"
        return "darroch" if self.experiment.inconsistent and self.darroch.ml else "chapman"

    def _asked(self) -> tuple[Method | None, Split | None]:
        """The part of the leader's decision that concerns this class."""
        protocol = self.experiment.season.protocol
        decisions, estimator = protocol.decisions, protocol.decisions.estimator
        if self.size_class.fraction_of:
            return None, None
        if estimator in ("chapman", "darroch"):
            return estimator, None
        if estimator == "cpue" and self.name == protocol.goal_class:
            return estimator, None
        breaks = sorted({int(mm) for mm in decisions.length_breaks.get(self.name) or ()})
        if breaks or self.name in decisions.stratify_by_sex:
            return "stratified", Split(tuple(breaks), self.name in decisions.stratify_by_sex)
        names_classes = any(decisions.length_breaks.values()) or decisions.stratify_by_sex
        if estimator == "stratified" and not names_classes:
            return estimator, self.proposed or propose_split(self.experiment)
        return None, None

    def _estimate(self, method: Method) -> Abundance | None:
        match method:
            case "chapman":
                return self.pooled
            case "darroch":
                return self.darroch.bootstrap()
            case "stratified":
                return self._stratify(self.asked_split or self.proposed)
            case "cpue" if self.catch_rate:
                return catch_rate_abundance(self.experiment, self.catch_rate)
        return None

    def _stratify(self, split: Split | None) -> Abundance | None:
        if split is None or self.pooled is None:
            return None
        groups, shared = divide(self.experiment, split)
        strata = []
        for label, group in groups.items():
            experiment = Experiment(self.experiment.season, group, f"{self.name}, {label}")
            abundance = pooled_abundance(experiment)
            if abundance is None:
                self.cautions.append(f"There is no separate estimate for {label}.")
                return None
            if experiment.inconsistent and len(experiment.recaptured) > stats.FEW_RECAPTURES:
                abundance = DarrochFits(experiment, abundance).bootstrap() or abundance
            strata.append(Part(label, experiment, abundance))
        if shared:
            self.cautions.append(
                f"The split could not place {shared:,} fish, for want of a "
                "length or a sex. They are shared among the strata as the other fish fall."
            )
        self.split, self.strata = split, strata
        return add([part.abundance for part in strata if part.abundance])

    def _catch_rate(self) -> CatchRate | None:
        protocol = self.experiment.season.protocol
        if self.name != protocol.goal_class:
            return None
        try:
            return catch_rate(self.experiment)
        except stats.NotEstimableError as error:
            few = len(self.experiment.recaptured) <= stats.FEW_RECAPTURES
            if few or protocol.decisions.estimator == "cpue":
                self.cautions.append(f"The survey catch rate gives no estimate. {error}")
            return None


def estimate_classes(season: CountedSeason) -> list[SizeClassEstimate]:
    classes = [SizeClassEstimate(season, i) for i in range(len(season.protocol.size_classes))]
    by_name = {each.name: each for each in classes}
    waiting = {
        each.name: each.size_class.fraction_of for each in classes if each.method == "fraction"
    }
    while waiting:
        ready = [name for name, of in waiting.items() if waiting.keys().isdisjoint(of)]
        # Classes that refer to one another are never ready; each then says what it lacks.
        for name in ready or list(waiting):
            by_name[name].derive([by_name[other] for other in waiting.pop(name)])
    return classes

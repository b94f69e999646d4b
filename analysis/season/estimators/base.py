"""What an estimator must say of itself: its words, when it applies, and how it is fitted."""

import typing
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Literal

from analysis.season._arrays import Ints
from analysis.season.counting.census import Sample
from analysis.season.experiment.abundance import Abundance
from analysis.season.experiment.experiment import Experiment
from analysis.season.experiment.sampling_cautions import objections_to
from analysis.season.experiment.season import CountedSeason
from analysis.season.result import ClassResult, Result, Share, Source, Topic
from fieldforms.protocol import SizeClass

#: The P under which two estimates or rates clearly differ. It is not the plans' alpha.
BEYOND_CHANCE = 0.05


@dataclass(frozen=True)
class Part:
    """Fish with one abundance and one composition sample: a class, or a stratum of one."""

    label: str
    experiment: Experiment
    abundance: Abundance | None
    source: Source  # of its sample


@dataclass(frozen=True)
class Note:
    """A step for the decision trail. `choice` is what was recommended, and what was used."""

    topic: Topic
    text: str
    choice: tuple[str, str] | None = None


@dataclass(frozen=True)
class Alternative:
    """An estimate to show beside the one that is used."""

    label: str
    estimate: float | None
    se: float | None
    ci: list[float] | None = None
    remark: str = ""


@dataclass(frozen=True)
class Passage:
    """A paragraph of the report's methods. The table that it `cites` is named at the {}."""

    text: str
    formula: str = ""
    cites: Literal["capture histories"] | None = None


class WholeRun(typing.Protocol):
    """What an estimator that fits all classes at once gives, in place of their sums."""

    def total(self) -> tuple[Abundance, list[str]] | None: ...

    def shares(
        self, samples: Mapping[str, tuple[Sample, Ints]], purpose: str
    ) -> list[tuple[int, Share]]: ...


class Estimator(ABC):
    """One method, tried on one size class. Every method is tried, and one is chosen.

    The class methods put a stored result into words, and so have no fish to hand.
    """

    name: ClassVar[str]  # in season.toml and in the result
    label: ClassVar[str]  # in a table or a menu
    phrase: ClassVar[str]  # in a sentence
    references: ClassVar[Mapping[str, str]] = {}  # by the words that cite each in `methods`

    #: Whether it is the plain estimate of the whole class, which the others fall back on.
    pooled: ClassVar[bool] = False
    #: Whether a leader may choose it. If not, the protocol imposes it, and nothing replaces it.
    choosable: ClassVar[bool] = True
    #: Whether choosing it still lets a leader split classes by length or sex.
    allows_splits: ClassVar[bool] = False
    #: Whether it rests on the class's own recaptures, and so on the assumptions about them.
    from_recaptures: ClassVar[bool] = True
    #: For each failed assumption that it allows for, the sentence that says so.
    remedies: ClassVar[Mapping[str, str]] = {}
    #: If its replicates are no bootstrap, what its SE and interval come from.
    interval_note: ClassVar[str] = ""

    def __init__(
        self, definition: SizeClass, experiment: Experiment, others: Mapping[str, "Estimator"]
    ) -> None:
        """`others` holds what was chosen for the classes that were estimated before this one."""
        self.definition, self.experiment, self.others = definition, experiment, others
        self.protocol = experiment.season.protocol
        #: What trying it brought to light, to be told whether or not it is used.
        self.remarks: list[str] = []

    @abstractmethod
    def recommended_because(self) -> str | None:
        """Why the plans' rule points to it for this class, if it does."""

    def asked_for(self) -> bool:
        """Whether the leader's decisions choose it for this class."""
        return self.protocol.decisions.estimator == self.name and not self.definition.fraction_of

    @abstractmethod
    def fit(self) -> Abundance | None:
        """Called once, and only if it is chosen. None if these fish cannot bear it."""

    @cached_property
    def abundance(self) -> Abundance | None:
        return self.fit()

    @property
    def strata(self) -> list[Part]:
        """The parts that were estimated apart, if it splits the class."""
        return []

    @property
    def parts(self) -> list[Part]:
        whole = Part(self.definition.name, self.experiment, self.abundance, self.source)
        return self.strata or [whole]

    @property
    def source(self) -> Source:
        """The events whose fish describe the class's composition."""
        return self.experiment.source

    @property
    def whole_run(self) -> WholeRun | None:
        return None

    @property
    def gives_way(self) -> bool:
        """Whether another must stand in for it, since these fish cannot bear it."""
        return self.abundance is None and self.choosable

    @property
    def at_least(self) -> int | None:
        """A lower limit, where it has fish to go on and yet can give no number."""
        return None

    @property
    def rests_on(self) -> list["Estimator"]:
        """The classes whose recaptures it needs."""
        return [self] if self.from_recaptures else []

    def objections(self) -> list[str]:
        """Why its estimate must not be acted on. With none, the class is reliable."""
        return objections_to(self.experiment)

    def side_remarks(self, *, wanted: bool, chosen: "Estimator") -> list[str]:
        """What to tell a reader when another is `chosen`. It may have been `wanted` first."""
        return []

    def notes(self, *, chosen: bool) -> list[Note]:
        """Its steps in the decision trail."""
        return []

    def outcome(self) -> str:
        """What the trail says of its estimate, when it is the one used."""
        return ""

    def record(self, size: ClassResult, *, chosen: "Estimator") -> None:  # noqa: B027
        """Add its own keys to the class's result."""

    @classmethod  # noqa: B027
    def record_season(cls, season: CountedSeason, result: Result) -> None:
        """Add its own keys to the season's result."""

    @classmethod
    def alternatives(cls, size: ClassResult) -> list[Alternative]:
        """Its estimates of a class, other than the one that is used."""
        return []

    @classmethod
    def basis(cls, size: ClassResult, name: str) -> str:
        """The counts behind a class's estimate, as a sentence."""
        return (
            f"It rests on {size['marked']:,} fish marked, {size['inspected']:,} inspected and "
            f"{size['recaptured']:,} recaptured."
        )

    @classmethod
    @abstractmethod
    def methods(cls, result: Result) -> list[Passage]:
        """How it was used in this season, for the report. Empty if it was not."""

    @classmethod
    def used_for(cls, result: Result) -> dict[str, ClassResult]:
        return {
            name: size
            for name, size in result["classes"].items()
            if size["method"] == cls.name and size["estimate"] is not None
        }

    @classmethod
    def used_in_a_stratum(cls, result: Result) -> bool:
        splits = (size["stratified"] for size in result["classes"].values())
        return any(part["method"] == cls.name for s in splits if s for part in s["strata"])

"""The base class of estimators: when a method applies to a size class, and how it is fitted."""

import typing
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from analysis.season._arrays import Ints
from analysis.season.cautions import Caution
from analysis.season.counting.census import Sample
from analysis.season.experiment.abundance import Abundance
from analysis.season.experiment.experiment import Experiment
from analysis.season.experiment.sampling_cautions import sampling_cautions
from analysis.season.experiment.season import CountedSeason
from analysis.season.result import ClassResult, Result, Share, Source, Topic
from fieldforms.protocol import SizeClass

#: The P under which two estimates or rates clearly differ. It is not the plans' alpha.
DIFFERENCE_ALPHA = 0.05


@dataclass(frozen=True)
class Part:
    """A size class or a stratum of one, with one abundance and one composition sample."""

    label: str
    experiment: Experiment
    abundance: Abundance | None
    source: Source  # of its sample


@dataclass(frozen=True)
class TrailNote:
    """A step for the decision trail. `choice` is what was recommended, and what was used."""

    topic: Topic
    text: str
    choice: tuple[str, str] | None = None


class WholeRun(typing.Protocol):
    """A fit to all classes at once, which gives the total and composition in place of sums."""

    def total(self) -> tuple[Abundance, list[str]] | None:
        """Return the run's abundance and the classes in it, or None if there is no estimate."""

    def shares(
        self, samples: Mapping[str, tuple[Sample, Ints]], purpose: str
    ) -> list[tuple[int, Share]]:
        """Return each category's share, given each class's sample and its fish's categories."""


@dataclass(frozen=True)
class Fit:
    """The outcome of fitting an estimator to one size class. Most have only an abundance."""

    abundance: Abundance | None
    #: Its own cautions. Those about the sampling are added for it.
    cautions: Sequence[Caution] = ()
    #: A lower limit, if it can give that but no abundance.
    at_least: int | None = None
    #: The parts that were estimated separately, if it splits the class.
    strata: Sequence[Part] = ()
    #: The events to take composition from, if not those that the tests point to.
    source: Source | None = None
    whole_run: WholeRun | None = None
    #: A sentence about its outcome, for the decision trail.
    summary: str = ""


class Estimator(ABC):
    """One method, considered for one size class. Only the one that is chosen is fitted.

    A subclass needs `name`, `label`, `phrase`, `recommended_because` and `fit`.
    """

    name: ClassVar[str]  # in season.toml and in the result
    label: ClassVar[str]  # in a table or a menu
    phrase: ClassVar[str]  # in a sentence

    #: Whether it is the plain estimate of the whole class, which the others fall back on.
    pooled: ClassVar[bool] = False
    #: Whether a leader may choose it. If not, the protocol imposes it, and nothing replaces it.
    choosable: ClassVar[bool] = True
    #: Whether choosing it still lets a leader split classes by length or sex.
    allows_splits: ClassVar[bool] = False
    #: Whether it rests on the class's own recaptures, and so on the assumptions about them.
    from_recaptures: ClassVar[bool] = True
    #: Whether its standard error and interval come from a bootstrap.
    bootstrapped: ClassVar[bool] = True
    #: Whether one fit gives every class, and weights each fish for composition.
    fits_whole_run: ClassVar[bool] = False
    #: For each failed assumption that it allows for, the sentence that says so.
    remedies: ClassVar[Mapping[str, str]] = {}

    def __init__(
        self, definition: SizeClass, experiment: Experiment, others: Mapping[str, "Estimator"]
    ) -> None:
        """Set up for one class. `others` holds what was chosen for the classes before it."""
        self.definition, self.experiment, self.others = definition, experiment, others
        self.protocol = experiment.season.protocol

    @abstractmethod
    def recommended_because(self) -> str | None:
        """Return why the plans' rule points to this method for the class, or None."""

    @abstractmethod
    def fit(self) -> Fit:
        """Estimate the class. Callers use `fitted`, so that this runs once."""

    def is_requested(self) -> bool:
        """Return whether the leader's decisions choose this method for the class."""
        return self.protocol.decisions.estimator == self.name and not self.definition.fraction_of

    def experiments_behind(self) -> list[Experiment]:
        """Return the experiments whose recaptures the estimate needs."""
        return [self.experiment] if self.from_recaptures else []

    def cautions_if_unused(self, *, wanted: bool, used: "Estimator") -> list[Caution]:
        """Return this method's cautions for a class that `used` another.

        `wanted` is true if this method was the first choice, but could not be fitted.
        """
        return []

    def trail_notes(self, *, used: bool) -> list[TrailNote]:
        """Return this method's steps in the decision trail."""
        return []

    def record(self, size: ClassResult, *, used: "Estimator") -> None:  # noqa: B027
        """Add this method's keys to the class's result, whichever estimator is `used`."""

    @classmethod  # noqa: B027
    def record_season(cls, season: CountedSeason, result: Result) -> None:
        """Add this method's keys to the season's result."""

    @typing.final
    @cached_property
    def fitted(self) -> Fit:
        """Return the fit, computing it on first use."""
        return self.fit()

    @typing.final
    @cached_property
    def cautions(self) -> list[Caution]:
        """Return the fit's cautions, after those about the sampling that it rests on."""
        rests_on_sampling = self.from_recaptures and self.fitted.abundance
        sampling = sampling_cautions(self.experiment) if rests_on_sampling else []
        return [*sampling, *self.fitted.cautions]

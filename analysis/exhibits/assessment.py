"""A season's result, with the accessors that tables, charts and sentences share."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self
from urllib.parse import urlencode

from django.urls import reverse

from analysis.exhibits.drawing.table import Cell
from analysis.formatting import class_adjective, class_phrase, fish
from analysis.models import Estimate, Question
from analysis.season import ESTIMATORS
from analysis.season.cautions import Cautions
from analysis.season.estimators.base import Estimator
from analysis.season.result import ClassResult, Escapement, Result, Standing
from fieldforms.models import Season
from fieldforms.protocol import Protocol

SALMON = ("Chinook", "chum", "coho", "pink", "sockeye")
SEXES = {"M": "Males", "F": "Females"}


@dataclass(frozen=True)
class Assessment:
    """A season and one of its results. `trial` is the result's protocol, if not the season's."""

    season: Season
    result: Result
    trial: Protocol | None = None

    @classmethod
    def of(cls, stored: Estimate | Question, trial: Protocol | None = None) -> Self | None:
        """Return the assessment of a stored result, or None if this version has not made one."""
        result = stored.current_result
        return cls(stored.season, result, trial) if result else None

    @property
    def protocol(self) -> Protocol:
        return self.trial or self.season.protocol

    @property
    def length_label(self) -> str:
        return f"Length, {self.protocol.length.span} (mm)"

    @property
    def as_of(self) -> dt.date | None:
        return dt.date.fromisoformat(self.result["as_of"]) if self.result["as_of"] else None

    @property
    def cutoff(self) -> str:
        """Return the last ISO date whose rows count: `as_of`, or else the latest possible date."""
        return self.result["as_of"] or dt.date.max.isoformat()

    @property
    def over(self) -> bool:
        """Return whether the season is locked, or has reached its last day."""
        return self.result["stage"]["over"]

    @cached_property
    def cautions(self) -> Cautions:
        return Cautions.from_result(self.result["caution_details"])

    @property
    def escapement_cautions(self) -> Cautions:
        return self.cautions.of_escapement(self.goal_name)

    @property
    def classes(self) -> dict[str, ClassResult]:
        return self.result["classes"]

    @property
    def goal_name(self) -> str:
        return self.result["escapement"]["size_class"]

    @property
    def goal_class(self) -> ClassResult:
        return self.classes[self.goal_name]

    @property
    def escapement(self) -> Escapement:
        return self.result["escapement"]

    @property
    def estimator(self) -> type[Estimator]:
        """Return the estimator that was used for the goal's class."""
        return ESTIMATORS[self.goal_class["method"]]

    def standings(self, name: str | None = None) -> dict[str, Standing]:
        """Return the standing of each assumption by topic, for a class or else the goal's."""
        size = self.classes[name or self.goal_name]
        return {each["topic"]: each["standing"] for each in size["assumptions"]}

    def unreliable(self, names: Iterable[str]) -> list[str]:
        """Return those of the named classes whose estimate exists but is unreliable."""
        sizes = self.classes
        return [n for n in names if sizes[n]["estimate"] is not None and not sizes[n]["reliable"]]

    def goal_class_first(self) -> list[str]:
        """Return the names of the size classes: the goal's, then the others from the largest."""
        return [self.goal_name, *self.other_classes()]

    def other_classes(self) -> list[str]:
        """Return the names of the size classes other than the goal's, largest first."""
        return [name for name in reversed(self.classes) if name != self.goal_name]

    def fish_of(self, name: str | None = None, *others: str) -> str:
        """Name classes in a sentence, as "large fish" or "coho salmon". Default to the goal's."""
        name = name or self.goal_name
        return self.species if name == "all" else class_phrase([name, *others])

    @property
    def species(self) -> str:
        """Return the species' name for a sentence, as "Chinook salmon" or "steelhead"."""
        name = self.protocol.species
        return f"{name} salmon" if name in SALMON else name

    def stock(self, name: str | None = None) -> str:
        """Return a class's name with its species, as "large Chinook salmon"."""
        name = name or self.goal_name
        return self.species if name == "all" else f"{class_adjective(name)} {self.species}"

    @property
    def unit(self) -> str:
        """Return the noun that follows a count of the goal's class, as "large fish" or "fish"."""
        return "fish" if self.goal_name == "all" else self.fish_of()

    @property
    def joint(self) -> bool:
        """Return whether one model estimated every class and weighted the composition."""
        return self.estimator.fits_whole_run

    @property
    def draws(self) -> str:
        """Return the name of the estimator's replicates, as "bootstrap replicates"."""
        return "bootstrap replicates" if self.estimator.bootstrapped else "simulated replicates"

    def limits(self, name: str) -> str:
        """Return the lengths or ages that define a class, as "545–659 mm" or "ocean age 2"."""
        sizes = self.protocol.size_classes
        position = next((i for i, size in enumerate(sizes) if size.name == name), None)
        if position is None:  # renamed since the result was made
            return ""
        if self.protocol.size_by == "age":
            return _ages(*self.protocol.min_ocean_ages[position:][:2])
        return _lengths(*[size.min_mm for size in sizes][position:][:2])

    def holds_every_length(self, name: str) -> bool:
        """Return whether a class is the only one, and has no lower limit of length."""
        protocol = self.protocol
        only = protocol.class_names == [name] and protocol.size_by == "length"
        return only and not protocol.size_classes[0].min_mm

    def count(self, number: int, count: str, **narrowed: str | int | None) -> Cell:
        """Return a cell that links a count to its fish. The keywords are `FishForm`'s fields."""
        if not number or self.trial:
            return Cell(fish(number), count=count)
        query = {"count": count, "as_of": self.result["as_of"], **narrowed}
        given = {name: value for name, value in query.items() if value is not None}
        return Cell(fish(number), f"{self._fish_url}?{urlencode(given)}", count)

    @cached_property
    def _fish_url(self) -> str:
        return reverse("fish", args=[self.season.slug])


def _lengths(low: int, next_class: int | None = None) -> str:
    if next_class is None:
        return f"≥{low} mm" if low else "any length"
    return f"{low}–{next_class - 1} mm" if low else f"<{next_class} mm"


def _ages(low: int, next_class: int | None = None) -> str:
    if next_class is None:
        return f"ocean age ≥{low}"
    return f"ocean age {low}" if next_class <= low + 1 else f"ocean ages {low}–{next_class - 1}"

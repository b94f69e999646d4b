"""The parts of a season's protocol that the analysis reads, with their defaults."""

import datetime
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np

from analysis.season._errors import SeasonError, require
from analysis.season.result import Method, Source

Section = Mapping[str, Any]

UNUK_DELAY_DAYS = 6.4  # Weller and Evans (2009)
#: For a protocol that gives none. They are those outside which the forms flag a Chinook.
POSSIBLE_MM = (200, 1300)


@dataclass(frozen=True)
class ClassDefinition:
    name: str
    min_mm: float
    min_ocean_age: int
    fraction_of: tuple[str, ...]
    fraction_event: int


class LeaderDecisions:
    """What the leader has overruled."""

    def __init__(self, section: Section) -> None:
        self.estimator: Method | None = section.get("estimator") or None
        self.composition_from: Source | None = section.get("composition_from") or None
        self.length_breaks: Mapping[str, list[int]] = section.get("length_breaks") or {}
        self.stratify_by_sex: list[str] = section.get("stratify_by_sex") or []
        self.length_shift_mm: int | Mapping[str, int] | None = section.get("length_shift_mm")
        self.reason: str | None = section.get("reason") or None
        self._reasons: Mapping[str, str] = section.get("reasons") or {}
        require("composition_from", self.composition_from, get_args(Source))

    def reason_for(self, *decisions: str) -> str | None:
        """Their own reasons, or else the general one."""
        own = dict.fromkeys(self._reasons.get(name) for name in decisions if getattr(self, name))
        return " ".join(filter(None, own)) or self.reason

    def length_shift(self, site: str) -> int:
        """The millimetres to take off each length measured at a spawning ground."""
        shift = self.length_shift_mm or 0
        return shift.get(site, 0) if isinstance(shift, Mapping) else shift


class StudyDesign:
    """`season.toml` as tomllib or JSON gives it. A key that is None counts as missing."""

    def __init__(self, toml: Section) -> None:
        given = {key: value for key, value in toml.items() if value is not None}
        self.year: int | None = given.get("year")
        self.ends = _day(given["ends"]) if given.get("ends") else None
        self.marking_ends = _day(given["marking_ends"]) if given.get("marking_ends") else None
        self.handling_delay_days: float = given.get("handling_delay_days", UNUK_DELAY_DAYS)
        self.finished: bool = given.get("finished", False)
        self.alpha: float = given.get("alpha", 0.1)
        self.replicates: int = given.get("replicates", 10_000)
        self.seed: int = given.get("seed", 1)
        if self.replicates < 2:
            raise SeasonError(f"replicates: a bootstrap needs at least 2, not {self.replicates}.")

        shortest, longest = given.get("plausible", {}).get("length_mm") or POSSIBLE_MM
        self.possible_mm: tuple[int, int] = shortest, longest

        self.size_by_age = given.get("size_by") == "age"
        self.size_classes = _size_classes(given.get("size_classes") or [{"name": "all"}])
        self.class_names = [size_class.name for size_class in self.size_classes]
        self.goal_class: str = given.get("goal_class") or self.class_names[-1]
        require("goal_class", self.goal_class, self.class_names)
        for size_class in self.size_classes:
            for name in size_class.fraction_of:
                require("from_fraction.of", name, self.class_names)
        self.escapement_goal: list[float] | None = list(given.get("escapement_goal", ())) or None
        self.inriver_goal: list[float] | None = list(given.get("inriver_goal", ())) or None
        self.peak_count: int | None = given.get("peak_count")

        strata: Section = given.get("strata", {})
        marking = strata.get("marking") or []
        self.marking_by: str | None = marking if isinstance(marking, str) else None
        require("strata.marking", self.marking_by, ["site", "gear"])
        self.first_days = [] if self.marking_by else sorted({_day(day) for day in marking})
        recovery = strata.get("recovery") or {}
        by_site = isinstance(recovery, Mapping)
        self.recovery_groups: Mapping[str, list[str]] = recovery if by_site else {}
        self.recovery_days = [] if by_site else sorted({_day(day) for day in recovery})
        self.untested: list[str] = strata.get("untested") or []
        self.site_order: list[str] = [*(strata.get("order") or ())]
        self.site_order += [site["name"] for site in given.get("sites", ())]

        objectives: Section = given.get("objectives", {})
        self.precision_objective: float | None = objectives.get("relative_precision")
        self.precision_confidence: float = objectives.get("confidence") or 0.9

        self.marks_stayed: Mapping[str, int] | None = given.get("marks_stayed") or None
        self.fecundity: Section | None = given.get("fecundity") or None
        self.catch_rate: Section | None = given.get("catch_rate") or None
        self.cwt_history: list[Section] = given.get("cwt_history", [])
        self.decisions = LeaderDecisions(given.get("decisions", {}))

    def rng(self, *purpose: str) -> np.random.Generator:
        """A stream for each purpose, so that a new fish moves only the figures it belongs to."""
        return np.random.default_rng([abs(self.seed), zlib.crc32("/".join(purpose).encode())])


def _size_classes(entries: list[Section]) -> list[ClassDefinition]:
    classes: list[ClassDefinition] = []
    for entry in sorted(entries, key=lambda each: each.get("min_mm") or 0):
        next_age = classes[-1].min_ocean_age + 1 if classes else 1
        fraction, ocean_age = entry.get("from_fraction") or {}, entry.get("min_ocean_age")
        classes.append(
            ClassDefinition(
                name=entry["name"],
                min_mm=entry.get("min_mm") or 0,
                min_ocean_age=next_age if ocean_age is None else ocean_age,
                fraction_of=tuple(dict.fromkeys(fraction.get("of") or ())),
                fraction_event=fraction.get("event") or 2,
            )
        )
    return classes


def _day(value: datetime.date | str) -> int:
    return datetime.date.fromisoformat(str(value)[:10]).toordinal()

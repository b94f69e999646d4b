"""The whole protocol, and the rules that tie its sections together."""

import datetime as dt
import zoneinfo
from collections.abc import Mapping
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal, Self

import pydantic
from pydantic import Field, model_validator

from fieldforms.errors import InputError
from fieldforms.protocol.auxiliary import (
    CatchRateSettings,
    EarlierCwtCounts,
    Fecundity,
    MarksStayed,
)
from fieldforms.protocol.decisions import Decisions
from fieldforms.protocol.design import Objectives, Site, SizeClass, Strata
from fieldforms.protocol.form_settings import FormSettings, without_starting_values
from fieldforms.protocol.setting_types import (
    Bounds,
    Count,
    Name,
    Prose,
    Share,
    TimeZone,
    fold,
    require_unique,
)
from fieldforms.protocol.tags import Tags

AGE_ERROR_CODES = {
    "1": "otolith",
    "2": "inverted",
    "3": "regenerated",
    "4": "illegible",
    "5": "missing",
    "6": "reabsorbed",
    "7": "wrong species",
    "8": "not the preferred scale",
}

# For settings that are stored blank until a leader gives them.
DEFAULT_SEED = 1
DEFAULT_HANDLING_DELAY_DAYS = 6.4  # the Unuk's, from Weller and Evans (2009)


class Protocol(FormSettings):
    """A season's settings. The forms and the analysis both read this one definition."""

    slug: str = Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]*$", max_length=60)
    project: Name
    year: int = Field(ge=1900, le=2200)
    timezone: TimeZone = "America/Juneau"
    about: Prose = ""
    starts: dt.date | None = None
    ends: dt.date | None = None
    marking_ends: dt.date | None = None
    handling_delay_days: float | None = Field(None, ge=0, le=60)
    finished: bool = False
    escapement_goal: Bounds | None = None
    inriver_goal: Bounds | None = None
    goal_class: Name | None = None
    peak_count: Count | None = None
    alpha: Share = 0.1
    replicates: int = Field(10_000, ge=100, le=100_000)
    seed: Count | None = None
    size_by: Literal["length", "age"] = "length"
    size_classes: list[SizeClass] = Field(min_length=1, max_length=12)
    sites: list[Site] = []
    strata: Strata = Strata()
    decisions: Decisions = Decisions()
    objectives: Objectives = Objectives()
    tags: Tags = Tags()
    marks_stayed: MarksStayed | None = None
    fecundity: Fecundity | None = None
    catch_rate: CatchRateSettings | None = None
    cwt_history: list[EarlierCwtCounts] = []
    age_error_codes: dict[Name, Name] = AGE_ERROR_CODES

    @model_validator(mode="after")
    def _check_size_classes(self) -> Self:
        names = self.class_names
        require_unique("size_classes", names)
        if any(a.min_mm >= b.min_mm for a, b in pairwise(self.size_classes)):
            raise ValueError(
                "size_classes: list them from the shortest up, each longer than the last"
            )
        estimated = [size.name for size in self.size_classes if not size.from_fraction]
        for size in self.size_classes:
            if size.from_fraction:
                _require_one_of(
                    f"size_classes, {size.name}, from_fraction", size.from_fraction.of, estimated
                )
        _require_one_of("goal_class", [self.goal_class] if self.goal_class else [], names)
        _require_one_of(
            "decisions", [*self.decisions.length_breaks, *self.decisions.stratify_by_sex], names
        )
        return self

    @model_validator(mode="after")
    def _check_sites_and_dates(self) -> Self:
        owners = {fold(name): site.name for site in self.sites for name in site.spellings}
        for site in self.sites:
            if (other := owners.get(fold(site.name), site.name)) != site.name:
                raise ValueError(
                    f'sites: "{site.name}" is listed twice, once among the spellings of "{other}"'
                )
        require_unique(
            "sites", [name for site in self.sites for name in (site.name, *site.spellings)]
        )
        if isinstance(groups := self.strata.recovery, dict):
            require_unique("strata.recovery", [site for sites in groups.values() for site in sites])
        if self.first_day > self.last_day:
            raise ValueError("ends: the season ends before it starts")
        if self.marking_ends and not self.first_day <= self.marking_ends <= self.last_day:
            raise ValueError(f"marking_ends: give a day from {self.first_day} to {self.last_day}")
        for name, days in ("marking", self.strata.marking), ("recovery", self.strata.recovery):
            if isinstance(days, list) and any(a >= b for a, b in pairwise(days)):
                raise ValueError(f"strata.{name}: list the first days in order, each once")
        if isinstance(shifts := self.decisions.length_shift_mm, dict) and self.sites:
            _require_one_of(
                "decisions.length_shift_mm", list(shifts), [site.name for site in self.sites]
            )
        return self

    @model_validator(mode="after")
    def _check_gears_and_tag_types(self) -> Self:
        for site in self.sites:
            if site.gear and site.gear not in self.marking_gears:
                raise ValueError(
                    f'sites, {site.name}, gear: "{site.gear}" is not one of '
                    f"{', '.join(self.marking_gears)}. List a gear of your own in gears.marking"
                )
        types = [tags.type for tags in self.tags.issued if tags.type]
        _require_one_of("tags.issued, type", types, ["S", "T", *self.tag_types])
        return self

    @model_validator(mode="after")
    def _check_tag_sites(self) -> Self:
        named = [tags.site for tags in self.tags.issued if tags.site]
        if self.sites:  # a folder may leave them to its rows
            names = [self.site_names.get(fold(name), name) for name in named]
            _require_one_of("tags.issued, site", names, [site.name for site in self.sites])
        return self

    @property
    def first_day(self) -> dt.date:
        return self.starts or dt.date(self.year, 1, 1)

    @property
    def last_day(self) -> dt.date:
        return self.ends or dt.date(self.year, 12, 31)

    @cached_property
    def class_names(self) -> list[str]:
        """Return the names of the size classes, from the shortest up."""
        return [size.name for size in self.size_classes]

    @property
    def goal_class_name(self) -> str:
        """Return the size class that the goal is for: the one named, or else the largest."""
        return self.goal_class or self.class_names[-1]

    @property
    def min_ocean_ages(self) -> list[int]:
        """Return each class's youngest ocean age. Unless given, it is one more than the last."""
        ages = [0]
        for size in self.size_classes:
            ages.append(ages[-1] + 1 if size.min_ocean_age is None else size.min_ocean_age)
        return ages[1:]

    @property
    def bootstrap_seed(self) -> int:
        return DEFAULT_SEED if self.seed is None else self.seed

    @property
    def assumed_delay_days(self) -> float:
        """Return the handling delay to allow for, until the season has measured its own."""
        days = self.handling_delay_days
        return DEFAULT_HANDLING_DELAY_DAYS if days is None else days

    @cached_property
    def site_names(self) -> dict[str, str]:
        """Return a map from every folded spelling of a site to its name."""
        return {fold(s): site.name for site in self.sites for s in (site.name, *site.spellings)}

    def today(self) -> dt.date:
        """Return today's date in the river's time zone, wherever the server is."""
        return dt.datetime.now(zoneinfo.ZoneInfo(self.timezone)).date()

    def size_class_of(self, length_mm: int) -> str | None:
        """Return the size class of a length, or None if it is below the smallest class."""
        fitting = [size.name for size in self.size_classes if size.min_mm <= length_mm]
        return fitting[-1] if fitting else None

    def as_json(self) -> dict[str, Any]:
        """Return the settings as JSON values.

        Defaults are included, so that a later change of default does not alter a stored season.
        """
        return self.model_dump(mode="json", exclude_none=True)

    def changed(self, **settings: Any) -> "Protocol":
        """Return a validated copy with some top-level settings replaced."""
        was = self.as_json()
        protocol = read_protocol(was | settings)
        if (protocol.species, protocol.length_type) == (self.species, self.length_type):
            return protocol
        return read_protocol(without_starting_values(was, protocol.as_json()))


def _require_one_of(key: str, names: list[str], choices: list[str]) -> None:
    known = set(choices)
    for name in names:
        if name not in known:
            raise ValueError(f'{key}: "{name}" is not one of {", ".join(choices) or "the classes"}')


def read_protocol(settings: Mapping[str, Any], *, source: str = "") -> Protocol:
    """Validate settings as a protocol. Raise an InputError that names each one that is wrong."""
    try:
        return Protocol.model_validate(settings)
    except pydantic.ValidationError as error:
        raise InputError("\n".join(_format_error(e, source) for e in error.errors())) from None


def _format_error(error: Mapping[str, Any], source: str) -> str:
    """Return one of pydantic's errors as a message that names the setting."""
    # Pydantic puts the type that it tried, such as "list[date]", into the path of a union.
    path = [str(p + 1) if isinstance(p, int) else p for p in error["loc"] if "[" not in str(p)]
    wording = {"extra_forbidden": "there is no such setting", "missing": "this setting is needed"}
    if error["type"] == "value_error":  # raised by one of our validators, in its own words
        message = str(error["ctx"]["error"])
    else:
        message = wording.get(error["type"], error["msg"])
    where = ", ".join(filter(None, [source, ".".join(path)]))
    return f"{where}: {message}." if where else f"{message}."

"""A season's protocol: the contents of season.toml, checked, with defaults filled in."""

import datetime as dt
import re
import zoneinfo
from collections.abc import Callable, Mapping
from functools import cache, cached_property
from importlib import resources
from itertools import combinations, pairwise
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

import pydantic
from pydantic import AfterValidator, Field, StringConstraints, field_validator, model_validator

from fieldforms.errors import InputError
from fieldforms.form_settings import FormSettings, following_the_species
from fieldforms.setting_types import Bounds, Count, Name, Section, low_to_high, once_each
from fieldforms.setting_types import fold as fold

Event = Literal[1, 2]
Prose = Annotated[str, StringConstraints(max_length=4000, pattern=r"^[^\x00]*$")]
Shift = Annotated[int, Field(ge=-200, le=200)]
Share = Annotated[float, Field(gt=0, lt=1)]


@cache
def _zone_spellings() -> dict[str, str]:
    names = resources.files("tzdata").joinpath("zones").read_text("utf-8").split()
    return {name.casefold(): name for name in names}


def _known_zone(name: str) -> str:
    # A zone is a file, so a disk that ignores case would take a spelling that Linux refuses.
    name = _zone_spellings().get(name.casefold(), name)
    try:
        zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f'"{name}" is not a time zone. Use one such as America/Juneau') from None
    return name


class SizeFraction(Section):
    of: list[Name] = Field(min_length=1)
    event: Event = 2


class SizeClass(Section):
    name: Name
    min_mm: Count
    min_ocean_age: Count | None = None
    from_fraction: SizeFraction | None = None


class Site(Section):
    name: Name
    events: list[Event] = Field(min_length=1)
    gear: Name | None = None
    spellings: list[Name] = []


class Strata(Section):
    marking: list[dt.date] | Literal["site", "gear"] | None = None
    recovery: dict[Name, list[Name]] | list[dt.date] = {}
    untested: list[Name] = []
    order: list[Name] | None = None

    @property
    def stratum_of(self) -> dict[str, str]:
        """The name of the recovery stratum, for each site that is grouped with others."""
        groups = self.recovery if isinstance(self.recovery, dict) else {}
        return {site: name for name, sites in groups.items() for site in sites}

    @property
    def recovery_days(self) -> list[dt.date]:
        return self.recovery if isinstance(self.recovery, list) else []


Decision = Literal[
    "estimator",
    "composition_from",
    "length_breaks",
    "stratify_by_sex",
    "length_shift_mm",
    "strata",
    "size_classes",
]


class Decisions(Section):
    #: The analysis knows its estimators, and says which they are when it starts.
    estimators: ClassVar[Callable[[], list[str]] | None] = None

    estimator: Name | None = None
    composition_from: Literal["event 1", "event 2", "both events"] | None = None
    length_breaks: dict[Name, list[Count]] = {}
    stratify_by_sex: list[Name] = []
    length_shift_mm: Shift | dict[Name, Shift] | None = None
    reason: Prose = ""  # the general one, for a decision with none of its own
    reasons: dict[Decision, Prose] | None = None

    @property
    def in_force(self) -> list[Decision]:
        """What the leader has overruled."""
        return [n for n in get_args(Decision) if getattr(self, n, None) not in (None, [], {})]

    def own_reason(self, decision: Decision) -> str:
        return (self.reasons or {}).get(decision, "").strip()

    @field_validator("estimator")
    @classmethod
    def _known_to_the_analysis(cls, name: str | None) -> str | None:
        if name and cls.estimators and name not in (known := cls.estimators()):
            raise ValueError(f'"{name}" is not one of {", ".join(known)}')
        return name


class MarksStayed(Section):
    """Of the marked fish that were `tracked`, as by radio, those that went on upriver."""

    stayed: int = Field(ge=1)
    tracked: Count

    @model_validator(mode="after")
    def _no_more_than_were_tracked(self) -> Self:
        if self.stayed > self.tracked:
            raise ValueError("more fish stayed than were tracked")
        return self


class Fecundity(Section):
    intercept: float
    slope: float
    mse: float | None = Field(None, ge=0)


class CatchRateYear(Section):
    year: int
    fish_per_day: float = Field(ge=0)
    estimate: float = Field(ge=0)


class CatchRateSettings(Section):
    sites: list[Name] = []
    history: list[CatchRateYear] = []


class EarlierCwtCounts(Section):
    """What earlier return years saw of one brood, in one event."""

    brood_year: int
    event: Event
    examined: Count
    clipped: Count
    checked: Count
    tagged: Count
    wand_positive: Count = 0
    heads_taken: Count = 0
    tags_decoded: Count = 0

    @model_validator(mode="after")
    def _each_within_the_last(self) -> Self:
        if not self.examined >= self.clipped >= self.checked >= self.tagged:
            raise ValueError("examined, clipped, checked and tagged must each be part of the last")
        return self


class Objectives(Section):
    relative_precision: Share | None = None
    confidence: Share = 0.9
    marks: Count | None = None
    inspected: Count | None = None
    drifts_per_day: Count = 43
    hours_per_day: float = Field(6, ge=0, le=24)


def letters_of(prefix: str) -> str:
    """What identifies a tag's prefix, however it is written."""
    return prefix and re.sub("[ /-]", "", prefix.upper())


class TagRange(Section):
    type: Name | None = None
    prefix: Annotated[str, StringConstraints(pattern=r"^([A-Za-z][A-Za-z /-]{0,11})?$")] = ""
    first: Count
    last: Count
    site: Name | None = None
    device: Name | None = None  # by the name that it has on its Today page

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        low_to_high((self.first, self.last))
        return self

    @cached_property
    def letters(self) -> str:
        return letters_of(self.prefix)

    def covers(self, letters: str | None, number: int, tag_type: object) -> bool:
        """A range or a tag of no stated type fits any."""
        same_type = not (self.type and tag_type) or self.type == tag_type
        return same_type and letters == self.letters and self.first <= number <= self.last


class Tags(Section):
    spaghetti_from_mm: Count | None = None
    issued: list[TagRange] = []

    @property
    def reserved(self) -> list[TagRange]:
        """The ranges that were issued to one site or device."""
        return [tags for tags in self.issued if tags.site or tags.device]

    @model_validator(mode="after")
    def _no_tag_is_reserved_twice(self) -> Self:
        for a, b in combinations(sorted(self.reserved, key=lambda tags: tags.first), 2):
            if a.covers(b.letters, b.first, b.type):
                raise ValueError(
                    f"tag {b.prefix}{b.first} is issued both to {a.device or a.site} "
                    f"and to {b.device or b.site}"
                )
        return self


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


class Protocol(FormSettings):
    slug: str = Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]*$", max_length=60)
    project: Name
    year: int = Field(ge=1900, le=2200)
    timezone: Annotated[str, AfterValidator(_known_zone)] = "America/Juneau"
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
    def _size_classes_fit_together(self) -> Self:
        names = [size.name for size in self.size_classes]
        once_each("size_classes", names)
        if any(a.min_mm >= b.min_mm for a, b in pairwise(self.size_classes)):
            raise ValueError(
                "size_classes: list them from the shortest up, each longer than the last"
            )
        estimated = [size.name for size in self.size_classes if not size.from_fraction]
        for size in self.size_classes:
            if size.from_fraction:
                _among(
                    f"size_classes, {size.name}, from_fraction", size.from_fraction.of, estimated
                )
        _among("goal_class", [self.goal_class] if self.goal_class else [], names)
        _among("decisions", [*self.decisions.length_breaks, *self.decisions.stratify_by_sex], names)
        return self

    @model_validator(mode="after")
    def _places_and_days_fit_together(self) -> Self:
        spelt = {fold(name): site.name for site in self.sites for name in site.spellings}
        for site in self.sites:
            if (other := spelt.get(fold(site.name), site.name)) != site.name:
                raise ValueError(
                    f'sites: "{site.name}" is listed twice, once among the spellings of "{other}"'
                )
        once_each("sites", [name for site in self.sites for name in (site.name, *site.spellings)])
        if isinstance(groups := self.strata.recovery, dict):
            once_each("strata.recovery", [site for sites in groups.values() for site in sites])
        if self.first_day > self.last_day:
            raise ValueError("ends: the season ends before it starts")
        if self.marking_ends and not self.first_day <= self.marking_ends <= self.last_day:
            raise ValueError(f"marking_ends: give a day from {self.first_day} to {self.last_day}")
        for name, days in ("marking", self.strata.marking), ("recovery", self.strata.recovery):
            if isinstance(days, list) and any(a >= b for a, b in pairwise(days)):
                raise ValueError(f"strata.{name}: list the first days in order, each once")
        if isinstance(shifts := self.decisions.length_shift_mm, dict) and self.sites:
            _among("decisions.length_shift_mm", list(shifts), [site.name for site in self.sites])
        return self

    @model_validator(mode="after")
    def _gears_and_tag_types_are_known(self) -> Self:
        for site in self.sites:
            if site.gear and site.gear not in self.marking_gears:
                raise ValueError(
                    f'sites, {site.name}, gear: "{site.gear}" is not one of '
                    f"{', '.join(self.marking_gears)}. List a gear of your own in gears.marking"
                )
        types = [tags.type for tags in self.tags.issued if tags.type]
        _among("tags.issued, type", types, ["S", "T", *self.tag_types])
        return self

    @model_validator(mode="after")
    def _tags_are_issued_to_known_sites(self) -> Self:
        named = [tags.site for tags in self.tags.issued if tags.site]
        if self.sites:  # a folder may leave them to its rows
            names = [self.site_names.get(fold(name), name) for name in named]
            _among("tags.issued, site", names, [site.name for site in self.sites])
        return self

    @property
    def first_day(self) -> dt.date:
        return self.starts or dt.date(self.year, 1, 1)

    @property
    def last_day(self) -> dt.date:
        return self.ends or dt.date(self.year, 12, 31)

    @cached_property
    def site_names(self) -> dict[str, str]:
        """Each site's name, by every folded way of writing it."""
        return {fold(s): site.name for site in self.sites for s in (site.name, *site.spellings)}

    def today(self) -> dt.date:
        """The date on the river, wherever the server is."""
        return dt.datetime.now(zoneinfo.ZoneInfo(self.timezone)).date()

    def size_class_of(self, length_mm: int) -> str | None:
        fitting = [size.name for size in self.size_classes if size.min_mm <= length_mm]
        return fitting[-1] if fitting else None

    def as_json(self) -> dict[str, Any]:
        """Every setting, defaults too, so that a stored season outlives a change of default."""
        return self.model_dump(mode="json", exclude_none=True)

    def changed(self, **settings: Any) -> "Protocol":
        """A checked copy with some top-level settings replaced."""
        was = self.as_json()
        protocol = read_protocol(was | settings)
        if (protocol.species, protocol.length_type) == (self.species, self.length_type):
            return protocol
        return read_protocol(following_the_species(was, protocol.as_json()))


def _among(key: str, names: list[str], choices: list[str]) -> None:
    for name in names:
        if name not in choices:
            raise ValueError(f'{key}: "{name}" is not one of {", ".join(choices) or "the classes"}')


def read_protocol(settings: Mapping[str, Any], *, source: str = "") -> Protocol:
    """Check a protocol, and name each setting that is wrong."""
    try:
        return Protocol.model_validate(settings)
    except pydantic.ValidationError as error:
        raise InputError("\n".join(_explain(e, source) for e in error.errors())) from None


def _explain(error: Mapping[str, Any], source: str) -> str:
    # Pydantic puts the type that it tried, such as "list[date]", into the path of a union.
    path = [str(p + 1) if isinstance(p, int) else p for p in error["loc"] if "[" not in str(p)]
    wording = {"extra_forbidden": "there is no such setting", "missing": "this setting is needed"}
    message = wording.get(error["type"], error["msg"].removeprefix("Value error, "))
    where = ", ".join(filter(None, [source, ".".join(path)]))
    return f"{where}: {message}." if where else f"{message}."

"""The part of a protocol that shapes its forms: the fish, and what is written down about it."""

import re
from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, StringConstraints, field_validator, model_validator

from fieldforms.protocol.setting_types import (
    Bounds,
    Count,
    Name,
    Remark,
    Section,
    check_bounds,
    fold,
    require_unique,
)
from fieldforms.species import (
    CHINOOK,
    MID_EYE_TO_FORK,
    LengthType,
    length_type_by_name,
    species_by_name,
    starting_values,
)

UPPER_PUNCH = "upper punch"
MARKING_GEARS = (
    "drift gillnet",
    "set gillnet",
    "fish wheel",
    "rod and reel",
    "electrofishing",
    "beach seine",
    "weir",
)


def _validate_codes(names: list[str]) -> list[str]:
    for name in names:
        if fold(name) in ("ne", "x", "-"):
            raise ValueError(f'"{name}" is kept for a cell that is blank or not examined')
    require_unique("the list", names)
    return names


# A code's field holds 24 characters, and each needs a key of its own.
CodeName = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=24, pattern=r"^\P{C}*$")
]
MAX_CODES = 25
Codes = Annotated[list[CodeName], Field(max_length=MAX_CODES), AfterValidator(_validate_codes)]
Kind = Literal["text", "integer", "number", "choice", "yes/no"]


class OwnColumn(Section):
    """A column that a project adds to one of the forms."""

    table: Name
    name: str
    label: Remark = ""
    kind: Kind = "text"
    choices: Codes = []
    unique: bool = False
    unit: Remark = ""
    about: Remark = ""
    plausible: Annotated[tuple[float, float], AfterValidator(check_bounds)] | None = None

    @field_validator("name")
    @classmethod
    def _validate_name(cls, name: str) -> str:
        if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", name):
            raise ValueError(
                f'"{name[:50]}" cannot name a column. Use up to 40 small letters, digits and '
                "underscores, as genetic_vial"
            )
        return name

    @model_validator(mode="after")
    def _validate_kind(self) -> Self:
        if (self.kind == "choice") != bool(self.choices):
            raise ValueError(f"{self.name}: a column of the kind choice, and no other, has choices")
        if self.plausible and self.kind not in ("integer", "number"):
            raise ValueError(f"{self.name}: only an integer or a number has a plausible range")
        return self


class OwnGears(Section):
    """The gears that a project has beside the usual ones."""

    marking: Codes = []
    recovery: Codes = []


class Heads(Section):
    """The rules for when an adipose-clipped fish's head goes to the tag lab.

    The defaults are the Chilkat River's.
    """

    take_under_mm: Count
    take_if_wand_negative: bool = True
    take_if_spent: bool = True


class Plausible(Section):
    """Limits outside which a fish is flagged. They are wide: they catch slips of the pencil."""

    length_mm: Bounds
    smallest_female_mm: Count
    length_change_mm: Count = 50
    length_by_ocean_age: list[Bounds]
    freshwater_age: Bounds | None = None
    ocean_age: Bounds | None = None


class FormSettings(Section):
    """The settings that decide a project's forms. `Protocol` adds the rest."""

    species: Annotated[Name, AfterValidator(lambda name: species_by_name(name).name)] = CHINOOK
    length_type: Annotated[Name, AfterValidator(lambda name: length_type_by_name(name).name)] = (
        MID_EYE_TO_FORK
    )
    # These four start from the species and the length type.
    latin_name: Remark
    species_code: Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9]{0,12}$")]
    heads: Heads
    plausible: Plausible
    gears: OwnGears = OwnGears()
    tag_types: Codes = []
    #: Those of `tag_types` that are PIT tags. If it is not given, `default_pit_tag_types` fills it.
    pit_tag_types: Codes = []
    second_mark: Annotated[Name, StringConstraints(pattern=r"^[^{}\x00]*$")] = UPPER_PUNCH
    letters_in: list[Literal["tag_number", "scale_card"]] = []
    hidden: list[Name] = []
    columns: list[OwnColumn] = Field([], max_length=60)

    @model_validator(mode="before")
    @classmethod
    def _fill_defaults(cls, settings: Any) -> Any:
        return with_defaults(settings) if isinstance(settings, Mapping) else settings

    @model_validator(mode="after")
    def _validate_unique_columns(self) -> Self:
        require_unique("columns", [f"{column.table}.{column.name}" for column in self.columns])
        return self

    @cached_property
    def form_settings(self) -> str:
        """Return these settings alone as JSON, which is the cache key of a protocol's forms."""
        return self.model_dump_json(include=set(FormSettings.model_fields))

    @property
    def marking_gears(self) -> list[str]:
        """Return the usual marking gears, followed by the project's own."""
        usual = set(map(fold, MARKING_GEARS))
        return [*MARKING_GEARS, *(gear for gear in self.gears.marking if fold(gear) not in usual)]

    def hides(self, table: str, name: str) -> bool:
        """Return whether `hidden` lists a column, for this table or for all tables."""
        return name in self.hidden or f"{table}.{name}" in self.hidden

    @cached_property
    def words(self) -> dict[str, str]:
        """Return the project's species and second mark, as a check's message may quote them."""
        article = "An" if self.second_mark[0].lower() in "aeiou" else "A"
        mark = {"second_mark": self.second_mark, "A_second_mark": f"{article} {self.second_mark}"}
        return {"species": self.species, **mark}

    @property
    def length(self) -> LengthType:
        return length_type_by_name(self.length_type)

    @property
    def is_chinook(self) -> bool:
        return self.species == CHINOOK


def with_defaults(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return a copy with the absent settings filled in whose defaults depend on other settings."""
    filled = dict(settings)
    for name, start in _starting_values(settings).items():
        given = filled.setdefault(name, start)
        if isinstance(start, dict) and isinstance(given, Mapping):
            filled[name] = start | dict(given)
    if filled.get("pit_tag_types") is None:
        filled["pit_tag_types"] = default_pit_tag_types(filled.get("tag_types"))
    return filled


def default_pit_tag_types(tag_types: object) -> list[str]:
    """Return the tag types with the word "PIT" in their names.

    This is the default for a protocol that does not give `pit_tag_types`, as none did before
    release 0.3.0. Nothing else reads a meaning into a tag type's name.

    >>> default_pit_tag_types(["disc", "HDX pit", "Capitol"])
    ['HDX pit']
    """
    names = tag_types if isinstance(tag_types, list | tuple) else []  # it is not yet validated
    return [n for n in names if isinstance(n, str) and re.search(r"\bpit\b", n, re.I | re.A)]


def _starting_values(settings: Mapping[str, Any]) -> dict[str, Any]:
    species, length = settings.get("species", CHINOOK), settings.get("length_type", MID_EYE_TO_FORK)
    return starting_values(str(species), str(length))


def without_starting_values(was: dict[str, Any], now: dict[str, Any]) -> dict[str, Any]:
    """Return the settings `now`, less those that still have the starting values of `was`.

    When the result is read, they take the starting values of the new species and length type.
    """
    starts, now = _starting_values(was), dict(now)
    for name, start in starts.items():
        if isinstance(start, dict):
            now[name] = {k: v for k, v in now[name].items() if k not in start or v != start[k]}
        elif now[name] == start:
            del now[name]
    return now

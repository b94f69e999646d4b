"""The part of a protocol that shapes its forms: the fish, and what is written down about it."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, StringConstraints, model_validator

from fieldforms.setting_types import Bounds, Count, Name, Remark, Section
from fieldforms.species import (
    CHINOOK,
    MID_EYE_TO_FORK,
    LengthType,
    length_type_called,
    species_called,
    starting_values,
)


class Heads(Section):
    """When the head of an adipose-clipped fish goes to the tag lab. The defaults are Chilkat's."""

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
    species: Annotated[Name, AfterValidator(lambda name: species_called(name).name)] = CHINOOK
    length_type: Annotated[Name, AfterValidator(lambda name: length_type_called(name).name)] = (
        MID_EYE_TO_FORK
    )
    # These four start from the species and the length type.
    latin_name: Remark
    species_code: Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9]{0,12}$")]
    heads: Heads
    plausible: Plausible

    @model_validator(mode="before")
    @classmethod
    def _with_starting_values(cls, settings: Any) -> Any:
        if not isinstance(settings, Mapping):
            return settings
        filled = dict(settings)
        for name, start in _starting_values(settings).items():
            given = filled.setdefault(name, start)
            if isinstance(start, dict) and isinstance(given, Mapping):
                filled[name] = start | dict(given)
        return filled

    @property
    def length(self) -> LengthType:
        return length_type_called(self.length_type)

    @property
    def is_chinook(self) -> bool:
        return self.species == CHINOOK


def _starting_values(settings: Mapping[str, Any]) -> dict[str, Any]:
    species, length = settings.get("species", CHINOOK), settings.get("length_type", MID_EYE_TO_FORK)
    return starting_values(str(species), str(length))


def following_the_species(was: dict[str, Any], now: dict[str, Any]) -> dict[str, Any]:
    """The settings `now`, less the starting values that nobody touched, so that they start anew."""
    starts, now = _starting_values(was), dict(now)
    for name, start in starts.items():
        if isinstance(start, dict):
            now[name] = {k: v for k, v in now[name].items() if k not in start or v != start[k]}
        elif now[name] == start:
            del now[name]
    return now

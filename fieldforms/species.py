"""The salmon, and the ways of measuring them, that a protocol has starting values for."""

import re
from dataclasses import dataclass, field
from typing import Any

CHINOOK, MID_EYE_TO_FORK = "Chinook", "mid-eye to fork"

Range = tuple[int, int]


@dataclass(frozen=True)
class Species:
    """A species, with the starting values that it gives a protocol.

    Lengths are mid-eye to fork. The ranges are not published limits. They are deliberately wide,
    and serve only to catch data-entry errors.
    """

    name: str
    latin_name: str = ""
    code: str = ""  # ADF&G's
    also_called: tuple[str, ...] = ()
    length_mm: Range = (50, 2000)
    smallest_female_mm: int = 0
    length_by_ocean_age: tuple[Range, ...] = ()
    freshwater_age: Range | None = None
    ocean_age: Range | None = None
    take_head_under_mm: int = 0
    size_classes: dict[str, int] = field(default_factory=lambda: {"adult": 0})


SPECIES = (
    Species(
        CHINOOK,
        "Oncorhynchus tshawytscha",
        "410",
        also_called=("king",),
        length_mm=(200, 1300),
        smallest_female_mm=500,
        length_by_ocean_age=((250, 620), (400, 860), (590, 1080), (650, 1300)),
        take_head_under_mm=440,
        size_classes={"small": 0, "medium": 440, "large": 660},
    ),
    Species(
        "sockeye",
        "Oncorhynchus nerka",
        "420",
        also_called=("red",),
        length_mm=(200, 800),
        smallest_female_mm=350,
        length_by_ocean_age=((250, 480), (370, 640), (440, 720), (460, 760)),
        freshwater_age=(0, 4),
        ocean_age=(1, 5),
    ),
    Species(
        "coho",
        "Oncorhynchus kisutch",
        "430",
        also_called=("silver",),
        length_mm=(180, 900),
        smallest_female_mm=350,
        length_by_ocean_age=((350, 850),),
        freshwater_age=(0, 4),
        ocean_age=(0, 2),
    ),
    Species(
        "pink",
        "Oncorhynchus gorbuscha",
        "440",
        also_called=("humpy", "humpback"),
        length_mm=(250, 720),
        smallest_female_mm=300,
        length_by_ocean_age=((300, 680),),
        freshwater_age=(0, 0),
        ocean_age=(1, 1),
    ),
    Species(
        "chum",
        "Oncorhynchus keta",
        "450",
        also_called=("dog", "keta"),
        length_mm=(300, 950),
        smallest_female_mm=400,
        length_by_ocean_age=((300, 620), (420, 730), (450, 820), (480, 900)),
        freshwater_age=(0, 0),
        ocean_age=(1, 6),
    ),
    Species(
        "steelhead",
        "Oncorhynchus mykiss",
        "540",
        length_mm=(200, 1150),
        smallest_female_mm=350,
        length_by_ocean_age=((350, 750), (480, 900), (580, 1100)),
        freshwater_age=(1, 6),
        ocean_age=(0, 7),
    ),
)


@dataclass(frozen=True)
class LengthType:
    """A way of measuring a fish's length."""

    name: str
    span: str  # as it reads after "Length,"
    in_full: str  # as an age-sex-length file has it
    ratio: float = 1  # roughly, to mid-eye to fork: close enough to scale the plausible lengths
    headings: tuple[str, ...] = ()


LENGTH_TYPES = (
    LengthType(
        MID_EYE_TO_FORK, MID_EYE_TO_FORK, "mid-eye to fork of tail", headings=("MEF", "METF")
    ),
    LengthType("fork", "snout to fork", "tip of snout to fork of tail", 1.1, ("FL",)),
    LengthType("total", "snout to tip of tail", "tip of snout to tip of tail", 1.15, ("TL",)),
    LengthType(
        "mid-eye to hypural", "mid-eye to hypural", "mid-eye to hypural plate", 0.9, ("MEH",)
    ),
    LengthType(
        "post-orbital to hypural",
        "post-orbital to hypural",
        "post orbit to hypural plate",
        0.88,
        ("POH", "POHL"),
    ),
)


def _key(name: str) -> str:
    return re.sub(r"\b(salmon|trout|length)\b|[\W_]", "", name.casefold())


def species_by_name(name: str) -> Species:
    """Return the species with this common or Latin name. An unknown one has no starting values.

    >>> species_by_name("Silver salmon").name, species_by_name("Dolly Varden").latin_name
    ('coho', '')
    """
    for species in SPECIES:
        if _key(name) in map(_key, (species.name, species.latin_name, *species.also_called)):
            return species
    return Species(name)


def species_of_project(project: str) -> Species | None:
    """Return the last species that a project's name mentions, or None.

    The name of a river, creek or lake does not count, so Coho Creek Chinook is Chinook.
    """
    by_word = {species.name.casefold(): species for species in SPECIES}
    words = re.findall(r"\w+\b(?!\s+(?:river|creek|lake))", project.casefold())
    return next((by_word[word] for word in reversed(words) if word in by_word), None)


def length_type_by_name(name: str) -> LengthType:
    """Return the length type with this name or abbreviation, or a new one if it is unknown."""
    for kind in LENGTH_TYPES:
        if _key(name) in map(_key, (kind.name, kind.span, kind.in_full, *kind.headings)):
            return kind
    return LengthType(name, name, name)


def starting_values(species_name: str, length_type: str) -> dict[str, Any]:
    """Return the default settings for a species and length type, as JSON values."""
    species, ratio = species_by_name(species_name), length_type_by_name(length_type).ratio

    def scaled(mm: int) -> int:
        return round(mm * ratio / 10) * 10

    def widened(lengths: Range) -> list[int]:
        # The ratio varies with sex and ripeness, so a range only ever grows.
        return [min(lengths[0], scaled(lengths[0])), max(lengths[1], scaled(lengths[1]))]

    return {
        "latin_name": species.latin_name,
        "species_code": species.code,
        "heads": {"take_under_mm": scaled(species.take_head_under_mm)},
        "plausible": {
            "length_mm": widened(species.length_mm),
            "smallest_female_mm": scaled(species.smallest_female_mm),
            "length_by_ocean_age": [widened(each) for each in species.length_by_ocean_age],
            "freshwater_age": species.freshwater_age and list(species.freshwater_age),
            "ocean_age": species.ocean_age and list(species.ocean_age),
        },
    }

"""How the lab's ages join to fish, as docs/importing.md states it. Every output is held to these.

Each row is on card 1, column 1, unless it says otherwise. Every fish is too short for the lab's
ages, so a reading that joins one is flagged for its length.
"""

from dataclasses import dataclass, field

from tests.cast import USUAL_CELLS

PLACE = {"scale_card": 1, "scale_column": 1}
LENGTH_MM = 400
NET, KELSALL = {"gear": "drift gillnet"}, {"site": "Kelsall River"}

NO_OWNER = "It does not say whose card it is."
NO_FISH = "No fish has this card and column."
DISAGREE = "Another result disagrees, so neither is used."
OWN = "The fish's own row says 1.1, and that is used."
SHARED = "It fits 2 fish, and serves each that has no age of its own."


@dataclass
class FishCase:
    cells: dict
    gets: str | None  # its age
    out: bool  # whether its scale is still at the lab
    twice: bool  # whether its position is flagged as used twice


@dataclass
class ReadingCase:
    cells: dict
    of: list[int] = field(default_factory=list)  # the fish that it joins, by their order
    listed: str | None = None  # what the lab page says of it
    twice: bool = False


def _fish(table, gets, *, out=False, twice=False, **cells):
    usual = {"table": table, "length_mm": LENGTH_MM} | USUAL_CELLS[table] | PLACE
    return FishCase(usual | cells, gets, out, twice)


def capture(gets, **cells):
    return _fish("captures", gets, **cells)


def spawner(gets, **cells):
    return _fish("spawning_ground", gets, **cells)


def reading(age, *, of=(), listed=None, twice=False, **cells):
    return ReadingCase({"table": "scale_ages", "age": age} | PLACE | cells, [*of], listed, twice)


CASES = {
    "each gear and tributary has its own cards": (
        [
            capture("1.3"),
            capture(None, gear="fish wheel", out=True),
            spawner("1.4"),
            spawner(None, site="Tahini River", out=True),
        ],
        [reading("1.3", **NET, of=[0]), reading("1.4", **KELSALL, of=[2])],
    ),
    "a gear and a site together mean event 1": (
        [capture("1.3"), spawner(None, out=True)],
        [reading("1.3", **NET, **KELSALL, of=[0])],
    ),
    "a site beside the gear does not make another card": (
        [capture(None)],
        [
            reading("1.3", **NET, of=[0], listed=DISAGREE, twice=True),
            reading("1.4", **NET, site="Gillnet", of=[0], listed=DISAGREE, twice=True),
        ],
    ),
    "a marking site alone does not name a card": (
        [capture(None, out=True)],
        [reading("1.3", site="Gillnet", listed=NO_FISH)],
    ),
    "a reading with no owner joins nothing": (
        [capture(None, out=True), capture(None, gear=None, out=True), spawner(None, out=True)],
        [reading("1.3", listed=NO_OWNER)],
    ),
    "a gear of NE is blank": (
        [capture(None, gear="NE", out=True), spawner("1.4")],
        [reading("1.3", gear="NE", listed=NO_OWNER), reading("1.4", gear="NE", **KELSALL, of=[1])],
    ),
    "rows with no owner can still repeat a position": (
        [capture(None, gear=gear, out=True, twice=True) for gear in (None, "NE")],
        [reading(age, listed=NO_OWNER, twice=True) for age in ("1.3", "1.4")],
    ),
    "another column, or one of NE, is another scale": (
        [spawner(None, scale_column=2, out=True), spawner(None, scale_column="NE")],
        [reading("1.3", **KELSALL, listed=NO_FISH)],
    ),
    "readings that disagree give no age": (
        [spawner(None)],
        [reading(age, **KELSALL, of=[0], listed=DISAGREE, twice=True) for age in ("1.3", "R.3")],
    ),
    "readings that agree give theirs": (
        [spawner("1.3")],
        [reading("1.3", **KELSALL, of=[0], twice=True)] * 2,
    ),
    "a reading with no age does not disagree": (
        [spawner("1.3")],
        [reading(age, **KELSALL, of=[0], twice=True) for age in ("1.3", None, "NE")],
    ),
    "an error code is a scale that is back, with no age": (
        [spawner(None)],
        [reading(None, age_error="3", **KELSALL, of=[0])],
    ),
    "a fish's own age wins": (
        [spawner("1.1", age="1.1")],
        [reading("1.3", **KELSALL, of=[0], listed=OWN)],
    ),
    "and so it does over readings that disagree": (
        [spawner("1.1", age="1.1")],
        [reading(age, **KELSALL, of=[0], listed=OWN, twice=True) for age in ("1.3", "1.4")],
    ),
    "an own age of NE gives way": (
        [spawner("1.3", age="NE")],
        [reading("1.3", **KELSALL, of=[0])],
    ),
    "two fish at one position both take its age": (
        [spawner("1.3", twice=True)] * 2,
        [reading("1.3", **KELSALL, of=[0, 1], listed=SHARED)],
    ),
    "a void reading says nothing": (
        [spawner("1.3")],
        [reading("1.3", **KELSALL, of=[0]), reading("1.4", **KELSALL, of=[0], voided=True)],
    ),
}
CHECKED = ("length_odd_for_age", "scale_used_twice")


def flags_of(row):
    """Which of CHECKED a row must be flagged by."""
    aged = row.cells.get("age") not in (None, "NE") and not row.cells.get("voided")
    odd = isinstance(row, ReadingCase) and bool(row.of) and aged
    return [code for code, due in zip(CHECKED, (odd, row.twice), strict=True) if due]

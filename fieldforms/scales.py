"""Which fish a reading from the ageing lab belongs to, and what age that gives it.

A row here is cells with the name of their `table`. The analysis and the device each have a twin
of these rules, held to the cases in tests/fieldforms/scales/cases.py.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from fieldforms.columns import Cell, Cells, known

# Each gear numbers its own cards in event 1, and each tributary in event 2.
CARDS_RUN_BY = {"captures": "gear", "spawning_ground": "site"}


class ScalePosition(NamedTuple):
    table: str  # of the fish
    owner: str
    card: int | str
    column: int

    def cells(self) -> Cells:
        """What a fish at this position has on its row."""
        place = {"scale_card": self.card, "scale_column": self.column}
        return place | {CARDS_RUN_BY[self.table]: self.owner}


def card_owner(row: Cells) -> tuple[str, str] | None:
    """The table of a card's fish, and the gear or tributary that numbered it."""
    table = row["table"]
    if table == "scale_ages":  # one site can serve both events, so a gear means event 1
        table = "captures" if known(row["gear"]) else "spawning_ground"
    owner = row[CARDS_RUN_BY[table]]
    return (table, owner) if known(owner) else None


def scale_position(row: Cells) -> ScalePosition | None:
    """Where a fish's or a reading's scale is. A row that does not say in full joins nothing."""
    owner, card, column = card_owner(row), row["scale_card"], row["scale_column"]
    return ScalePosition(*owner, card, column) if owner and known(card) and known(column) else None


class ScaleRows:
    """Live fish, or live readings, by the position of their scales."""

    def __init__(self, rows: Iterable[Cells]) -> None:
        self._rows: dict[ScalePosition | None, list[Cells]] = defaultdict(list)
        for row in rows:
            if position := scale_position(row):
                self._rows[position].append(row)

    def joined_to(self, row: Cells) -> list[Cells]:
        return self._rows.get(scale_position(row), [])


def agreed(readings: list[Cells], name: str) -> Cell:
    """What the readings of one scale say. Two that disagree say nothing."""
    given = {reading[name] for reading in readings if known(reading[name])}
    return given.pop() if len(given) == 1 else None


def age_of(fish: Cells, readings: list[Cells]) -> Cell:
    """The age on a fish's own row, or else that of the readings of its scale."""
    return fish["age"] if known(fish["age"]) else agreed(readings, "age")


def why_unused(reading: Cells, fish: list[Cells], readings: list[Cells]) -> str | None:
    """Why a reading's age is that of no fish, given the fish and the readings at its position."""
    if not scale_position(reading):
        return "It does not say whose card it is."
    if not fish:
        return "No fish has this card and column."
    ages = {age_of(each, readings) for each in fish}
    if not known(reading["age"]) or reading["age"] in ages:
        return None
    if agreed(readings, "age") is None and None in ages:
        return "Another result disagrees, so neither is used."
    return f"The fish's own row says {' or '.join(sorted(map(str, ages)))}, and that is used."

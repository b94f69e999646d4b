"""Which fish a reading from the ageing lab belongs to, and what age that gives it.

A row here is cells with the name of their `table`. The analysis and the device each have a twin
of these rules, held to the cases in tests/fieldforms/scales/cases.py.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from fieldforms.columns import Cell, Cells, known

# Each gear numbers its own cards in event 1, and each tributary in event 2.
CARD_OWNER_COLUMN = {"captures": "gear", "spawning_ground": "site"}


class ScalePosition(NamedTuple):
    """Where one fish's scales are: whose card, which card, and which column of it."""

    table: str  # of the fish
    owner: str
    card: int | str
    column: int

    def cells(self) -> Cells:
        """Return the cells that a fish at this position has on its row."""
        place = {"scale_card": self.card, "scale_column": self.column}
        return place | {CARD_OWNER_COLUMN[self.table]: self.owner}


def card_owner(row: Cells) -> tuple[str, str] | None:
    """Return the table of a card's fish, and the gear or tributary that numbered the card."""
    table = row["table"]
    if table == "scale_ages":  # one site can serve both events, so a gear means event 1
        table = "captures" if known(row["gear"]) else "spawning_ground"
    owner = row[CARD_OWNER_COLUMN[table]]
    return (table, owner) if known(owner) else None


def scale_position(row: Cells) -> ScalePosition | None:
    """Return the position of a fish's or a reading's scale, or None if any part is missing.

    A row with no position is joined to nothing.
    """
    owner, card, column = card_owner(row), row["scale_card"], row["scale_column"]
    return ScalePosition(*owner, card, column) if owner and known(card) and known(column) else None


class ScaleIndex:
    """An index of live fish, or of live readings, by the position of their scales."""

    def __init__(self, rows: Iterable[Cells]) -> None:
        self._rows: dict[ScalePosition | None, list[Cells]] = defaultdict(list)
        for row in rows:
            if position := scale_position(row):
                self._rows[position].append(row)

    def joined_to(self, row: Cells) -> list[Cells]:
        """Return the indexed rows at the same scale position as `row`."""
        return self._rows.get(scale_position(row), [])


def agreed_value(readings: list[Cells], name: str) -> Cell:
    """Return the value that the readings of one scale give, or None if they give none or differ."""
    given = {reading[name] for reading in readings if known(reading[name])}
    return given.pop() if len(given) == 1 else None


def age_of(fish: Cells, readings: list[Cells]) -> Cell:
    """Return the age on a fish's own row, or else the age that its readings agree on."""
    return fish["age"] if known(fish["age"]) else agreed_value(readings, "age")


def why_unused(reading: Cells, fish: list[Cells], readings: list[Cells]) -> str | None:
    """Return why a reading's age is used for no fish, or None if there is nothing to report.

    `fish` and `readings` are all those at the reading's position.
    """
    if not scale_position(reading):
        return "It does not say whose card it is."
    if not fish:
        return "No fish has this card and column."
    ages = {age_of(each, readings) for each in fish}
    if not known(reading["age"]) or reading["age"] in ages:
        return None
    if agreed_value(readings, "age") is None and None in ages:
        return "Another result disagrees, so neither is used."
    return f"The fish's own row says {' or '.join(sorted(map(str, ages)))}, and that is used."

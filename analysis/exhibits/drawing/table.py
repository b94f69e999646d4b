"""A table as data, to be drawn as HTML or in Word."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal


@dataclass(frozen=True)
class Cell:
    """A table cell. For a count, `url` leads to its fish and `count` is the code of the count."""

    text: str
    url: str = ""
    count: str = ""

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class TableRow:
    """A table row. One of kind "panel" is a heading that spans the table."""

    cells: list[Cell]
    kind: Literal["plain", "total", "panel"] = "plain"
    size_class: str = ""


@dataclass
class Table:
    """A captioned table, which is false if it has no rows.

    The first `labels` columns and the last `note_columns` columns hold text. The rest hold numbers.
    """

    caption: str
    columns: Sequence[str]
    rows: list[TableRow] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    labels: int = 1
    note_columns: int = 0

    def __bool__(self) -> bool:
        return bool(self.rows)

    def add(self, *cells: Cell | str, total: bool = False, size_class: str = "") -> None:
        """Append a row, padded with empty cells."""
        filled = [cell if isinstance(cell, Cell) else Cell(cell) for cell in cells]
        filled += [Cell("")] * (len(self.columns) - len(cells))
        self.rows.append(TableRow(filled, "total" if total else "plain", size_class))

    def panel(self, heading: str) -> None:
        """Append a heading that spans the table."""
        self.rows.append(TableRow([Cell(heading)], "panel"))

    def is_numeric(self, column: int) -> bool:
        return self.labels <= column < len(self.columns) - self.note_columns

"""Figures that are given in parts, with a column for each gear or tributary, and added up."""

from collections.abc import Iterable

from analysis.years.reading.headings import YearColumn
from analysis.years.reading.lines import YearLine
from fieldforms.errors import InputError
from fieldforms.reading.findings import Findings

SURVEYS = ("survey_fish", "survey_days")


class AddedColumns:
    """The sheet's columns that are parts of a sum. A blank in one leaves that row's sum short."""

    def __init__(self, lines: Iterable[YearLine]) -> None:
        self._parts = {column for line in lines for column in _parts_in(line)}
        fish, days = (_tributaries(self._parts, name) for name in SURVEYS)
        self._in_pairs = bool(fish & days)

    def check(self, line: YearLine, findings: Findings) -> None:
        """Note a row's blank parts, and refuse a tributary that has only its fish or its days."""
        given = _parts_in(line)
        fish, days = (_tributaries(given, name) for name in SURVEYS)
        if self._in_pairs and (lone := fish ^ days):
            name = min(lone)
            has, lacks = ("fish", "days") if name in fish else ("days", "fish")
            raise InputError(
                f"{name} {lacks}: it is blank, though the {has} are given. The catch rate needs "
                "both for each tributary, or neither. Write 0 for none."
            )
        if {column.name for column in self._parts - given} & {column.name for column in given}:
            findings.note("Where columns are added up, a blank one adds nothing.", line.number)


def _parts_in(line: YearLine) -> set[YearColumn]:
    return {cell.column for cell in line.cells if cell.column and cell.column.part}


def _tributaries(parts: set[YearColumn], name: str) -> set[str]:
    """Return the tributaries that have a column for the named figure.

    Both "kelsall fish" and "kelsall survey days" belong to "kelsall".
    """
    return {c.part.rpartition(" ")[0].removesuffix(" survey") for c in parts if c.name == name}

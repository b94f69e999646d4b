"""The data rows of a sheet of past years, without its titles, totals and footnotes."""

import re
from itertools import zip_longest
from typing import NamedTuple

from analysis.years.reading.cells import is_blank
from analysis.years.reading.headings import COLUMNS, NOT_FISH, UNIT, YearColumn, match_heading
from fieldforms.columns.base import quoted
from fieldforms.errors import InputError
from fieldforms.reading.cells import annotations
from fieldforms.reading.findings import Findings
from fieldforms.reading.headings import is_derived
from fieldforms.reading.sheet import header_rows
from fieldforms.reading.sheet.header_rows import TablePart, has_numbers, labelled_values
from fieldforms.tables.grid import Grid

YEAR, NO_HEADING = YearColumn("year"), YearColumn("")
YEARLIKE = re.compile(r"\d[\d\s.,]+(e\+\d+)?\W*\w?\W*", re.IGNORECASE)  # perhaps with a mark
NO_YEAR = "year: each row needs a year, such as 2006."
NOTE = "A title or note"


class YearCell(NamedTuple):
    heading: str
    column: YearColumn
    text: str


YearLines = dict[int, list[YearCell]]  # the cells that are not blank, by row number


def read_lines(grid: Grid, name: str, findings: Findings) -> YearLines | None:
    """Return a sheet's data rows, or None if it has no year column.

    Raises an InputError if a header is invalid.
    """
    if (first := _find_header(grid)) is None:
        return None
    titles, parts = header_rows.find_table_parts(grid, match_heading, findings, first=first)
    for number in titles:
        findings.leave_out(number, NOTE, grid[number - 1])
    letters = {letter for row in grid if (letter := annotations.footnote_letter(_text(row)))}
    lines: YearLines = {}
    for part in parts:
        columns = _columns(part, f"{name}, row {part.header_row}", findings)
        for number in _data_rows(grid, part, findings):
            row = zip_longest(part.headings, grid[number - 1], fillvalue="")
            for position, (heading, written) in enumerate(row):
                column = columns.get(position) if heading else NO_HEADING
                if not column or is_blank(column.name, written):
                    continue
                is_remark = column.name == "source"
                text = written if is_remark else annotations.strip_footnote_mark(written, letters)
                if text != written:
                    findings.note("A figure is read without its footnote mark.", number)
                cell = YearCell(heading or f"column {position + 1}", column, text)
                lines.setdefault(number, []).append(cell)
            if number not in lines:
                findings.leave_out(number, "Padding, with nothing observed", grid[number - 1])
    return lines


def _find_header(grid: Grid) -> int | None:
    """Return the number of the row where the header starts.

    That is the first row that names the year, or the row above if it completes the headings.
    """
    for number, row in enumerate(grid, start=1):
        if YEAR in map(match_heading, row) and not labelled_values(row):
            used = {position for below in grid[number:] for position in _filled_positions(below)}
            complete = used <= _filled_positions(row) and all(map(match_heading, filter(None, row)))
            return number if complete else header_rows.top_of_header(grid, number, match_heading)
    return None


def _filled_positions(row: list[str]) -> set[int]:
    return {position for position, cell in enumerate(row) if not is_blank("", cell)}


def _columns(part: TablePart, where: str, findings: Findings) -> dict[int, YearColumn]:
    columns: dict[int, YearColumn] = {}
    for position, heading in enumerate(part.headings):
        if column := match_heading(heading):
            if column.name != "source" and any(map(column.overlaps, columns.values())):
                given = column.of if column.name == "ages" else column.name
                raise InputError(f"{where}: {quoted(heading)} gives {given} a second time.")
            columns[position] = column
        elif is_derived(heading):
            findings.note(f"The column {quoted(heading)} follows from other data, and is left out.")
        elif heading:
            raise InputError(
                f"{where}: there is no column {quoted(heading)}. Use {', '.join(COLUMNS)}, or an "
                "age such as 1.3."
            )
    if YEAR not in columns.values():
        raise InputError(f"{where}, {NO_YEAR}")
    return columns


def _data_rows(grid: Grid, part: TablePart, findings: Findings) -> list[int]:
    position = list(map(match_heading, part.headings)).index(YEAR)
    kept: list[int] = []
    for number in reversed(part.rows):
        row = grid[number - 1]
        year = row[position] if position < len(row) else ""
        if reason := _reason_to_skip(row, year, at_foot=not kept):
            findings.leave_out(number, reason, row)
        else:
            kept.append(number)
    return kept[::-1]


def _reason_to_skip(row: list[str], year: str, *, at_foot: bool) -> str | None:
    """Return why a row is not data, or None to keep it.

    A row that might hold figures, or head another table, is kept so that it is refused with an
    error instead of being dropped.
    """
    first, *others = [cell for cell in row if cell]
    if YEARLIKE.fullmatch(year):
        return None
    if has_numbers(row) and others and annotations.is_summary(year or first):
        return "Totals or averages"
    if all(UNIT.fullmatch(cell.casefold().strip("()[]")) for cell in (first, *others)):
        return "Units"
    if not at_foot and NOT_FISH.search(first.casefold()) and len(first.split()) <= 3:
        return None  # a unit such as "thousands", which changes the figures below it
    if not others:
        return NOTE if re.search(r"[^\W\d]{3}", first) or not has_numbers(row) else None
    labelled = annotations.FOOTNOTE.match(_text(row)) or labelled_values([first])
    if labelled and not has_numbers(others[1:]):
        return NOTE
    return NOTE if at_foot and not has_numbers(row) else None


def _text(row: list[str]) -> str:
    return " ".join(filter(None, row))

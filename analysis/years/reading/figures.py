"""Past years from a table: a row for each year, and only the columns that are known."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from analysis.years.reading.cells import YearCellReader
from analysis.years.reading.lines import NO_YEAR, YEAR, YearLine, read_lines
from analysis.years.reading.parts import AddedColumns
from analysis.years.summaries import CWT_COUNTS, figures_as_text
from fieldforms.columns.base import quoted
from fieldforms.errors import InputError
from fieldforms.reading.cells.annotations import DITTO
from fieldforms.reading.findings import Findings, format_row_numbers
from fieldforms.tables.grid import encoding_note, read_sheets

BROOD_COLUMNS = ("brood_year", *CWT_COUNTS)


@dataclass
class ParsedYears:
    """The figures parsed from a file, with the problems found in its rows."""

    name: str  # of the file
    findings: Findings
    figures: dict[int, dict[str, Any]] = field(default_factory=dict)  # by year
    first_rows: dict[int, int] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)

    def messages(self) -> list[str]:
        """Return messages that tell the user which rows were left out and which rules applied."""
        left_out = [
            f"Left out, {format_row_numbers([row.number for row in rows])}: {reason.lower()} "
            f"({quoted(rows[0].text)}{' and so on' if rows[1:] else ''})."
            for reason, rows in self.findings.left_out_by_reason().items()
            if any(row.text for row in rows)  # blank rows are not worth mentioning
        ]
        notes = [
            f"{note} See {format_row_numbers(numbers)}." if numbers else note
            for note, numbers in self.findings.notes.items()
        ]
        return left_out + notes


def read_years(content: bytes, name: str) -> ParsedYears:
    """Parse a file into each year's figures, and collect the problems in its rows.

    Raises an InputError if the file has no table of years.
    """
    lines, findings = _first_table(content, name)
    if not lines:
        raise InputError(f"{name} has headings, but no years.")
    texts = ((cell.column.name, cell.text) for line in lines for cell in line.cells if cell.column)
    cells, read = YearCellReader(texts, findings), ParsedYears(name, findings)
    added, year = AddedColumns(lines), None
    seen: set[object] = set()
    for line in lines:
        try:
            year = _year(line, year, cells, findings)
            if (printed := (year, *line.cells)) in seen:
                reason = "Printed twice, and counted once"
                findings.leave_out(line.number, reason, [cell.text for cell in line.cells])
                continue
            seen.add(printed)
            added.check(line, findings)
            figures = _merge_with_earlier(
                _figures(line, year, cells), read.figures.get(year, {}), year
            )
        except InputError as error:
            read.problems.append(f"{name}, row {line.number}, {error}")
        else:
            read.figures[year] = figures
            read.first_rows.setdefault(year, line.number)
    return read


def _first_table(content: bytes, name: str) -> tuple[list[YearLine], Findings]:
    """Return the data rows and findings of the first sheet that has a year column."""
    sheets = read_sheets(content, name)
    for title, grid in sheets.items():
        findings = Findings()
        if (lines := read_lines(grid, name, findings)) is not None:
            if len(sheets) > 1:
                findings.note(f"Only the sheet {quoted(title)} is read.")
            if note := encoding_note(content):
                findings.note(note)
            return lines, findings
    raise InputError(f'{name} has no column headed "year".')


def _year(line: YearLine, above: int | None, cells: YearCellReader, findings: Findings) -> int:
    """Return a row's year. A row with only a brood's counts may take the year above."""
    text = next((cell.text for cell in line.cells if cell.column == YEAR), "")
    if not text or DITTO.fullmatch(text):
        names = {cell.column and cell.column.name for cell in line.cells} - {"year"}
        if above is None or names != set(BROOD_COLUMNS):
            raise InputError(NO_YEAR)
        findings.note("A brood with no year beside it takes the year above.", line.number)
        return above
    try:
        year = int(cells.number("year", text))
    except InputError:
        year = 0
    if not 1900 <= year <= 2200:
        raise InputError(f"{NO_YEAR} This one has {quoted(text)}.")
    return year


def _figures(line: YearLine, year: int, cells: YearCellReader) -> dict[str, Any]:
    figures: dict[str, Any] = {}
    ages: dict[str, Any] = {}
    broods: dict[str, dict[str, Any]] = defaultdict(dict)
    for cell in (cell for cell in line.cells if cell.column != YEAR):
        if not cell.column:
            raise InputError(f"{cell.heading}: {quoted(cell.text)} is under no heading.")
        name = cell.column.name
        try:
            value = cells.value(name, cell.text, year)
        except InputError as error:
            raise InputError(f"{cell.heading}: {error}") from None
        if name == "ages":
            ages[cell.column.of] = value
        elif name in BROOD_COLUMNS:
            broods[cell.column.of][name] = value
        elif name not in figures:
            figures[name] = value
        else:
            figures[name] += f"; {value}" if name == "source" else value
    return figures | {"ages": ages, "cwt": _wire_tags(broods)}


def _wire_tags(broods: dict[str, dict[str, Any]]) -> dict[str, dict[str, Any]]:
    """Return a row's coded wire tag counts by brood.

    A count's brood is in its heading, or else in the row's `brood_year`.
    """
    complete = {}
    for headed, counts in broods.items():
        brood = str(counts.pop("brood_year", headed))
        if not brood or len(counts) < len(CWT_COUNTS):
            raise InputError(f"brood_year: give it together with {', '.join(CWT_COUNTS)}.")
        if brood in complete:
            raise InputError(f"brood_year: this row gives {brood} twice.")
        complete[brood] = counts
    return complete


def _merge_with_earlier(
    figures: dict[str, Any], earlier: dict[str, Any], year: int
) -> dict[str, Any]:
    """Merge a row's figures with those of the year's earlier rows, refusing any given twice."""
    if repeated := set(figures_as_text(figures)) & set(figures_as_text(earlier)):
        raise InputError(f"{min(repeated)}: {year} has this in an earlier row too.")
    return earlier | figures | {k: earlier.get(k, {}) | figures[k] for k in ("ages", "cwt")}

"""Past years from a table: a row for each year, and only the columns that are known."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from analysis.years.reading.cells import YearCellReader
from analysis.years.reading.headings import YearColumn
from analysis.years.reading.lines import NO_HEADING, NO_YEAR, YEAR, YearCell, YearLines, read_lines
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
    cells = [cell for line in lines.values() for cell in line if cell.column != NO_HEADING]
    reader = YearCellReader([(cell.column.name, cell.text) for cell in cells], findings)
    parts = {cell.column for cell in cells if cell.column.part}
    read, year = ParsedYears(name, findings), None
    seen: set[object] = set()
    for number, line in lines.items():
        try:
            year = _year(number, line, year, reader, findings)
            if (printed := (year, *line)) in seen:
                reason = "Printed twice, and counted once"
                findings.leave_out(number, reason, [cell.text for cell in line])
                continue
            seen.add(printed)
            _check_parts(number, line, parts, findings)
            figures = _figures(line, year, reader)
            read.figures[year] = _merge_with_earlier(figures, read.figures.get(year, {}), year)
            read.first_rows.setdefault(year, number)
        except InputError as error:
            read.problems.append(f"{name}, row {number}, {error}")
    return read


def _first_table(content: bytes, name: str) -> tuple[YearLines, Findings]:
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


def _year(
    number: int, line: list[YearCell], above: int | None, reader: YearCellReader, findings: Findings
) -> int:
    """Return a row's year. A row with only a brood's counts may take the year above."""
    text = next((cell.text for cell in line if cell.column == YEAR), "")
    if not text or DITTO.fullmatch(text):
        names = {cell.column.name for cell in line} - {"year"}
        if above is None or names != set(BROOD_COLUMNS):
            raise InputError(NO_YEAR)
        findings.note("A brood with no year beside it takes the year above.", number)
        return above
    try:
        year = int(reader.number("year", text))
    except InputError:
        year = 0
    if not 1900 <= year <= 2200:
        raise InputError(f"{NO_YEAR} This one has {quoted(text)}.")
    return year


def _check_parts(
    number: int, line: list[YearCell], parts: set[YearColumn], findings: Findings
) -> None:
    """Note a row's blank parts, and refuse a tributary that has only its fish or its days.

    `parts` are the sheet's columns that are added up. A blank in one leaves that row's sum short.
    """
    given = parts & {cell.column for cell in line}
    fish, days = _tributaries(given)
    if fish != days and set.intersection(*_tributaries(parts)):  # the sheet has them in pairs
        name = min(fish ^ days)
        has, lacks = ("fish", "days") if name in fish else ("days", "fish")
        raise InputError(
            f"{name} {lacks}: it is blank, though the {has} are given. The catch rate needs "
            "both for each tributary, or neither. Write 0 for none."
        )
    if {column.name for column in parts - given} & {column.name for column in given}:
        findings.note("Where columns are added up, a blank one adds nothing.", number)


def _tributaries(parts: set[YearColumn]) -> list[set[str]]:
    """Return the tributaries that have a column of fish, and those that have one of days.

    Both "kelsall fish" and "kelsall survey days" belong to "kelsall".
    """
    return [
        {c.part.rpartition(" ")[0].removesuffix(" survey") for c in parts if c.name == name}
        for name in ("survey_fish", "survey_days")
    ]


def _figures(line: list[YearCell], year: int, reader: YearCellReader) -> dict[str, Any]:
    figures: dict[str, Any] = {}
    ages: dict[str, Any] = {}
    broods: dict[str, dict[str, Any]] = defaultdict(dict)
    for cell in (cell for cell in line if cell.column != YEAR):
        if cell.column == NO_HEADING:
            raise InputError(f"{cell.heading}: {quoted(cell.text)} is under no heading.")
        name = cell.column.name
        try:
            value = reader.value(name, cell.text, year)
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

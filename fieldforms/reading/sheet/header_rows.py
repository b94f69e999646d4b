"""Find the table in a sheet, below any titles, and split it into parts that each have a header."""

import re
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cache
from itertools import zip_longest

from fieldforms.reading.findings import Findings
from fieldforms.tables.grid import Grid

HEADER_SEARCH_ROWS = 200  # rows
FIGURE = re.compile(r"[-+<>]? ?\d")
UNIT = re.compile(
    r"[(\[].*[)\]]|[cmk]m|in|k?g|lbs?|h|hrs|years|°C|%|hh:?mm|y/n|m/f|[-=_]+", re.IGNORECASE
)
LABELLED = re.compile(r"([^\W\d][\w .#/]{0,30}):\s*(.*)", re.DOTALL)

HeadingMatcher = Callable[[str], Hashable]


@dataclass
class TablePart:
    """A header, with the numbers of the rows below it."""

    header_row: int  # 0 where there is no header
    headings: list[str]
    rows: list[int] = field(default_factory=list)


def find_table_parts(
    grid: Grid, recognise: HeadingMatcher, findings: Findings, *, first: int | None = None
) -> tuple[list[int], list[TablePart]]:
    """Return the numbers of the title rows above the first header, and the parts from there on.

    `recognise` returns the target of a heading, or None. `first` is the row of the first header, if
    the caller knows it.
    """
    recognise = cache(recognise)
    first = first or _first_header(grid, recognise) or _first_full_row(grid)
    if first is None:
        return [], [_without_header(grid, findings)]
    titles = _skip_blank_rows(grid, range(1, first), findings)
    parts: list[TablePart] = []
    number, needed = first, 0
    while number <= len(grid):
        row = grid[number - 1]
        if not any(row):
            findings.leave_out(number, "Blank", row)
        elif parts and not _is_later_header(row, grid[first - 1], needed, recognise):
            parts[-1].rows.append(number)
        else:
            headings, height = _read_header(grid, number, recognise)
            for repeated in range(number, number + height) if parts else ():
                findings.leave_out(repeated, "A header, printed again", grid[repeated - 1])
            parts.append(TablePart(number, headings))
            needed = needed or max(2, (header_score(row, recognise) + 1) // 2)
            number += height - 1
        number += 1
    return titles, parts


def header_score(headings: list[str], recognise: HeadingMatcher) -> int:
    """Return the number of distinct targets that a row's cells name."""
    return len({recognise(heading) for heading in headings if heading} - {None})


def has_numbers(row: list[str]) -> bool:
    """Return whether any cell begins with a number."""
    return any(map(FIGURE.match, row))


def labelled_values(row: list[str]) -> dict[str, str]:
    """Return the values that a title line states, by label.

    "Location: Kelsall River" may be in one cell or in two.
    """
    cells = [cell for cell in row if cell]
    stated = {}
    for cell, following in zip_longest(cells, cells[1:], fillvalue=""):
        if match := LABELLED.fullmatch(cell):
            stated[match[1]] = match[2] or ("" if LABELLED.fullmatch(following) else following)
    return {label: value for label, value in stated.items() if value}


def _count_figures(row: list[str], recognise: HeadingMatcher) -> int:
    """Count the cells that are numbers, apart from headings such as the age 1.3."""
    return sum(1 for cell in row if FIGURE.match(cell) and not recognise(cell))


def _first_header(grid: Grid, recognise: HeadingMatcher) -> int | None:
    """Return the number of the first row that scores at least half as well as the best."""
    scores = [
        0
        if labelled_values(row) and any(cell.endswith(":") for cell in row) and has_numbers(row)
        else header_score(row, recognise) - _count_figures(row, recognise) // 2
        for row in grid[:HEADER_SEARCH_ROWS]
    ]
    needed = max(min(2, max(map(len, grid))), (max(scores) + 1) // 2)
    number = next((n for n, each in enumerate(scores, start=1) if each >= needed), None)
    return number and top_of_header(grid, number, recognise)


def _first_full_row(grid: Grid) -> int | None:
    """Return the number of the first wide row, if it has only words and numbers follow it.

    This finds the header when few of its headings are known.
    """
    widths = [sum(map(bool, row)) for row in grid[:HEADER_SEARCH_ROWS]]
    number = next(n for n, width in enumerate(widths, start=1) if width >= max(widths) * 0.6)
    below = any(map(has_numbers, grid[number : number + 5]))
    return number if below and not has_numbers(grid[number - 1]) else None


def top_of_header(grid: Grid, number: int, recognise: HeadingMatcher) -> int:
    """Return the row on which a header begins, which is `number` or the row above.

    The upper of two header rows may say too little to be recognised by itself.
    """
    if number == 1:
        return number
    upper, lower = grid[number - 2], grid[number - 1]
    if sum(map(bool, upper)) < 2 or has_numbers(upper) or labelled_values(upper):
        return number
    joined = _join_header_rows(upper, lower, recognise)
    return number - (header_score(joined, recognise) > header_score(lower, recognise))


def _is_later_header(
    row: list[str], first: list[str], needed: int, recognise: HeadingMatcher
) -> bool:
    if row == first:
        return True
    for cell in row:
        if FIGURE.match(cell) and not recognise(cell):
            return False
    return header_score(row, recognise) >= max(needed, sum(map(bool, row)) / 2)


def _read_header(grid: Grid, number: int, recognise: HeadingMatcher) -> tuple[list[str], int]:
    """Return a header's headings, and its height of one row or two."""
    upper, lower = grid[number - 1], grid[number] if number < len(grid) else []
    filled = [cell for cell in lower if cell]
    joined = _join_header_rows(upper, lower, recognise)
    # A figure is a heading only with the word above it, as 1.3 under "Age".
    if not filled or any(
        re.search(r"\d", cell) and not (recognise(cell) and heading != cell and recognise(heading))
        for heading, cell in zip(joined, lower, strict=False)
    ):
        return upper, 1
    units = all(map(UNIT.fullmatch, filled))
    wordy = header_score(lower, recognise) >= max(2, len(filled) / 2)
    if units or wordy or header_score(joined, recognise) > header_score(upper, recognise):
        return joined, 2
    return upper, 1


def _join_header_rows(upper: list[str], lower: list[str], recognise: HeadingMatcher) -> list[str]:
    headings, group = [], ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        group = top or group  # a merged cell leaves blanks to its right
        both = f"{group} {bottom}".strip() if bottom else top
        if UNIT.fullmatch(bottom) and top:  # it qualifies the word above: "Length" over "cm"
            unit = bottom.strip("()[]-=_")
            headings.append(f"{top} ({unit})" if unit not in ("", "mm") else top)
            continue
        known = (heading for heading in (both, bottom, top) if heading and recognise(heading))
        headings.append(next(known, f"{top} {bottom}".strip()))
    return headings


def _without_header(grid: Grid, findings: Findings) -> TablePart:
    """Return the whole grid as one part, for a sheet in which no heading is known.

    A person must then say what each column is.
    """
    rows = _skip_blank_rows(grid, range(1, len(grid) + 1), findings)
    first = grid[rows[0] - 1]
    if len(rows) > 1 and not has_numbers(first):
        return TablePart(rows[0], first, rows[1:])
    return TablePart(0, [], rows)


def _skip_blank_rows(grid: Grid, numbers: range, findings: Findings) -> list[int]:
    """Return the numbers of the rows that are filled, and record the rest as left out."""
    for number in numbers:
        if not any(grid[number - 1]):
            findings.leave_out(number, "Blank", [])
    return [number for number in numbers if any(grid[number - 1])]

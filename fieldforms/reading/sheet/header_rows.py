"""Where the table is in a sheet: under titles, and cut into parts that each have a header."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from itertools import zip_longest

from fieldforms.reading.findings import Findings
from fieldforms.tables.grid import Grid

FIRST_HEADER_WITHIN = 200  # rows
FIGURE = re.compile(r"[-+<>]? ?\d")
UNIT = re.compile(
    r"[(\[].*[)\]]|[cmk]m|in|k?g|lbs?|h|hrs|years|°C|%|hh:?mm|y/n|m/f|[-=_]+", re.IGNORECASE
)
LABELLED = re.compile(r"([^\W\d][\w .#/]{0,30}):\s*(.*)", re.DOTALL)

Recognise = Callable[[str], str | None]


@dataclass
class TablePart:
    header_row: int  # 0 where there is no header
    headings: list[str]
    rows: list[int] = field(default_factory=list)


def find_table_parts(
    grid: Grid, recognise: Recognise, findings: Findings, *, first: int | None = None
) -> tuple[list[int], list[TablePart]]:
    """The numbers of the title rows above the first header, and the parts from there on.

    `first` is the row of that header, where the caller knows it.
    """
    recognise = cache(recognise)
    first = first or _first_header(grid, recognise) or _first_full_row(grid)
    if first is None:
        return [], [_without_header(grid, findings)]
    titles = _filled(grid, range(1, first), findings)
    parts: list[TablePart] = []
    number, needed = first, 0
    while number <= len(grid):
        row = grid[number - 1]
        if not any(row):
            findings.leave_out(number, "Blank", row)
        elif parts and not _is_later_header(row, grid[first - 1], needed, recognise):
            parts[-1].rows.append(number)
        else:
            headings, height = _header(grid, number, recognise)
            for repeated in range(number, number + height) if parts else ():
                findings.leave_out(repeated, "A header, printed again", grid[repeated - 1])
            parts.append(TablePart(number, headings))
            needed = needed or max(2, (score(row, recognise) + 1) // 2)
            number += height - 1
        number += 1
    return titles, parts


def score(headings: list[str], recognise: Recognise) -> int:
    return len({recognise(heading) for heading in headings if heading} - {None})


def has_figures(row: list[str]) -> bool:
    return any(map(FIGURE.match, row))


def labelled(row: list[str]) -> dict[str, str]:
    """What a title line states, as "Location: Kelsall River", in one cell or in two."""
    cells = [cell for cell in row if cell]
    stated = {}
    for cell, following in zip_longest(cells, cells[1:], fillvalue=""):
        if match := LABELLED.fullmatch(cell):
            stated[match[1]] = match[2] or ("" if LABELLED.fullmatch(following) else following)
    return {label: value for label, value in stated.items() if value}


def _figures(row: list[str], recognise: Recognise) -> int:
    """How many cells are figures. A heading may look like one, as the age 1.3 does."""
    return sum(1 for cell in row if FIGURE.match(cell) and not recognise(cell))


def _first_header(grid: Grid, recognise: Recognise) -> int | None:
    """The first row that names about as many columns as any near the top does."""
    scores = [
        0
        if labelled(row) and any(cell.endswith(":") for cell in row) and has_figures(row)
        else score(row, recognise) - _figures(row, recognise) // 2
        for row in grid[:FIRST_HEADER_WITHIN]
    ]
    needed = max(min(2, max(map(len, grid))), (max(scores) + 1) // 2)
    number = next((n for n, each in enumerate(scores, start=1) if each >= needed), None)
    return number and top_of_header(grid, number, recognise)


def _first_full_row(grid: Grid) -> int | None:
    """Where few headings are known, the header is the words that stand over the figures."""
    widths = [sum(map(bool, row)) for row in grid[:FIRST_HEADER_WITHIN]]
    number = next(n for n, width in enumerate(widths, start=1) if width >= max(widths) * 0.6)
    below = any(map(has_figures, grid[number : number + 5]))
    return number if below and not has_figures(grid[number - 1]) else None


def top_of_header(grid: Grid, number: int, recognise: Recognise) -> int:
    """The upper of two header rows may say too little to be known by itself."""
    if number == 1:
        return number
    upper, lower = grid[number - 2], grid[number - 1]
    could_be = sum(map(bool, upper)) > 1 and not has_figures(upper) and not labelled(upper)
    adds = could_be and score(_joined(upper, lower, recognise), recognise) > score(lower, recognise)
    return number - adds


def _is_later_header(row: list[str], first: list[str], needed: int, recognise: Recognise) -> bool:
    if row == first:
        return True
    for cell in row:
        if FIGURE.match(cell) and not recognise(cell):
            return False
    return score(row, recognise) >= max(needed, sum(map(bool, row)) / 2)


def _header(grid: Grid, number: int, recognise: Recognise) -> tuple[list[str], int]:
    """A header's headings, and whether it takes one row or two."""
    upper, lower = grid[number - 1], grid[number] if number < len(grid) else []
    filled = [cell for cell in lower if cell]
    joined = _joined(upper, lower, recognise)
    # A figure is a heading only with the word above it, as 1.3 under "Age".
    if not filled or any(
        re.search(r"\d", cell) and not (recognise(cell) and heading != cell and recognise(heading))
        for heading, cell in zip(joined, lower, strict=False)
    ):
        return upper, 1
    units = all(map(UNIT.fullmatch, filled))
    wordy = score(lower, recognise) >= max(2, len(filled) / 2)
    if units or wordy or score(joined, recognise) > score(upper, recognise):
        return joined, 2
    return upper, 1


def _joined(upper: list[str], lower: list[str], recognise: Recognise) -> list[str]:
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
    """No heading is known, so a person must say what each column is."""
    rows = _filled(grid, range(1, len(grid) + 1), findings)
    first = grid[rows[0] - 1]
    if len(rows) > 1 and not has_figures(first):
        return TablePart(rows[0], first, rows[1:])
    return TablePart(0, [], rows)


def _filled(grid: Grid, numbers: range, findings: Findings) -> list[int]:
    for number in numbers:
        if not any(grid[number - 1]):
            findings.leave_out(number, "Blank", [])
    return [number for number in numbers if any(grid[number - 1])]

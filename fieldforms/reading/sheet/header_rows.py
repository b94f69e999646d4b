"""Find the table in a sheet, below any titles, and split it into parts that each have a header."""

import re
import unicodedata
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import zip_longest

from fieldforms.reading.cells.dates import parse_written_date
from fieldforms.reading.findings import Findings
from fieldforms.tables.grid import Grid

HEADER_SEARCH_ROWS = 200
MIN_HEADINGS_WITH_GAP = 3  # fewer may be values that echo their headings, as "marked" may
ANY_YEAR = 2000  # for telling whether a text is a date at all
FIGURE = re.compile(r"[-+<>]? ?\d")
NUMBER = re.compile(r"[-+<>]? ?\d(?!\d*[ _]?[^\W\d_]{2})")  # but not "2nd tag" or "2024 tag"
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
    first = first or _first_header(grid, recognise) or _first_full_row(grid) or _top_row(grid)
    filled = []
    for number, row in enumerate(grid, start=1):
        if any(row):
            filled.append(number)
        else:
            findings.leave_out(number, "Blank", row)
    if first is None:  # a person must say what each column is
        return [], [TablePart(0, [], filled)]
    headers = [grid[first - 1]]  # the top row of each distinct header so far
    needed = max(2, (header_score(headers[0], recognise) + 1) // 2)
    titles: list[int] = []
    parts: list[TablePart] = []
    header_end = 0
    for number in filled:
        if number < first:
            titles.append(number)
        elif number == first or (
            number >= header_end and _is_later_header(grid, number, headers, needed, recognise)
        ):
            headings, height = _read_header(grid, number, recognise)
            header_end = number + height
            for repeated in range(number, header_end) if parts else ():
                findings.leave_out(repeated, "A header, printed again", grid[repeated - 1])
            parts.append(TablePart(number, headings))
            if grid[number - 1] not in headers:
                headers.append(grid[number - 1])
        elif number >= header_end:
            parts[-1].rows.append(number)
    _unify_headings(grid, parts, recognise)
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
    return sum(not recognise(cell) for cell in filter(FIGURE.match, row))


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
    if number is None:
        return None
    number = top_of_header(grid, number, recognise)
    # A later printing may be the first to score, by having one more column that is known.
    for earlier in range(1, number - 1):
        if _repeats(grid[earlier - 1], grid[number - 1]) and any(
            map(has_numbers, grid[earlier : number - 1])
        ):
            return earlier
    return number


def _first_full_row(grid: Grid) -> int | None:
    """Return the number of the first wide row, if it has only words and numbers follow it.

    This finds the header when few of its headings are known.
    """
    widths = [sum(map(bool, row)) for row in grid[:HEADER_SEARCH_ROWS]]
    number = next(n for n, width in enumerate(widths, start=1) if width >= max(widths) * 0.6)
    below = any(map(has_numbers, grid[number : number + 5]))
    return number if below and not has_numbers(grid[number - 1]) else None


def _top_row(grid: Grid) -> int | None:
    """Return the number of the first filled row, if it has only words and is not the only one."""
    first, *others = (number for number, row in enumerate(grid, start=1) if any(row))
    return first if others and not has_numbers(grid[first - 1]) else None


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


@lru_cache(maxsize=4096)
def _plain(cell: str) -> str:
    """Return a cell's letters and digits, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", cell).casefold())


def _repeats(row: list[str], header: list[str]) -> bool:
    """Return whether a row has a header's words, perhaps with a few columns more or fewer."""
    ours, theirs = ({_plain(cell) for cell in cells} - {""} for cells in (row, header))
    if all(map(str.isdigit, ours & theirs)):
        return False  # data may have the same numbers
    if len(ours) == 1:  # one word is as likely a title or a value, unless it is in the same place
        return all(_plain(a) == _plain(b) for a, b in zip_longest(row, header, fillvalue=""))
    nested = ours <= theirs or ours >= theirs
    return nested and len(ours ^ theirs) <= max(1, len(ours & theirs) // 2)


def _is_later_header(
    grid: Grid, number: int, headers: list[list[str]], needed: int, recognise: HeadingMatcher
) -> bool:
    """Return whether a row repeats one of the earlier `headers`, or has `needed` known headings."""
    row = grid[number - 1]
    if row in headers:
        return True
    for cell in filter(NUMBER.match, row):  # this settles nearly every row of data, and quickly
        if not recognise(cell) and cell not in headers[0]:
            return False
    repeated = any(_repeats(row, header) for header in headers)
    if not repeated and (
        header_score(row, recognise) < max(needed, sum(map(bool, row)) / 2)
        or _has_values(grid, number, recognise)
    ):
        return False
    return not all(_is_sparse_data(grid, number, header, recognise) for header in headers)


def _has_values(grid: Grid, number: int, recognise: HeadingMatcher) -> bool:
    """Return whether a row has a number, a date, or the same word as the data above or below it."""
    row = grid[number - 1]
    unknown = [cell for cell in row if cell and not recognise(cell)]
    if has_numbers(unknown) or any(parse_written_date(cell, ANY_YEAR) for cell in unknown):
        return True
    neighbours = (each for each in grid[number - 2 : number + 1] if _count_figures(each, recognise))
    return any(a and a == b for each in neighbours for a, b in zip(row, each, strict=False))


def _is_sparse_data(grid: Grid, number: int, header: list[str], recognise: HeadingMatcher) -> bool:
    """Return whether a row only looks like a header because its few values are also headings.

    One is ",,marked,recap" under "date,site,marked,recap". A header with fewer columns would close
    the gap, and would leave no value of the next row without a heading.
    """
    row, below = grid[number - 1], grid[number] if number < len(grid) else []
    pairs = list(zip_longest(map(_plain, row), map(_plain, header), fillvalue=""))
    echoes = all(cell in ("", heading) for cell, heading in pairs)
    width = max(len(_trimmed(row)), len(_trimmed(below)) if echoes else 0)
    gap = any(heading and not cell for cell, heading in pairs[:width])
    headings = {heading for _, heading in pairs if heading and not heading.isdigit()}
    matches = [cell == heading for cell, heading in pairs if cell in headings]
    sparse = gap and all(matches) and len(matches) < MIN_HEADINGS_WITH_GAP
    return sparse and _read_header(grid, number, recognise)[1] == 1


def _trimmed(row: list[str]) -> list[str]:
    """Return a row without its trailing blank cells."""
    return row[: max((n for n, cell in enumerate(row, start=1) if cell), default=0)]


def _unify_headings(grid: Grid, parts: list[TablePart], recognise: HeadingMatcher) -> None:
    """Give a repeated header the headings of its first printing, so that both are read alike."""
    first_printed: dict[Hashable, list[str]] = {}
    for part in parts:
        # Punctuation may change the meaning, as in "Age 1.3 (%)", so the target must agree too.
        key = tuple((_plain(cell) or cell, recognise(cell)) for cell in _trimmed(part.headings))
        earlier = first_printed.setdefault(key, part.headings)
        # Trailing blanks do matter to a row that reaches them: without them it has too many cells.
        narrow, wide = sorted((len(earlier), len(part.headings)))
        if narrow == wide or not any(any(grid[n - 1][narrow:]) for n in part.rows):
            part.headings = earlier


def _read_header(grid: Grid, number: int, recognise: HeadingMatcher) -> tuple[list[str], int]:
    """Return a header's headings, and its height of one row or two."""
    upper, lower = grid[number - 1], grid[number] if number < len(grid) else []
    spans = len(set(upper) - {""}) < sum(map(bool, upper))  # a word stands over several columns
    if lower == upper or (_repeats(lower, upper) and not spans):
        return upper, 1  # a page with no rows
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

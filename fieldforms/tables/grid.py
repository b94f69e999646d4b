"""Parse a file's bytes into a grid of text cells, whatever program wrote it.

Row `n` of a grid, counted from 1, is row `n` in a spreadsheet. Cells are stripped, and rows may
differ in length.
"""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import islice

from fieldforms.errors import InputError
from fieldforms.tables import limits
from fieldforms.tables.workbooks import is_workbook, read_workbook

Grid = list[list[str]]

SEPARATORS = "\t;,|"
# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Text that a spreadsheet would run as a formula (CSV injection). We escape it with an apostrophe.
FORMULA = re.compile(r"'*[-=+@]")


def unescape_formula(text: str) -> str:
    """Remove the apostrophe that keeps a spreadsheet from running a text as a formula."""
    return text[1:] if text.startswith("'") and FORMULA.match(text) else text


def read_sheets(content: bytes, name: str) -> dict[str, Grid]:
    """Return each sheet that holds anything, by name.

    A text file is one sheet, named "". `name` is the file's, for error messages.
    """
    sheets = read_workbook(content, name) if is_workbook(content) else {"": _parse(content, name)}
    return {title: grid for title, grid in sheets.items() if any(map(any, grid))}


def read_grid(content: bytes, name: str) -> Grid:
    """Return the grid of a text file, or of a workbook's first sheet that holds anything."""
    return next(iter(read_sheets(content, name).values()), [])


def decode(content: bytes, name: str) -> str:
    """Decode a text file by its byte-order mark, or else as UTF-8, or else as Windows-1252.

    UTF-16 with no mark is recognised by its zero bytes.
    """
    encoding = next((e for mark, e in BYTE_ORDER_MARKS.items() if content.startswith(mark)), None)
    start = content[:400]
    if not encoding and start.count(0) > len(start) / 3:
        encoding = "utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{name} is damaged or cut short. Save it again.") from None
        # Byte by byte, since a file that two programs added to may be in both.
        text = re.sub("[\udc80-\udcff]", _windows_1252, content.decode(errors="surrogateescape"))
    # Files joined end to end each bring a mark, which would hide a quote that opens the line.
    text = text.lstrip("\ufeff").replace("\n\ufeff", "\n").replace("\r\ufeff", "\r")
    text = text.rstrip("\x1a\0")
    if "\0" in text or text.startswith(("%PDF", "{\\rtf")):
        raise InputError(f"{name} is not a table. Save it as CSV, TSV, XLSX or XLS.")
    return text


def encoding_note(content: bytes) -> str | None:
    """Return a note if the file is assumed to be Windows-1252, since it cannot say so itself."""
    if is_workbook(content) or content.startswith(tuple(BYTE_ORDER_MARKS)) or 0 in content[:400]:
        return None
    try:
        content.decode()
    except UnicodeDecodeError:
        return "It is not UTF-8, and is read as Windows-1252. Check its accents."
    return None


def _windows_1252(byte: re.Match[str]) -> str:
    return byte[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def _parse(content: bytes, name: str) -> Grid:
    """Parse a delimited text file, by the separator that it declares or that fits it best."""
    text = decode(content, name)
    if '"' not in text:  # then every line is a row, and they can be counted at once
        limits.check_shape(name, rows=max(text.count("\n"), text.count("\r")))
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(SEPARATORS, key=lambda each: _separator_score(text[:50_000], each))
    try:
        return _build_grid(_rows(text, separator), separator, name)
    except _OpenQuoteError as error:
        if separator == "\t":  # such files seldom quote, so it is an inch or ditto mark
            lines = io.StringIO(text, newline="")
            return _build_grid((line.split("\t") for line in lines), separator, name)
        raise InputError(
            f"{name}, row {error.args[0]}: a quotation mark opens here and swallows the rows "
            "below. Close it or remove it."
        ) from None


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _separator_score(sample: str, separator: str) -> int:
    """Score a separator by how many lines it splits, and how consistently."""
    widths = Counter(len(row) for row in islice(_rows(sample, separator), 200) if len(row) > 1)
    return widths.total() + max(widths.values()) + min(max(widths), 10) if widths else 0


class _OpenQuoteError(Exception):
    pass


def _clean_cell(written: str) -> str:
    cell = written.strip()
    if cell.startswith('="') and re.fullmatch(r'="[^"]*"', cell):
        return cell[2:-1]  # how some programs keep Excel off a leading zero
    return unescape_formula(cell)


def _build_grid(rows: Iterator[list[str]], separator: str, name: str) -> Grid:
    grid: Grid = []
    clean = cache(_clean_cell)  # each distinct cell is cleaned once, and equal cells share memory
    widest, hand_made = 0, True
    try:
        for row in rows:
            widest = max(widest, len(row))
            # A table with ids was written by a program, which closes its quotes.
            if len(grid) == 1:
                hand_made = "id" not in grid[0]
            if hand_made and _swallows_rows(row, separator, widest):
                raise _OpenQuoteError(len(grid) + 1)
            grid.append(list(map(clean, row)))
            if len(grid) > limits.MAX_ROWS or len(row) > limits.MAX_COLUMNS:
                limits.check_shape(name, rows=len(grid), columns=len(row))
    except csv.Error:  # a cell of more than 128 kB
        raise _OpenQuoteError(len(grid) + 1) from None
    return grid


def _swallows_rows(row: list[str], separator: str, widest: int) -> bool:
    """Return whether a quote was left open, so that a cell has taken in the rows below.

    Such a cell runs over line ends, and holds about a row's worth of separators.
    """
    joined = "".join(row)
    if "\n" not in joined and "\r" not in joined:
        return False
    broken = (cell for cell in row if "\n" in cell or "\r" in cell)
    return any(cell.count(separator) >= max(widest - 1, 2) for cell in broken)

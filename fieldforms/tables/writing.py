"""Write tables as CSV and XLSX, so that text stays text and numbers stay numbers."""

import csv
import datetime as dt
import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import IO, Any

import xlsxwriter

from fieldforms.columns import NOT_EXAMINED, Cells
from fieldforms.models import Row, Season
from fieldforms.tables.grid import FORMULA


@dataclass(frozen=True)
class Field:
    """A column of a table that is written to a file."""

    name: str
    kind: str = "text"  # a column's kind, or "boolean", "datetime" or "json"
    about: str = ""


@dataclass(frozen=True)
class FileTable:
    """A table to write to a file."""

    name: str
    title: str
    fields: Sequence[Field]
    rows: Callable[[], Iterable[Cells]]  # called for each reading, so that no table is held whole


def form_table(form: type[Row], season: Season) -> FileTable:
    """Return a form's live rows as a table to write.

    The id column lets an edited copy be read back as the same rows.
    """
    columns = form.under(season.protocol).columns
    fields = [Field(name, column.kind) for name, column in columns.items()]
    row_id = Field("id", about="Identifies the row, here and in the history.")
    return FileTable(form.table, form.title, [*fields, row_id], form.of(season).live().cells)


def write_csv(table: FileTable, file: IO[bytes], *, for_excel: bool = False) -> None:
    """Write a table as UTF-8 CSV, with a byte-order mark if it is `for_excel`.

    Excel reads UTF-8 only after that mark, which other programs trip over.
    """
    text = io.TextIOWrapper(file, "utf-8-sig" if for_excel else "utf-8", newline="")
    names = [field.name for field in table.fields]
    writer = csv.writer(text)
    writer.writerow(names)
    writer.writerows([_csv_value(row.get(name)) for name in names] for row in table.rows())
    text.detach()


def _csv_value(cell: object) -> object:
    if isinstance(cell, str):
        return f"'{cell}" if cell[:1] in "'=+-@" and FORMULA.match(cell) else cell
    return str(cell).lower() if isinstance(cell, bool) else cell


def write_workbook(tables: Iterable[FileTable], file: IO[bytes]) -> None:
    """Write an XLSX workbook with a sheet for each table."""
    with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as workbook:
        styles = {
            "heading": workbook.add_format({"bold": True, "bottom": 1}),
            "date": workbook.add_format({"num_format": "yyyy-mm-dd"}),
            # Formatted as text, a cell stays text when someone edits it.
            "text": workbook.add_format({"num_format": "@"}),
        }
        for table in tables:
            _write_sheet(table, workbook.add_worksheet(table.name[:31]), styles)


def _write_sheet(table: FileTable, sheet: Any, styles: dict[str, Any]) -> None:
    for index, field in enumerate(table.fields):
        width = {"comment": 40, "text": 60, "site": 18, "gear": 14, "id": 37}.get(field.name, 11)
        numeric = field.kind in ("integer", "number", "boolean", "card")
        style = None if numeric else styles.get(field.kind, styles["text"])
        sheet.set_column(index, index, max(width, len(field.name) + 3), style)
        sheet.write_string(0, index, field.name, styles["heading"])
    sheet.freeze_panes(1, 0)
    number = 0
    for number, row in enumerate(table.rows(), start=1):
        for index, field in enumerate(table.fields):
            if (cell := row.get(field.name)) is None:
                continue
            if not isinstance(cell, str):
                sheet.write(number, index, cell)
            elif field.kind == "date" and cell != NOT_EXAMINED and cell >= "1900-03":
                sheet.write_datetime(number, index, dt.date.fromisoformat(cell), styles["date"])
            elif re.fullmatch("<r>.*</r>", cell, re.DOTALL):  # the writer would take it for markup
                sheet.write_rich_string(number, index, cell[0], cell[1], cell[2:])
            else:
                sheet.write_string(number, index, cell)
    sheet.autofilter(0, 0, number, len(table.fields) - 1)

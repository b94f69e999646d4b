"""Read XLSX, XLS and ODS workbooks as text."""

import datetime as dt
import io
import re
import zipfile
import zlib
from functools import lru_cache

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum

from fieldforms.errors import InputError
from fieldforms.tables import limits

ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)
ERROR_CELL = b' t="e"'
FILLED_CELL = re.compile(rb'[<:]c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*+(?<!/)>')


def is_workbook(content: bytes) -> bool:
    return content.startswith((ZIP, COMPOUND_FILE))


def read_workbook(content: bytes, name: str) -> dict[str, list[list[str]]]:
    """Return each worksheet's grid by its title, or raise InputError."""
    try:
        if content.startswith(ZIP) and _scan_workbook(content, name):
            content = _with_errors_as_text(content)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        titles = [s.name for s in workbook.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        return {title: _read_sheet(workbook, title, name) for title in titles}
    except PasswordError:
        raise InputError(f"{name} is locked with a password. Save a copy without one.") from None
    except (CalamineError, ValueError, OSError, *ZIP_ERRORS):
        raise InputError(
            f"{name} is not a workbook, or it is damaged. Save it again as XLSX or CSV."
        ) from None


def _scan_workbook(content: bytes, name: str) -> bool:
    """Check a zipped workbook's size, and return whether any cell holds an error such as #REF!.

    This refuses what would not fit in memory, before calamine tries to make room for it.
    """
    has_errors = False
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        limits.check_unpacked(name, sum(member.file_size for member in packed.infolist()))
        for member in packed.namelist():
            if "worksheets/" not in member:
                continue
            rows, columns, tail = 0, 0, b""
            with packed.open(member) as sheet:
                while chunk := sheet.read(limits.MEGABYTE):
                    if cells := FILLED_CELL.findall(tail + chunk):
                        letters, numbers = map(set, zip(*cells, strict=True))
                        rows = max(rows, *map(int, numbers))
                        columns = max(columns, *map(_column_number, letters))
                        limits.check_shape(name, rows=rows, columns=columns)
                    has_errors |= ERROR_CELL in tail + chunk
                    tail = chunk[-200:]
    return has_errors


def _with_errors_as_text(content: bytes) -> bytes:
    """Return a copy of the workbook in which error cells are text.

    Calamine reads an error as a blank, which would silently lose a length or a tag.
    """
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
        for member in old.namelist():
            part = old.read(member)
            if "worksheets/" in member:
                part = part.replace(ERROR_CELL, b' t="str"')
            new.writestr(member, part, zipfile.ZIP_DEFLATED, compresslevel=1)
    return file.getvalue()


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _read_sheet(workbook: CalamineWorkbook, title: str, name: str) -> list[list[str]]:
    sheet = workbook.get_sheet_by_name(title)
    if sheet.start is None or sheet.end is None:
        return []
    limits.check_shape(name, rows=sheet.end[0] + 1, columns=sheet.end[1] + 1)
    margin = [""] * sheet.start[1]  # the reader gives the blank rows above, but not these
    return [margin + [_cell_text(cell) for cell in row] for row in sheet.iter_rows()]


@lru_cache(maxsize=4096, typed=True)
def _cell_text(cell: object) -> str:
    match cell:
        case float():
            return f"{cell:.15g}"  # a spreadsheet's own precision
        case dt.datetime():
            moment = cell + dt.timedelta(milliseconds=500)
            return f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
        case dt.time():
            return _cell_text(
                dt.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second)
            )
        case dt.timedelta():
            minutes = int(cell.total_seconds() + 1) // 60
            return f"{minutes // 60:02}:{minutes % 60:02}"
    return str(cell).strip()

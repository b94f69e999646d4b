"""Limits on how much is read from one file, each far above any real season."""

from fieldforms.errors import InputError

MEGABYTE = 2**20
MAX_UPLOAD_BYTES = 50 * MEGABYTE
MAX_ROWS = 500_000
MAX_COLUMNS = 500
MAX_CELLS = 20_000_000  # a workbook's sheet is held as a full rectangle, blanks and all
MAX_UNPACKED_BYTES = 1024 * MEGABYTE


def check_upload(name: str, size: int) -> None:
    if size > MAX_UPLOAD_BYTES:
        raise InputError(
            f"{name} is larger than {MAX_UPLOAD_BYTES // MEGABYTE} MB, the most that is taken. "
            "Split it into smaller files."
        )


def check_unpacked(name: str, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{name} unpacks to more than {MAX_UNPACKED_BYTES // MEGABYTE:,} MB, the most that is "
            "read."
        )


def check_shape(name: str, *, rows: int, columns: int = 0) -> None:
    if rows > MAX_ROWS + 1:  # and a header
        raise InputError(
            f"{name} has more than {MAX_ROWS:,} rows, the most that is read. "
            "Split it into smaller files."
        )
    if columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise InputError(
            f"{name} reaches to row {rows:,} and column {columns:,}, which is more than is read. "
            "Delete the stray cells beyond the table."
        )

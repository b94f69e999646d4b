"""How much is read from one file. Each bound is far above any real season."""

from fieldforms.errors import InputError

MEGABYTE = 2**20
LARGEST_UPLOAD = 50 * MEGABYTE
MOST_ROWS = 500_000
MOST_COLUMNS = 500
MOST_CELLS = 20_000_000  # a workbook's sheet is held as a full rectangle, blanks and all
LARGEST_UNPACKED = 1024 * MEGABYTE


def check_upload(name: str, size: int) -> None:
    if size > LARGEST_UPLOAD:
        raise InputError(
            f"{name} is larger than {LARGEST_UPLOAD // MEGABYTE} MB, the most that is taken. "
            "Split it into smaller files."
        )


def check_unpacked(name: str, size: int) -> None:
    if size > LARGEST_UNPACKED:
        raise InputError(
            f"{name} unpacks to more than {LARGEST_UNPACKED // MEGABYTE:,} MB, the most that is "
            "read."
        )


def check_shape(name: str, *, rows: int, columns: int = 0) -> None:
    if rows > MOST_ROWS + 1:  # and a header
        raise InputError(
            f"{name} has more than {MOST_ROWS:,} rows, the most that is read. "
            "Split it into smaller files."
        )
    if columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"{name} reaches to row {rows:,} and column {columns:,}, which is more than is read. "
            "Delete the stray cells beyond the table."
        )

import datetime as dt
import io
import subprocess
import zipfile

import pytest
import xlsxwriter

from fieldforms.errors import InputError
from fieldforms.tables import limits
from fieldforms.tables.grid import read_grid
from tests.fieldforms.reading.sheets import workbook
from tests.needs import needs_libreoffice

GRID = [["date", "site", "comment"], ["8-Jul", "Río Añil", "7,5 km; “bright”"]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    ("separator", "end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r"), ("|", "\n")]
)
def test_any_encoding_separator_and_line_end_gives_the_same_cells(encoding, separator, end):
    text = "".join(
        separator.join(f'"{c}"' if separator in c else c for c in row) + end for row in GRID
    )
    assert read_grid(text.encode(encoding), "f") == GRID


def test_decimal_commas_are_not_taken_for_separators():
    assert read_grid(b"km;hours\n7,5;6,1\n8,5;6,2\n", "f")[1] == ["7,5", "6,1"]


def test_a_workbook_gives_its_cells_as_text_in_their_own_rows():
    content = workbook(Fish=[[], [None, "0042", 815, 1.3, dt.date(2005, 7, 8)]])
    assert read_grid(content, "f")[1] == ["", "0042", "815", "1.3", "2005-07-08"]


@needs_libreoffice
def test_an_old_excel_file_is_read(tmp_path):
    (tmp_path / "fish.xlsx").write_bytes(workbook(Fish=[["Río", 815, dt.date(2005, 7, 8)]]))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xls", "fish.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert read_grid((tmp_path / "fish.xls").read_bytes(), "f") == [["Río", "815", "2005-07-08"]]


def test_a_formula_that_failed_is_not_taken_for_a_blank():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        book.add_worksheet().write_formula("A1", "=#REF!", None, "#REF!")
    assert read_grid(file.getvalue(), "f") == [["#REF!"]]


def test_an_open_quote_is_not_allowed_to_swallow_fish():
    with pytest.raises(InputError, match=r"fish\.csv, row 2: a quotation mark"):
        read_grid(b'date,sex,comment\n8-Jul,M,"big\n9-Jul,F,\n9-Jul,M,\n', "fish.csv")


def test_ditto_marks_in_pasted_cells_stay_in_their_rows():
    grid = read_grid(b'date\tsex\tlength\n8-Jul\tM\t800\n"\tF\t810\n"\tM\t820\n', "f")
    assert [row[2] for row in grid] == ["length", "800", "810", "820"]


@pytest.mark.parametrize(
    "content", [b"%PDF-1.7 fish", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9, b"PK\x03\x04cut"]
)
def test_what_is_no_table_is_refused_by_name(content):
    with pytest.raises(InputError, match=r"scan\.bin is not a"):
        read_grid(content, "scan.bin")


def test_too_many_rows_are_refused():
    with pytest.raises(InputError, match="more than 500,000 rows"):
        read_grid(b"a,b\n" * 500_002, "f")


def test_a_stray_cell_far_from_the_table_is_refused_before_room_is_made_for_it():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "date")
        sheet.write("XFD400000", "x")
    with pytest.raises(InputError, match="stray cells"):
        read_grid(file.getvalue(), "f")


def test_a_workbook_that_unpacks_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MEGABYTE)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr("xl/sharedStrings.xml", " " * 2 * limits.MEGABYTE)
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        read_grid(file.getvalue(), "f")

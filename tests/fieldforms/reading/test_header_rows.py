"""A header that is printed again, as when files are joined, and data that resembles one."""

import pytest

from fieldforms.reading.findings import Findings
from fieldforms.reading.sheet.header_rows import find_table_parts
from fieldforms.tables.grid import read_grid
from tests.fieldforms.reading.sheets import rows

HEADER, FISH = "Fish #,Northing,Easting,Length,Applied Tag#", "1,61.2,-149.5,570,5201"
SAME_COLUMNS = [
    HEADER,
    f"{HEADER},,,",
    HEADER.upper(),
    "Fish#,  Northing,Easting ,Length,AppliedTag #",
    "Fish,Northing:,Easting.,Length,Applied_Tag",
    f"\ufeff{HEADER}",
    '\ufeff"Fish #","Northing","Easting","Length","Applied Tag#"',
]
KNOWN = pytest.mark.parametrize("known", ["", "length", "length easting", "length northing crew"])


def split(*lines, known=""):
    """The parts of a sheet, for a reader that knows only the headings in `known`."""
    grid = read_grid("\n".join(lines).encode(), "sheet.csv")
    targets = {word: word for word in known.split()}
    return find_table_parts(grid, lambda text: targets.get(text.lower().strip(".:")), Findings())[1]


def layout(*lines, known=""):
    return {part.header_row: part.rows for part in split(*lines, known=known)}


@KNOWN
@pytest.mark.parametrize("again", SAME_COLUMNS)
def test_a_header_typed_another_way_has_the_same_headings(again, known):
    first, second = split(f"{HEADER},", FISH, again, FISH, known=known)
    assert (first.rows, second.rows) == ([2], [4])
    assert second.headings == first.headings


@KNOWN
@pytest.mark.parametrize(
    "again",
    [
        f"{HEADER},Crew",
        f"{HEADER},2nd tag",
        f"Crew,{HEADER}",
        "Fish #,Easting,Length,Applied Tag#",
        "Northing,Easting,Length,Applied Tag#",
        "Fish #,Northing,Easting,Length",
    ],
)
def test_a_header_with_a_column_more_or_fewer_keeps_its_own_columns(again, known):
    first, second = split(HEADER, FISH, again, FISH, known=known)
    assert (first.rows, second.rows) == ([2], [4])
    assert second.headings == again.split(",")


def test_rows_above_a_better_known_header_are_not_titles():
    assert layout(HEADER, FISH, f"{HEADER},Crew", FISH, known="length crew") == {1: [2], 3: [4]}


def test_a_header_is_repeated_in_a_sheet_with_no_numbers():
    assert layout("Who,Where", "Ann,Weir", "WHO,WHERE,", "Bo,Weir") == {1: [2], 3: [4]}


def test_a_page_with_no_rows_is_not_half_of_a_header():
    parts = split(HEADER, HEADER, FISH, known="length northing easting")
    assert [part.headings for part in parts] == [HEADER.split(",")] * 2


def test_punctuation_that_changes_a_headings_meaning_is_kept():
    parts = split("Year,Length", "2001,5", "Year,Length (%)", "2002,5", known="year length")
    assert parts[1].headings == ["Year", "Length (%)"]


def test_trailing_blanks_of_the_first_header_do_not_hide_a_cell_too_many():
    assert len(split(f"{HEADER},,", FISH, HEADER, f"{FISH},7")[1].headings) == 5


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("date,site,marked,recap", ",,marked,recap"),
        ("date,marked,recap", ",marked,recap"),
        ("marked,recap,length", "marked,recap,"),
        ("marked,recap,length", "marked,recap,815"),
        ("date,site,sex,fate", ",Creek,M,recap"),
        ("date,site,sex,fate", "Jul 8,Creek,M,recap"),
        ("date,site,comment", ",,comment"),
        ("date,site,marked,1,2,3", ",,,1,2,3"),
    ],
)
def test_data_whose_values_are_also_headings_is_data(header, row):
    known = "date site creek marked recap"
    assert layout(header, "8-Jul,5,6", row, "9-Jul,5,6", known=known) == {1: [2, 3, 4]}


def test_data_with_no_number_is_known_by_the_words_it_shares_with_its_neighbours():
    lines = "site,sex,fate,length", "Creek,F,tagged,815", "Creek,M,recap,"
    assert layout(*lines, known="site sex creek recap") == {1: [2, 3]}


@pytest.mark.parametrize("again", ["Date,Site,Length,A,B,C,D,E,", "DATE,SITE,LENGTH,A,B,C,D,E,F"])
def test_joined_files_are_read_with_no_question(again):
    text = f"Date,Site,Length,A,B,C,D,E,,,\n8-Jul,Gillnet,815\n\ufeff{again}\n9-Jul,Gillnet,790\n"
    assert [row["length_mm"] for row in rows(text)] == [815, 790]

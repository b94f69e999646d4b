"""A form's rows in several files, and the summary that a load prints."""

import shutil
from io import StringIO

import pytest
from django.core.management import call_command

from fieldforms.errors import InputError
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from tests.cast import stored
from tests.fieldforms.reading.folders import CASES, counts, paste, read_pasting
from tests.fieldforms.reading.sheets import workbook

RIGHT = {"all": [14, 20, 5]}  # as the case's expected.json has it


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(CASES / "two-crews-one-stream", tmp_path / "alder")


def reaches(folder):
    return sorted((folder / "spawning_ground").iterdir())


def test_a_crews_file_that_comes_later_adds_its_fish_and_changes_none(folder, db):
    late = reaches(folder)[1].rename(folder.parent / "late.csv")
    first = stored(load_season(read_folder(folder))[0])
    late.rename(folder / "spawning_ground" / "reach-b.csv")
    season, added = load_season(read_folder(folder))
    assert (added, stored(season)[:10]) == (10, first)


def test_an_answer_may_be_for_one_file(folder):
    for reach in reaches(folder):
        reach.write_text(reach.read_text().replace("Birch Creek,", "").replace("site,", ""))
    block = '[[import]]\ntable = "spawning_ground"\n'
    paste(folder, f'{block}file = "spawning_ground/reach-b.csv"\nlacks.site = "Lower"')
    paste(folder, f'{block}lacks.site = "Upper"')
    assert [fish["site"] for fish in read_folder(folder).tables["spawning_ground"]] == [
        "Upper"
    ] * 10 + ["Lower"] * 10
    paste(folder, f'{block}file = "reach-c.csv"\nlacks.site = "Lower"')
    with pytest.raises(InputError, match=r'has no file "reach-c\.csv"'):
        read_folder(folder)


def test_the_sheets_of_a_workbook_are_all_read_once_that_is_said(folder):
    sheets = {
        r.stem: [line.split(",") for line in r.read_text().splitlines()] for r in reaches(folder)
    }
    shutil.rmtree(folder / "spawning_ground")
    (folder / "spawning_ground.xlsx").write_bytes(workbook(Notes=[["Read me"]], **sheets))
    assert counts(read_pasting(folder, "(all)")[0]) == RIGHT


def test_raw_sheets_beside_the_file_that_joins_them_are_not_counted_again(folder):
    first, second = (reach.read_text() for reach in reaches(folder))
    (folder / "spawning_ground.csv").write_text(first + second.partition("\n")[2])
    read = read_folder(folder)
    assert (counts(read), len(read.summary)) == (RIGHT, 2)


def test_a_load_gives_the_counts_and_then_the_unread_columns_with_few_values(folder, db):
    header, *lines = (folder / "captures.csv").read_text().splitlines()
    lines = [f"{line},{'bad' if n < 2 else 'fine'},V{n}" for n, line in enumerate(lines)]
    (folder / "captures.csv").write_text("\n".join([f"{header},Q4,Vial", *lines]))
    printed = StringIO()
    call_command("load", folder, stdout=printed, stderr=printed)
    assert printed.getvalue().splitlines()[1:] == [
        "all: 14 marked, 20 inspected, 5 recaptured.",
        'captures.csv: "Q4" is not read. It holds fine (12), bad (2).',
    ]
    call_command("load", folder, "--details", stdout=printed, stderr=printed)
    assert 'kept in the comment: "Q4", "Vial"' in printed.getvalue()


def test_a_file_that_has_grown_from_another_gets_a_warning(folder):
    first, second = reaches(folder)
    second.write_text(first.read_text() + second.read_text().partition("\n")[2])
    assert any(
        "repeat the fish of spawning_ground/reach-a" in n for n in read_folder(folder).summary
    )


def test_a_raw_sheet_with_other_columns_or_a_file_of_no_fish_is_not_read_beside_the_forms(folder):
    first, second = reaches(folder)
    (folder / "spawning_ground.csv").write_text(
        first.read_text() + second.read_text().partition("\n")[2]
    )
    first.write_text(first.read_text().replace("\n", ",x\n"))
    second.write_text("Waypoint,Lat,Long\n1,61.2,-149.5\n2,61.3,-149.6\n")
    assert counts(read_folder(folder)) == RIGHT


def test_an_answer_for_a_value_that_no_row_has_is_reported(folder):
    paste(folder, '[[import]]\ntable = "captures"\nvalue.sex.W = "Fate:died"')
    assert 'No row has "W"' in read_folder(folder).summary[0]

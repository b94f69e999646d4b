"""Each way of writing a cell that real project files show."""

import pytest

from fieldforms.columns.parts import IMPORT_ONLY_COLUMNS
from fieldforms.models import FORMS
from fieldforms.reading.headings import SPELLINGS
from tests.fieldforms.reading.sheets import read, rows


def cell(heading, written, table="captures", **options):
    site = "Gillnet" if table == "captures" else "Kelsall River"
    (row,) = rows(f"date\tsite\t{heading}\n2022-07-08\t{site}\t{written}\n", table, **options)
    return {name: value for name, value in row.items() if name not in ("date", "site")}


@pytest.mark.parametrize(
    ("heading", "written", "meant"),
    [
        (" MEF ", "1,020", {"length_mm": 1020}),
        ("Length (MEF)", "1.020", {"length_mm": 1020}),
        ("LENGTH_MM", "815,0", {"length_mm": 815}),
        ("Length (cm)", "81,5", {"length_mm": 815}),
        ("Length", "Large", {"size_class": "large"}),
        ("Length", "> 660", {"size_class": "large", "comment": "Length > 660"}),
        ("Length", "<660", {"comment": "Length <660"}),  # small or medium
        ("Length", "ne", {"length_mm": "NE"}),
        ("Tag #", "0042", {"tag_number": "0042"}),
        ("tag_no", "3201.0", {"tag_number": "3201"}),
        ("Tag", "No Tag", {}),
        ("Tag", "-", {}),
        ("Tag", "CWT", {"comment": "Tag: CWT"}),
        ("Tag", "Recap?", {"comment": "Tag: Recap?"}),
        ("Tag", "recap", {"fate": "recapture", "comment": "Tag: recap"}),
        ("Sex", "1", {"sex": "M"}),
        ("Sex", "2", {"sex": "F"}),
        ("Sex", "Male", {"sex": "M"}),
        ("Sex", "UNK", {"sex": "U"}),
        ("Sex", "--", {}),
        ("Age", "1,3", {"age": "1.3"}),
        ("Age", "1.30E+00", {"age": "1.3"}),
        ("Age", "１．３", {"age": "1.3"}),
        ("Age", "13", {"age": "1.3"}),
        ("Age", "r.3", {"age": "R.3"}),
        ("Age", "R3", {"age": "R.3"}),
        ("Age", "1R", {"age": "1.R"}),
        ("Age", "RR", {"age": "R.R"}),
        ("Age", "N.S", {"age_error": "5"}),
        ("Age", "NO SCALES", {"age_error": "5"}),
        ("Age", "E4", {"age_error": "4"}),
        ("AEC", "1.3", {"age": "1.3"}),
        ("AEC", "3", {"age_error": "3"}),
        ("Age/error code", "13", {"age": "1.3"}),
        ("Age (error code)", "3", {"age_error": "3"}),
        ("Age error", "3", {"age_error": "3"}),
        ("Age error", "1.3", {"age": "1.3"}),
        ("FW age\tSW age", "1\t3", {"age": "1.3"}),
        ("FW age\tSW age", "\t3", {"age": "R.3"}),
        ("Time", "725", {"time": "07:25"}),
        ("Time", "2:05 PM", {"time": "14:05"}),
        ("River km", "7,5", {"river_km": 7.5}),
        ("Gear", "Set Net", {"gear": "set gillnet"}),
        ("Ad clip", "TRUE", {"adipose_clip": "Y"}),
        ("Comments", "CWT 265012", {"comment": "CWT 265012", "cinch_strap": "265012"}),
        ("Comments", "NA", {"comment": "NA"}),
    ],
)
def test_a_cell_is_read_as_its_writer_meant_it(heading, written, meant):
    assert cell(heading, written) == meant


@pytest.mark.parametrize(
    ("heading", "written"),
    [
        ("Length", "8l0"),
        ("Length", "81.5"),
        ("Age", "3"),
        ("Sex", "Q"),
        ("River km", "1,020"),
        ("Tag", "red"),
    ],
)
def test_a_cell_that_could_mean_two_things_or_none_is_asked_about(heading, written):
    (question,) = read(f"date\tsite\t{heading}\n2022-07-08\tGillnet\t{written}\n").open_questions
    assert question.rows == [2]
    assert written in (question.cause or question.text)


def test_an_unreadable_cell_can_be_kept_in_the_comment_so_that_the_fish_is_saved():
    answers = {"cell:captures:length_mm:8l0": "(comment)"}
    assert cell("Length", "8l0", answers=answers) == {"comment": "Length: 8l0"}


def test_another_measure_or_unit_is_not_taken_for_millimetres():
    on_the_page = {"attended": True, "answers": {"all marked": "no"}}
    assert cell("Length (FL)", "35", **on_the_page)["comment"] == "Length (FL): 35"
    assert cell("Length (in)", "35") == {"length_mm": 889}


def test_a_zero_on_several_fish_is_not_taken_for_a_tag():
    findings = read(
        "date,site,tag\n8-Aug,Kelsall River,0\n8-Aug,Kelsall River,0\n", "spawning_ground"
    )
    assert [question.rows for question in findings.open_questions] == [[2, 3]]


def test_an_age_that_excel_cut_to_one_figure_is_read_like_the_rest_of_its_column():
    assert [r["age"] for r in rows("date,site,age\n8-Jul,Gillnet,1.3\n8-Jul,Gillnet,1\n")] == [
        "1.3",
        "1.0",
    ]
    assert [r["age"] for r in rows("date,site,age\n8-Jul,Gillnet,13\n8-Jul,Gillnet,3\n")] == [
        "1.3",
        "0.3",
    ]


@pytest.mark.parametrize(
    "written",
    [
        "8-Jul",
        "Jul 8",
        "8 July 2022",
        "08-JUL-22",
        "Fri, July 8th, 2022",
        "2022/07/08",
        "20220708",
        "44750",
        "2022-07-08T00:00:00",
    ],
)
def test_a_date_is_read_in_any_plain_form(written):
    # 44750 is Excel's number for 8 July 2022.
    assert rows(f"date\tsite\n{written}\tGillnet\n")[0]["date"] == "2022-07-08"


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["8/11"], ["2022-08-11"]),  # 8 November is after the season
        (["11/8"], ["2022-08-11"]),
        (["6/9/2022", "6/13/2022"], ["2022-06-09", "2022-06-13"]),
        (["6.9.2022", "13.8.2022"], ["2022-09-06", "2022-08-13"]),
    ],
)
def test_the_calendar_or_the_season_settles_day_and_month(written, meant):
    text = "date\tsite\n" + "".join(f"{date}\tGillnet\n" for date in written)
    assert [row["date"] for row in rows(text)] == meant


def test_a_date_that_fits_the_season_either_way_is_asked_about():
    text = "date,site\n6/9/2022,Gillnet\n"
    (question,) = read(text).open_questions
    assert list(question.options.values()) == ["Month first: 9 June", "Day first: 6 September"]
    assert rows(text, answers={question.key: "day first"})[0]["date"] == "2022-09-06"


def test_the_year_that_a_spreadsheet_gave_a_date_typed_in_january_is_asked_about():
    text = "date,site,tag_number\n2023-07-08,Gillnet,7\n"
    (question,) = read(text, attended=True).open_questions
    assert rows(text, answers={question.key: "move"}, attended=True)[0]["date"] == "2022-07-08"


def test_every_spelling_is_of_a_column_that_exists():
    assert (
        SPELLINGS.keys()
        <= {name for form in FORMS.values() for name in form.columns} | IMPORT_ONLY_COLUMNS.keys()
    )

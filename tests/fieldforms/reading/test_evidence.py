"""Other spellings of the kinds of fault in tests/data/cases, made by changing one column."""

import uuid

import pytest

from fieldforms.errors import InputError
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from tests.cast import stored
from tests.fieldforms.reading.alder import (
    CAPTURES,
    GROUNDS,
    LENGTHS,
    NOT_THE_LAST,
    ONE_TAG_LOST,
    PLAIN,
    TAGS,
    without,
)
from tests.fieldforms.reading.folders import counts, paste, read_pasting, refusal_of
from tests.fieldforms.reading.sheets import read, rows


def renamed(columns, name, heading):
    return {heading if each == name else each: cells for each, cells in columns.items()}


def flags(yes, no):
    """Yes for the four tagged fish, and for one large fish with no tag."""
    return [yes] * 4 + [no, yes] + [no] * 4


@pytest.mark.parametrize(
    ("name", "heading"),
    [
        *[
            ("tag_number", h)
            for h in ("Floy", "TagID_recov", "Étiquette", "SPAG#", "Mark ID", "x7")
        ],
        *[("length_mm", h) for h in ("METF_mm", "MidEyeFork", "Lgth. (mm)", "Longueur")],
        *[("site", h) for h in ("Waterbody", "streamName", "Lieu", "Recovery location")],
        *[("date", h) for h in ("SAMPLEDATE", "Quand", "obs_dt", "Recovery date")],
        *[("sex", h) for h in ("sex_final", "M/F")],
        *[("age", h) for h in ("Age_Euro", "Lecture")],
    ],
)
def test_a_column_is_known_by_its_values_under_any_heading(write, name, heading):
    plain = read_folder(write()).tables
    assert read_folder(write(renamed(GROUNDS, name, heading))).tables == plain


def test_numbers_that_recur_are_tags_though_neither_event_names_them(write):
    grounds, captures = renamed(GROUNDS, "tag_number", "B"), renamed(CAPTURES, "tag_number", "A")
    assert counts(read_folder(write(grounds, captures))) == PLAIN


@pytest.mark.parametrize(
    "more",
    [
        {"Serial": range(1, 11), "Weight (g)": LENGTHS, "DNA vial": range(4101, 4111)},
        {"Count": [1] * 10, "Species": ["King", "Chinook salmon"] * 5, "Year": [2024] * 10},
        {"SRR": ["11W", "11H"] * 5, "UTM zone": ["11U"] * 9 + ["12U"]},
        {"Fish no.": [1, 2, 3, 1, 2, 1, 1, 2, 1, 1], "Checked for marks": ["Y"] * 10},
        {"Tag colour": ["pink", "red"] * 5, "Spawned": list("YYNYNYNYYN"), "Fin clip": ["N"] * 10},
    ],
)
def test_columns_that_cannot_change_a_count_raise_no_question(write, more):
    assert counts(read_folder(write(GROUNDS | more))) == PLAIN


FOUR_MORE = PLAIN | {"medium": [2, 6, 1]}


@pytest.mark.parametrize(
    ("grounds", "named", "choices", "right"),
    [
        (GROUNDS | {"No. of fish": [1] * 9 + [4]}, "No. of fish", ["fish_count"], FOUR_MORE),
        (GROUNDS | {"Anzahl": [1] * 9 + [4]}, "Anzahl", ["fish_count"], FOUR_MORE),
        (GROUNDS | {"Number": [1] * 9 + [4]}, "Number", ["fish_count"], FOUR_MORE),
        (
            GROUNDS | {"Fish": [1] * 4 + [2, 4, 2, 6, 3, 5]},
            "Fish",
            ["fish_count"],
            {"medium": [2, 8, 1], "large": [6, 18, 3]},
        ),
        (GROUNDS | {"LV": flags("Y", "none")}, "LV", ["upper_punch"], ONE_TAG_LOST),
        (GROUNDS | {"Total": [1] * 9 + [0]}, "Total", ["fish_count"], NOT_THE_LAST),
        (GROUNDS | {"Spp": ["CK"] * 9 + ["CO"]}, "Spp", [], NOT_THE_LAST),
        (GROUNDS | {"SpeciesID": [410] * 9 + [450]}, "SpeciesID", [], NOT_THE_LAST),
        (GROUNDS | {"Kind": ["king"] * 9 + ["Dolly Varden"]}, "Kind", ["king"], NOT_THE_LAST),
        (GROUNDS | {"Fish": ["Chinook"] * 9 + ["Coho"]}, "Fish", [], NOT_THE_LAST),
        (GROUNDS | {"Code": [410] * 9 + [450]}, "Code", [], NOT_THE_LAST),
        (GROUNDS | {"SRR": ["11W"] * 9 + ["32W"]}, "SRR", [], NOT_THE_LAST),
        (
            GROUNDS | {"Stock": ["11W"] * 8 + ["12H", "7RW"]},
            "Stock",
            [["11W", "12H"]],
            NOT_THE_LAST,
        ),
        (GROUNDS | {"SPCODE": ["S1"] * 9 + ["S4"]}, "SPCODE", ["S1"], NOT_THE_LAST),
        (GROUNDS | {"No.": [1] * 9 + [2]}, "No.", ["fish_count"], PLAIN | {"medium": [2, 4, 1]}),
        (GROUNDS | {"Project": ["Alder"] * 9 + ["Spruce"]}, "Project", ["Alder"], NOT_THE_LAST),
        (GROUNDS | {"isRecap?": flags("TRUE", "FALSE")}, "isRecap?", ["marked"], ONE_TAG_LOST),
        (GROUNDS | {"Status": flags("Recap", "New")}, "Status", ["marked"], ONE_TAG_LOST),
        (GROUNDS | {"Q9": flags(1, 0)}, "Q9", ["marked"], ONE_TAG_LOST),
        (GROUNDS | {"Caudal punch": flags("Y", "")}, "Caudal", ["upper_punch"], ONE_TAG_LOST),
        (
            GROUNDS | {"Notes": [""] * 5 + ["Tag scar"] + ["no tag scar"] * 4},
            "scar",
            ["marked: Y"],
            ONE_TAG_LOST,
        ),
        (
            GROUNDS | {"Notes": [""] * 5 + ["no tag but LV clip"] + ["adipose clip"] * 4},
            "LV clip",
            ["marked: Y"],
            ONE_TAG_LOST,
        ),
        (
            GROUNDS | {"Tag 2": [*range(71, 75), "", 75, *[""] * 4]},
            "Tag 2",
            ["second_tag"],
            ONE_TAG_LOST,
        ),
        (
            GROUNDS | {"Scanned for PIT": ["Y"] * 9 + ["N"]},
            "Scanned",
            ["checked_for_marks"],
            NOT_THE_LAST,
        ),
        (
            GROUNDS | {"Previously sampled": ["N"] * 9 + ["Y"]},
            "Previously",
            ["lower_punch_present"],
            NOT_THE_LAST,
        ),
        (GROUNDS | {"Type": ["CHK"] * 9 + ["BLT"]}, "Type", ["CHK"], NOT_THE_LAST),
        (GROUNDS | {"Espèce": ["quinnat"] * 9 + ["coho"]}, "Espèce", ["quinnat"], NOT_THE_LAST),
        (GROUNDS | {"Dir": ["U"] * 9 + ["D"]}, "Dir", ["(leave out)"], NOT_THE_LAST),
        (GROUNDS | {"Q": ["Up"] * 9 + ["Down"]}, "Down", ["(leave out)"], NOT_THE_LAST),
        (GROUNDS | {"Movement": ["U/S"] * 9 + ["D/S"]}, "D/S", ["(leave out)"], NOT_THE_LAST),
        (
            GROUNDS | {"date": ["13-Aug"] * 10, "RY": [2024] * 9 + [2023]},
            "2023",
            ["(leave out)"],
            NOT_THE_LAST,
        ),
        (GROUNDS | {"Fungus": [1] * 6 + [3, 1, 2, 1]}, "Fungus", ["(comment)"], PLAIN),
        (GROUNDS | {"Mark": ["UM"] * 9 + ["AD"]}, "adipose", ["adipose_clip"], PLAIN),
        (without("tag_number") | {"Tag": [*TAGS[:7], 901, 902, 903]}, "901", ["theirs"], PLAIN),
        (
            without("length_mm") | {"MEF": [*LENGTHS[:7], 88, 76.5, 61.5]},
            "too short",
            ["cm"],
            PLAIN,
        ),
        (
            without("length_mm") | {"Taille": [mm / 10 for mm in LENGTHS]},
            "Taille",
            ["length_cm"],
            PLAIN,
        ),
        (
            without("length_mm") | {"Len 1": LENGTHS, "Len 2": [900] * 10},
            "Len 1",
            ["length_mm"],
            PLAIN,
        ),
        (
            GROUNDS | {"tag_number": [""] * 10},
            "checked",
            ["yes"],
            {"medium": [2, 3, 0], "large": [6, 7, 0]},
        ),
        (GROUNDS | {"Unmarked": flags("N", "Y")}, "Unmarked", ["without_mark"], ONE_TAG_LOST),
        (without("tag_number") | {"Tag": flags("Y", "N")}, "Tag", ["marked"], ONE_TAG_LOST),
        (without("tag_number") | {"Recap": TAGS}, "Recap", ["tag_number"], PLAIN),
        (without("tag_number") | {"Fish ID": TAGS}, "Fish ID", ["tag_number"], PLAIN),
        (
            without("length_mm") | {"Length": [mm / 10 for mm in LENGTHS]},
            "Length",
            ["length_cm"],
            PLAIN,
        ),
        (without("length_mm") | {"Size": LENGTHS}, "Size", ["length_mm"], PLAIN),
        (without("length_mm") | {"POH": LENGTHS}, "POH", ["length_mm"], PLAIN),
        (
            GROUNDS | {"date": ["13-Aug"] * 10, "Yr": [2024] * 9 + [2023]},
            "other years (2023)",
            ["(leave out)"],
            NOT_THE_LAST,
        ),
    ],
)
def test_what_could_change_a_count_is_refused_and_no_guess_is_printed(
    write, grounds, named, choices, right
):
    folder, cause = read_pasting(write(grounds), *choices)
    assert (named in cause, len(cause.splitlines())) == (True, 1), cause
    assert counts(folder) == right


@pytest.mark.parametrize(
    ("more", "choices"),
    [
        ({"Punch": flags("LOP", "")}, ["upper_punch", "Y"]),
        ({"Capture type": flags("R", "N")}, ["marked", "Y"]),
    ],
)
def test_a_columns_codes_are_asked_about_only_once_its_role_is_settled(write, more, choices):
    unmarked = {name: [*cells, *cells[-1:] * 10] for name, cells in (GROUNDS | more).items()}
    assert "code." not in refusal_of(write(unmarked))[1]
    assert counts(read_pasting(write(unmarked), *choices)[0]) == ONE_TAG_LOST | {
        "medium": [2, 13, 1]
    }


@pytest.mark.parametrize(
    "more",
    [
        {"Condition": ["Good"] * 7 + ["Dead"]},
        {"Status": ["Released alive"] * 7 + ["Released dead"]},
        {"Comments": ["found dead in August"] * 7 + ["died in the net"]},
        {"Mortality": [0] * 7 + [1]},
        {"Survived": ["TRUE"] * 7 + ["FALSE"]},
        {"Alive at release": ["yes"] * 7 + ["no"]},
        {"Release status": ["L"] * 7 + ["D"]},
        {"Q4": ["OK"] * 7 + ["Euthanized"]},
    ],
)
def test_a_death_at_marking_is_asked_about_wherever_it_is_written(write, more):
    folder, cause = read_pasting(write(captures=CAPTURES | more), "fate: died")
    assert (*more, "row 9") == (cause.split('"')[1], cause.split(":")[0].split(", ")[1])
    assert counts(folder) == PLAIN | {"large": [5, 7, 3]}


def test_releases_with_no_column_for_the_mark_are_asked_about(write):
    grounds = without("tag_number") | {"Recap": flags("Y", "N")}
    folder, _ = read_pasting(write(grounds, without("tag_number", CAPTURES)), "yes")
    assert counts(folder) == ONE_TAG_LOST


def test_even_a_few_fish_with_no_sign_of_marks_are_asked_about(write):
    grounds, captures = (
        {name: cells[:2] for name, cells in without("tag_number", columns).items()}
        for columns in (GROUNDS, CAPTURES)
    )
    with pytest.raises(InputError, match=r'(?s)all_marked = "".*untagged = ""'):
        read_folder(path := write(grounds, captures))
    paste(path, '[[import]]\ntable = "captures"\nall_marked = "yes"')
    paste(path, '[[import]]\ntable = "spawning_ground"\nuntagged = "yes"')
    assert counts(read_folder(path)) == {"medium": [1, 1, 0], "large": [1, 1, 0]}


def test_a_sheet_of_both_events_may_say_which_rows_are_void():
    sheet = "date,site,event,voided\n8-Jul,Gillnet,1,no\n8-Aug,Kelsall River,2,no\n9-Aug,,2,yes\n"
    found = read(sheet).rows
    assert {table: [row.number for row in found[table]] for table in found} == {
        "captures": [2],
        "spawning_ground": [3],
    }


@pytest.mark.parametrize("code", ["3DD.003B31{}", "900_22600017{}", "0A1301EF{}"])
def test_pit_tags_are_read_as_each_maker_writes_them(write, code):
    def coded(columns):
        tags = [tag and code.format(tag) for tag in columns["tag_number"]]
        return without("tag_number", columns) | {"PIT tag": tags}

    assert counts(read_folder(write(coded(GROUNDS), coded(CAPTURES)))) == PLAIN


def test_tags_that_a_spreadsheet_rounded_are_refused_with_a_way_to_count_their_fish(write):
    captures = without("tag_number", CAPTURES) | {"Tag": ["9.89001E+14"] * 8}
    folder, cause = read_pasting(write(captures=captures), "(marked)")
    assert ("a spreadsheet has rounded" in cause, counts(folder)) == (True, PLAIN)


def test_an_unknown_tag_is_not_an_unmarked_fish(write):
    assert counts(read_folder(write(GROUNDS | {"tag_number": [*TAGS[:9], "unk"]}))) == NOT_THE_LAST


def test_lengths_in_a_column_for_each_sex_are_all_read(write):
    parts = {"Male length": [*LENGTHS[:5], *[""] * 5], "Female length": [*[""] * 5, *LENGTHS[5:]]}
    assert counts(read_folder(write(without("length_mm") | parts))) == PLAIN


@pytest.mark.parametrize(
    ("heading", "names"),
    [("Phase", ("Tagging", "Carcass survey")), ("Kind", ("Marking", "Recovery")), ("Q", "..")],
)
def test_one_file_of_both_events_is_parted_by_a_column_or_by_its_sites(write, heading, names):
    both = {name: [*cells, *GROUNDS[name]] for name, cells in CAPTURES.items()}
    path = write(captures=both | {heading: [names[0]] * 8 + [names[1]] * 10})
    (path / "spawning_ground.tsv").unlink()
    paste(path, 'sites = [{ name = "Birch Creek", events = [2] }]' if heading == "Q" else "")
    choices = ["spawning_ground"] * (heading != "Kind")
    assert counts(read_pasting(path, *choices)[0]) == PLAIN


def test_look_alikes_in_a_folder_are_other_fish_once_season_toml_says_so(write, db):
    load_season(read_folder(write()))
    path = write({name: cells[-1:] for name, cells in GROUNDS.items()})
    paste(path, '[[import]]\ntable = "spawning_ground"\ngone = "keep"\nuntagged = "yes"')
    assert len(stored(load_season(read_folder(path))[0])) == 10
    paste(path, 'apart = "yes"')
    assert [len(stored(load_season(read_folder(path))[0])) for _ in range(2)] == [11, 11]


def test_our_own_names_are_taken_at_their_word(write):
    grounds = GROUNDS | {"fish_number": [1] * 9 + [4], "age": ["4.2"] * 10}
    folder = read_folder(write(grounds))
    assert (counts(folder), folder.tables["spawning_ground"][0]["age"]) == (PLAIN, "4.2")


def test_rows_that_escapement_wrote_are_never_questioned(write):
    ids = [uuid.UUID(int=number) for number in range(10)]
    odd = {"id": ids, "revision": [1] * 9 + [4], "date": ["2025-08-13"] * 10, "marked": ["N"] * 10}
    fish = read_folder(write(without("length_mm") | odd)).tables["spawning_ground"]
    assert (len(fish), fish[0]["date"], fish[0]["tag_number"]) == (10, "2025-08-13", "4101")


def test_fish_that_mostly_have_no_class_are_refused_until_that_is_said_to_be_so(write):
    folder, cause = read_pasting(write(without("length_mm")), "keep")
    assert "10 of 10 fish are in no size class" in cause
    assert counts(folder) == {"medium": [2, 0, 0], "large": [6, 0, 0]}


@pytest.mark.parametrize("lost", ["LT", "9999", "0"])
def test_a_recapture_flag_shows_what_a_code_in_the_tag_column_means(write, lost):
    tags = [4101, lost, 4104, 4106, "", lost, *[""] * 4]
    grounds = GROUNDS | {"tag_number": tags, "Recap": flags(1, 0)}
    assert counts(read_folder(write(grounds))) == ONE_TAG_LOST


def test_many_new_sites_are_one_question_and_a_misspelt_one_is_another():
    names = ["Alder Creek", "Birch Creek", "Cedar Creek", "Kelsal River"]
    sheet = "date,site,marked\n" + "".join(f"2022-08-15,{name},N\n" for name in names)
    asked = read(sheet, "spawning_ground", attended=True).open_questions
    answers = {question.key: question.suggestion for question in asked}
    found = rows(sheet, "spawning_ground", answers, attended=True)
    assert (len(asked), [fish["site"] for fish in found]) == (2, [*names[:3], "Kelsall River"])


def test_a_tag_of_this_season_outweighs_a_written_no(write):
    assert counts(read_folder(write(GROUNDS | {"Recap": [0] * 10}))) == PLAIN


def test_rows_are_kept_by_any_column_and_still_take_the_date_above(write):
    dates = ["2024-08-13", *[""] * 8, "2024-08-22"]
    path = write(GROUNDS | {"date": dates, "Crew": ["AB"] + ["CD"] * 9})
    paste(path, '[[import]]\ntable = "spawning_ground"\nkeep.crew = ["cd"]')
    fish = read_folder(path).tables["spawning_ground"]
    assert [each["date"] for each in fish] == ["2024-08-13"] * 8 + ["2024-08-22"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('keep.sex = ["W"]', 'No row has "W" there'),
        ('keep.Species = ["Chinook"]', 'has no column "species"'),
        ('column.sex = "gender"', '"gender" is not one of date, site'),
        ('colum.sex = "sex"', "there is no such answer"),
        ('untagged = "maybe"', '"maybe" does not answer that'),
    ],
)
def test_an_answer_that_fits_nothing_is_refused(write, line, message):
    paste(path := write(), f'[[import]]\ntable = "spawning_ground"\n{line}')
    with pytest.raises(InputError, match=message):
        read_folder(path)


def test_rows_that_left_a_folder_are_voided_once_season_toml_says_so(write, db):
    load_season(read_folder(write()))
    path = write({name: cells[:9] for name, cells in GROUNDS.items()})
    with pytest.raises(InputError, match="another version") as refusal:
        load_season(read_folder(path))
    paste(path, str(refusal.value).partition("\n")[2].replace('""', '"void"'))
    assert len(stored(load_season(read_folder(path))[0])) == 9


def test_a_column_of_unreadable_cells_is_one_question():
    sheet = "date,site,length_mm\n" + "".join(f"8-Jul,Gillnet,~{mm}\n" for mm in range(700, 826))
    (question,) = read(sheet).open_questions
    assert len(read(sheet, answers={question.key: "(each)"}).open_questions) == 126
    answers = {question.key: "(comment)", "no class": "keep"}
    assert rows(sheet, answers=answers)[0]["comment"] == "Length: ~700"


@pytest.mark.parametrize(
    ("heading", "written", "meant"),
    [
        ("Age", ["4_2", "5(2)", "4₁", "2M"], ["1.2", "1.3", "0.3", "R.2"]),
        ("GR_Age", ["22", "32", "32", "43"], ["1.0", "1.1", "1.1", "2.1"]),
    ],
)
def test_gilbert_rich_ages_become_european(heading, written, meant):
    sheet = f"date,site,{heading}\n" + "".join(f"8-Jul,Gillnet,{age}\n" for age in written)
    found = rows(sheet, answers={"age notation": "Gilbert-Rich", "no class": "keep"})
    assert [fish["age"] for fish in found] == meant


@pytest.mark.parametrize(
    ("headings", "written", "meant"),
    [
        # Juneau is 8 hours behind Greenwich in summer.
        ("date", "2022-07-09T05:30:00Z", ("2022-07-08", "21:30")),
        ("date", "2022-07-09T00:30:00.000-05:00", ("2022-07-08", "21:30")),
        ("date", "7/19/2022 5:30:00 AM UTC", ("2022-07-18", "21:30")),
        ("date", "2022-07-09 08:00:00+00", ("2022-07-09", "00:00")),
        ("date", "2022-07-09 05:30", ("2022-07-09", "05:30")),
        ("date", "1657344600000", ("2022-07-08", "21:30")),
        ("_submission_time,today,time", "2022-09-30T18:00,2022-07-08,725", ("2022-07-08", "07:25")),
        ("date,time", "2022-07-08,22:30:00.000-07:00", ("2022-07-08", "21:30")),
        ("yr,mon,dd,time", "22,July,8,725", ("2022-07-08", "07:25")),
        ("YYYY,MM,DD,time", "2022,07,08,725", ("2022-07-08", "07:25")),
        ("Year,Julian day,time", "2022,189,725", ("2022-07-08", "07:25")),
    ],
)
def test_a_date_and_time_are_the_rivers_own(headings, written, meant):
    (fish,) = rows(f"site,{headings}\nGillnet,{written}\n")
    assert (fish["date"], fish["time"]) == meant

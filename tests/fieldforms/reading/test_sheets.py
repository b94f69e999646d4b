"""Sheets as they are laid out for printing, and not for a program."""

import pytest

from tests.fieldforms.reading.sheets import filled, read, rows

FISH = {
    "date": "2022-07-08",
    "site": "Gillnet",
    "length_mm": 815,
    "scale_card": 2,
    "scale_column": 3,
}


def test_two_header_rows_are_read_together():
    assert rows("Date,Site,Length,Scale,\n,,(mm),card,col\n8-Jul,Gillnet,815,2,3\n") == [FISH]
    assert rows(",,,Scale,\nDate,Site,MEF,card,col\n8-Jul,Gillnet,815,2,3\n") == [FISH]


def test_a_row_of_units_belongs_to_the_header():
    assert rows("Date,Site,Length,Card,Col\n,,cm,-,-\n8-Jul,Gillnet,81.5,2,3\n") == [FISH]
    assert len(rows("Date,Site,Mid-eye,Weight\n,,mm,kg\n8-Jul,Gillnet,815,7\n")) == 1


def test_every_row_that_is_left_out_is_accounted_for():
    findings = read(
        "Chinook caught in 2022\n\nDate,Site,Fish #,Length\n8-Jul,Gillnet,1,815\n-continued-\n"
        "Date,Site,Fish #,Length\n,,2,900\n,,3,\nTotal,,2,\n"
    )
    assert [row.number for row in findings.rows["captures"]] == [4, 7]
    assert {row.number: row.reason.split(",")[0] for row in findings.left_out} == {
        1: "A title or note",
        2: "Blank",
        5: "A title or note",
        6: "A header",
        8: "Padding",
        9: "Totals",
    }


def test_a_fish_whose_comment_says_total_is_a_fish():
    assert len(rows("date,site,sex,comment\n8-Jul,Gillnet,M,total\n,,F,Total loss\n")) == 2


def test_each_page_takes_the_location_in_its_own_title():
    page = "Location: {}\nDate,Sex,Marked\n15-Aug,M,N\n"
    found = rows(page.format("Kelsall River") + page.format("Tahini River"), "spawning_ground")
    assert [row["site"] for row in found] == ["Kelsall River", "Tahini River"]


def test_one_site_spelled_two_ways_is_one_site():
    text = (
        "date,location\n8-Aug,Humpy Creek\n8-Aug,Humpy Creek\n8-Aug,HUMPY CR.\n8-Aug,kelsall  r\n"
    )
    assert [row["site"] for row in rows(text, "spawning_ground")] == [
        "Humpy Creek",
        "Humpy Creek",
        "Humpy Creek",
        "Kelsall River",
    ]


def test_a_misspelt_site_is_asked_about_with_the_likely_one_offered():
    (question,) = read(
        "date,site\n2022-08-08,Kelsal River\n", "survey_days", attended=True
    ).open_questions
    assert question.suggestion == "Kelsall River"


def test_a_lone_blank_site_is_not_filled_from_above():
    (question,) = read("date,site,sex\n8-Jul,Gillnet,M\n8-Jul,Gillnet,M\n9-Jul,,F\n").open_questions
    assert (question.column, question.rows) == ("site", [4])


def test_both_events_in_one_sheet_go_to_their_own_forms():
    findings = read(
        "Event,Date,Site,Tag,Condition\n1,8-Jul,Gillnet,7,bright\n2,9-Aug,Tahini River,7,spent\n"
    )
    (capture,), (recovery,) = findings.rows["captures"], findings.rows["spawning_ground"]
    assert capture.cells["colour"] == "bright"
    assert (recovery.cells["condition"], recovery.cells["tag_number"]) == ("SO", "7")


def test_without_an_event_column_the_sites_tell_the_events_apart_once_asked():
    text = "Date,Site,Gear,Tag\n2022-07-08,Gillnet,drift net,7\n2022-08-09,Tahini River,snag,7\n"
    (question,) = read(text, attended=True).open_questions
    findings = read(text, answers={question.key: "spawning_ground"}, attended=True)
    assert [row.cells["gear"] for row in findings.rows["spawning_ground"]] == ["S"]


def test_a_recovery_beside_its_capture_becomes_a_row_of_its_own():
    findings = read(
        "Date,Site,Tag,Recovery date,Recovery site\n"
        "8-Jul,Gillnet,7,9-Aug,Tahini River\n8-Jul,Gillnet,8,,\n"
    )
    assert [filled(row.cells) for row in findings.rows["spawning_ground"]] == [
        {"date": "2022-08-09", "site": "Tahini River", "tag_number": "7", "marked": "Y"}
    ]


def test_only_a_fish_that_was_looked_at_is_read_as_unmarked():
    text = "date,site,tag\n" + "".join(
        f"2022-08-09,Tahini River,{t}\n" for t in ("no tag", "Recap?", "lost", "", "7")
    )
    question = read(text, "spawning_ground", attended=True).questions["untagged"]
    assert (question.rows, question.presumed) == ([5], "yes")
    for answer, blank in (("yes", "N"), ("no", None)):
        found = rows(text, "spawning_ground", {question.key: answer}, attended=True)
        assert [row.get("marked") for row in found] == ["N", None, "Y", blank, None]


def test_two_fish_alike_are_two_fish_but_a_shift_printed_twice_is_one():
    assert len(rows("date,site,fish,length\n" + "8-Jul,Gillnet,1,815\n" * 2)) == 2
    assert len(rows("date,site,start,large\n" + "8-Jul,Set net,605,3\n" * 2, "set_net_shifts")) == 1


def test_a_scale_card_belongs_to_a_gear_or_to_a_tributary():
    text = "Location,Card,Col,Age\nFish wheels,1,1,13\nset net,1,1,E3\nKelsall R.,1,1,N.S\n"
    place = {"scale_card": 1, "scale_column": 1}
    assert rows(text, "scale_ages") == [
        place | {"gear": "fish wheel", "age": "1.3"},
        place | {"gear": "set gillnet", "age_error": "3"},
        place | {"site": "Kelsall River", "age_error": "5"},
    ]


def test_the_tag_lab_may_write_codes_and_their_absence_in_one_column():
    assert rows("Head #,Tag code\n265012,41234\n265013,NO TAG\n", "head_results") == [
        {"head_number": "265012", "tag_code": "041234", "result": "tag code"},
        {"head_number": "265013", "result": "no tag"},
    ]


@pytest.mark.parametrize("zero", ["0", "0.0", "0000"])
def test_zeros_in_place_of_no_tag_are_asked_about(zero):
    sheet = "Date,Site,Tag #\n" + f"2022-08-15,Kelsall River,{zero}\n" * 2
    (question,) = [q for q in read(sheet, "spawning_ground").open_questions if q.column]
    assert "is the tag of several fish" in question.cause


def test_a_title_that_may_be_another_site_ends_the_last_ones_rows():
    sheet = "Tahini River\nDate,Sex,MEF\n2022-08-15,F,815\nKelsall (upper)\n2022-08-15,M,700\n"
    assert [q.rows for q in read(sheet, "spawning_ground").open_questions] == [[5]]


def test_a_date_in_a_title_replaces_the_date_above():
    sheet = "Date,Site,Sex,MEF\n2022-07-08,Gillnet,F,815\nDate: 2022-07-09\n,Gillnet,M,700\n"
    assert [row["date"] for row in rows(sheet)] == ["2022-07-08", "2022-07-09"]


def test_a_days_total_is_not_a_shift_at_a_site_called_total():
    sheet = "Date,Site,Net hours\n2022-07-01,Set net,4\n2022-07-01,Total,4\n"
    assert [row["site"] for row in rows(sheet, "set_net_shifts")] == ["Set net"]

"""People type a sheet as it is written, and tap twice. No key may land in the wrong cell."""

import uuid

import pytest
from playwright.sync_api import expect

from fieldforms.models import Change, Inspection, Season
from fieldforms.services.seasons import change_protocol
from tests.browser.crew import (
    ENTRY,
    PHONE,
    lines,
    outbox,
    send_now,
    settled,
    sheet,
    states,
    type_first_fish,
)
from tests.cast import enter, stored
from tests.installations import wait_for

pytestmark = pytest.mark.slow


@pytest.fixture
def page(visit, people):
    return settled(visit("crew", sheet()))


def cells(season, *names, table="spawning_ground"):
    return [tuple(row[name] for name in names) for row in stored(season, table)]


def test_two_letter_codes_and_a_new_gear_are_read_as_written(page, season):
    page.keyboard.type("GNFN815SONENN\n" + "CMN> 660 CYNN\n")
    states(page, "sent", "sent")
    assert cells(
        season, "gear", "sex", "size_class", "condition", "lower_punch_given", "upper_punch"
    ) == [
        ("GN", "F", None, "SO", "NE", "N"),
        ("C", "M", "large", "C", "Y", "N"),
    ]


def test_a_habitual_tab_does_not_skip_a_cell(page, season):
    for keys in ("s", "f", "n", "815", "s", "y", "n", "n"):
        page.keyboard.type(keys)
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    states(page, "sent")
    assert cells(season, "sex", "length_mm", "condition", "upper_punch") == [("F", 815, "S", "N")]


def test_a_comment_begun_too_early_fills_no_code_and_stops_the_save(visit, people, season):
    page = settled(visit("crew", sheet("captures", "2022-06-20", "Fish wheels")))
    page.keyboard.type("8502nm880ns6yTurning\n")
    expect(page.locator(".advice")).to_contain_text(
        'Not saved. Axillary clip: "Turning" is not a code'
    )
    page.keyboard.type("yTurning\n" + "9501nm810nsyy\n")
    states(page, "sent", "sent")
    assert cells(
        season, "wheel", "tag_number", "upper_punch", "axillary_clip", "comment", table="captures"
    ) == [
        ("2", "6", "Y", "Y", "Turning"),
        ("1", "7", "Y", "Y", None),
    ]


def test_the_numbers_on_a_begun_fish_stand_when_another_devices_row_arrives(visit, people, season):
    enter(season, "captures", fish_number=4, tag_type="S", tag_number="4")
    page = settled(visit("crew", sheet("captures", "2022-06-20", "Gillnet")))
    page.keyboard.type("740nm980ns")
    enter(season, "captures", by="second_crew", fish_number=5, tag_type="S", tag_number="5")
    send_now(page)
    expect(lines(page)).to_have_count(2)
    page.keyboard.type("yy\n")
    states(page, "sent", "sent", "sent")
    assert cells(season, "fish_number", "tag_number", table="captures")[-1] == (5, "5")
    expect(lines(page).last).to_contain_text("Tag 5 was put on 2 fish")


def test_a_new_protocol_does_not_move_the_cursor_in_the_middle_of_a_length(page, season):
    page.keyboard.type("s n83")
    change_protocol(season=season, author="leader", finished=True)
    send_now(page)
    expect(page.get_by_text("The season is locked")).to_be_visible()
    page.keyboard.type("0")
    expect(page.locator("#cell-length_mm")).to_have_value("830")


def test_a_new_protocol_does_not_turn_a_correction_into_a_new_fish(page, season):
    type_first_fish(page)
    states(page, "sent")
    lines(page).locator("[data-name=length_mm]").click()
    change_protocol(season=season, author="leader", sites=season.protocol.sites[:4])
    send_now(page)
    expect(page.locator("#site option")).to_have_count(1)
    page.keyboard.type("820\n")
    wait_for(lambda: cells(season, "length_mm") == [(820,)])


def test_after_a_change_at_the_top_the_keys_go_to_the_fish(page, season):
    page.get_by_role("button", name="Day after").click()
    expect(page.locator("#date")).to_have_value("2022-08-16")
    page.get_by_label("Tributary").select_option("Tahini River")
    expect(page.locator("#cell-gear")).to_be_focused()
    type_first_fish(page)
    page.get_by_label("Crew").fill("RB, LC")
    page.keyboard.type("\nm\n")
    states(page, "sent", "sent")
    assert cells(season, "date", "site", "crew", "sex") == [
        ("2022-08-16", "Tahini River", "RB, LC", s) for s in "FM"
    ]


def test_an_abandoned_correction_is_shown_and_not_saved_unasked(page, season):
    type_first_fish(page)
    lines(page).locator("[data-name=sex]").click()
    page.keyboard.type("m")
    page.get_by_role("link", name="Today").click()
    expect(page.get_by_text("half-typed correction")).to_be_visible()
    page.go_back()
    expect(lines(page)).to_contain_text("A correction was begun and not saved")
    lines(page).locator("[data-name=comment]").click()
    page.keyboard.press("ArrowDown")
    states(page, "sent")
    assert cells(season, "sex") == [("F",)]


def test_a_survey_day_with_nothing_to_note_still_counts(visit, people, season):
    page = settled(visit("crew", sheet("survey_days")))
    page.get_by_role("button", name="Save survey").click()
    page.get_by_label("Crew").fill("RB")
    page.keyboard.press("Enter")
    states(page, "sent")
    assert cells(season, "date", "crew", table="survey_days") == [("2022-08-15", "RB")]


def test_on_a_phone_a_double_tap_is_one_tap_and_clear_can_be_undone(visit, people, season):
    page = settled(visit("crew", sheet(), **PHONE))
    page.get_by_role("button", name="Sex: female").evaluate(
        "(button) => (button.click(), button.click())"
    )
    page.get_by_role("button", name="Clear").tap()
    page.get_by_role("button", name="Bring it back").tap()
    page.get_by_role("button", name="More cells").tap()
    page.get_by_role("button", name="Axillary clip: yes").tap()
    page.get_by_role("button", name="Save fish").dblclick()
    states(page, "sent")
    expect(page.locator(".editor.correcting")).to_have_count(0)
    assert cells(season, "sex", "axillary_clip") == [("F", "Y")]


def test_a_refused_row_that_is_voided_no_longer_waits(page, season):
    change_protocol(season=season, author="leader", sites=season.protocol.sites[:3])
    type_first_fish(page)
    states(page, "rejected")
    lines(page).locator(".state").click()
    page.get_by_role("button", name="Void it").click()
    states(page, "aside")
    expect(page.locator("#status")).to_have_text("All sent")


def lose_the_second_of_two_fish(page, season):
    type_first_fish(page)
    page.keyboard.type("mn700synn\n")
    states(page, "sent", "sent")
    wait_for(lambda: outbox(page) == [])
    # As after restoring a backup that was made between the two fish.
    lost = Inspection.of(season).last()
    Change.objects.filter(row_id=lost.row_id).delete()
    lost.delete()
    Season.objects.update(edition=uuid.uuid4())

    page.goto(ENTRY)
    page.reload()
    expect(page.get_by_text("The server no longer has 1 row")).to_be_visible()


def test_rows_move_to_a_carry_file_only_once_it_has_been_read_back(page, season, tmp_path):
    lose_the_second_of_two_fish(page, season)
    with page.expect_download() as download:
        page.get_by_role("button", name="Move them to a carry file").click()
    whole, cut_short = download.value.path(), tmp_path / "cut short.json"
    cut_short.write_bytes(whole.read_bytes()[:-20])
    page.get_by_label("choose the saved file").set_input_files(cut_short)
    expect(page.get_by_text("That file does not hold these rows")).to_be_visible()
    assert [change["fields"]["length_mm"] for change in outbox(page)] == [700]

    page.get_by_label("choose the saved file").set_input_files(whole)
    expect(page.get_by_text("The server no longer has")).to_be_hidden()
    assert outbox(page) == []


def test_rows_that_a_restored_server_lacks_are_kept_and_can_be_sent_again(page, season):
    lose_the_second_of_two_fish(page, season)
    assert cells(season, "length_mm") == [(815,)]
    page.get_by_role("button", name="Send them again").click()
    page.goto(sheet())
    states(page, "sent", "sent")
    assert cells(season, "fish_number", "length_mm") == [(1, 815), (2, 700)]

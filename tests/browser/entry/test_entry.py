"""Typing in the grid, and the help that comes with it."""

from playwright.sync_api import expect

from analysis.recompute import refresh
from fieldforms.api.devices import declarations
from fieldforms.services.seasons import change_protocol
from tests.browser.crew import (
    A_FISH,
    ENTRY,
    correct,
    lines,
    ready,
    send_now,
    settled,
    sheet,
    states,
    type_first_fish,
)
from tests.cast import edit, enter, stored

GILLNET = sheet("captures", "2022-06-20", "Gillnet")


def filled(row):
    return {
        name: cell
        for name, cell in row.items()
        if cell is not None and name not in ("id", "revision", "voided")
    }


def test_a_crews_tagged_fish_moves_the_leaders_open_page(visit, demo, recomputing):
    refresh(demo("blossom-2005").pk)
    leader = visit("leader", "/seasons/blossom-2005/")
    recaptures = leader.locator('[data-class="large"] [data-count="recaptured"]')
    expect(recaptures).to_have_text("49")
    leader.evaluate("window.neverReloaded = true")

    crew = visit(
        "crew", sheet(date="2005-08-26", site="km 10+", entry="/seasons/blossom-2005/entry/")
    )
    ready(crew).keyboard.type("mn795syny3210")
    expect(crew.locator(".advice")).to_have_text(
        "Tag 3210 was released on Sun 10 Jul at Lower river: M, 795 mm."
    )
    crew.keyboard.press("Enter")
    expect(recaptures).to_have_text("50")
    assert leader.evaluate("window.neverReloaded")


def test_an_untagged_fish_takes_ten_keys_and_no_observation_is_filled_in(visit, people, season):
    enter(
        season,
        gear="S",
        area="B",
        fish_number=9,
        scale_card=1,
        scale_column=10,
        sex="M",
        condition="C",
    )
    page = settled(visit("crew", sheet()))
    assert len(A_FISH) == 10
    page.keyboard.type(A_FISH + "\n" + "u\n")  # the second Enter is on an empty row
    states(page, "sent", "sent", "sent")
    carried = {
        "date": "2022-08-15",
        "site": "Kelsall River",
        "gear": "S",
        "area": "B",
        "scale_card": 2,
    }
    assert [filled(fish) for fish in stored(season)[1:]] == [
        carried
        | {
            "fish_number": 10,
            "scale_column": 1,
            "sex": "F",
            "adipose_clip": "N",
            "length_mm": 815,
            "condition": "S",
        }
        | {"lower_punch_given": "Y", "lower_punch_present": "N", "upper_punch": "N"},
        carried | {"fish_number": 11, "scale_column": 2, "sex": "U"},
    ]
    expect(lines(page).last).to_contain_text("No check for marks is recorded")


def test_each_code_has_a_key_of_its_own(visit, people, season):
    page = settled(visit("crew", sheet()))
    page.keyboard.type("gfxx" + "oxnn\n" + "mnlarge s  n\n")
    states(page, "sent", "sent")
    names = ("gear", "adipose_clip", "length_mm", "size_class", "condition", "lower_punch_given")
    assert [[fish[name] for name in names] for fish in stored(season)] == [
        ["GN", "NE", "NE", None, "SO", "NE"],
        ["GN", "N", None, "large", "S", None],
    ]


def test_a_cell_that_cannot_be_stored_is_named_and_the_row_stays(visit, people, season):
    page = settled(visit("crew", sheet()))
    page.keyboard.type("sfn8l0\n")
    expect(page.locator(".advice")).to_contain_text('Length: "8l0" is not a length')
    page.keyboard.type("810synn\n")
    states(page, "sent")
    assert [(fish["sex"], fish["length_mm"]) for fish in stored(season)] == [("F", 810)]


def test_a_half_typed_row_survives_a_reload_and_follows_a_change_of_day(visit, people, season):
    page = settled(visit("crew", sheet()))
    page.keyboard.type("sfn815")
    page.goto(ENTRY)
    page.get_by_role("link", name="Finish it").click()
    page.reload()
    ready(page).get_by_role("button", name="Day after").click()
    expect(page.locator("#date")).to_have_value("2022-08-16")
    page.locator("#cell-condition").click()
    page.keyboard.type("synn\n")
    states(page, "sent")
    assert [(f["date"], f["sex"], f["length_mm"]) for f in stored(season)] == [
        ("2022-08-16", "F", 815)
    ]


def test_a_row_is_corrected_moved_and_voided(visit, people, season):
    page = settled(visit("crew", sheet()))
    type_first_fish(page)
    page.keyboard.type("mn700synn\nf")
    page.keyboard.press("ArrowUp")
    page.keyboard.type("y\n")  # the cursor was on the adipose clip, and stays in that column
    expect(page.locator("#cell-sex")).to_have_value("F")  # the half-typed third fish is back

    lines(page).first.click()
    page.get_by_role("button", name="Void it").click()
    lines(page).last.locator(".state").click()
    page.get_by_role("button", name="Move to another day or site").click()
    page.get_by_role("dialog").get_by_label("Site").select_option("Tahini River")
    page.get_by_role("button", name="Move it").click()
    expect(lines(page)).to_have_count(1)
    settled(page)
    assert [(f["site"], f["length_mm"], f["adipose_clip"]) for f in stored(season)] == [
        ("Tahini River", 700, "Y")
    ]


def test_the_next_tag_is_offered_once_a_type_is_chosen(visit, people, season):
    issued = [{"type": "T", "first": 1001, "last": 1100}]
    change_protocol(season=season, author="leader", tags={"issued": issued})
    enter(season, "captures", date="2022-06-19", fish_number=1, tag_type="S", tag_number="0099")
    page = settled(visit("crew", GILLNET))
    page.keyboard.type("725nf900n")
    expect(page.locator("#cell-tag_number")).to_have_value("")
    page.keyboard.type("s yy\n" + "1145nm400nt yy\n" + "1200nm870ns0099")
    page.get_by_role("button", name="It was caught again").click()
    page.keyboard.press("Enter")
    states(page, "sent", "sent", "sent")
    assert [
        (f["time"], f["fish_number"], f["tag_number"], f["fate"])
        for f in stored(season, "captures")[1:]
    ] == [
        ("07:25", 2, "0100", None),
        ("11:45", 3, "1001", None),
        ("12:00", None, "0099", "recapture"),
    ]


OWN_TAGS = {
    "tag_types": ["RFID", "Pit River floy"],
    "pit_tag_types": ["RFID"],
    "tags": {"issued": [{"first": 301, "last": 400}]},
}


def first_tags_offered(page):
    """Return the number that is offered for a spaghetti, an RFID and a Pit River floy tag."""
    offered = []
    for key in "srp":
        page.locator("#cell-tag_type").focus()
        page.keyboard.type(key)
        offered.append(page.locator("#cell-tag_number").input_value())
    return offered


def test_a_first_tag_is_offered_unless_the_protocol_says_that_its_type_is_pit(
    visit, people, season
):
    change_protocol(season=season, author="leader", **OWN_TAGS)
    assert first_tags_offered(settled(visit("crew", GILLNET))) == ["301", "", "301"]


def test_no_pit_code_is_guessed_under_an_earlier_releases_protocol(
    visit, people, season, monkeypatch
):
    def as_release_0_2_0_sent_them(*args, **kwargs):
        declared = declarations(*args, **kwargs)
        del declared["protocol"]["pit_tag_types"]
        return declared

    monkeypatch.setattr("fieldforms.api.devices.declarations", as_release_0_2_0_sent_them)
    change_protocol(season=season, author="leader", **OWN_TAGS)
    assert first_tags_offered(settled(visit("crew", GILLNET))) == ["301", "", ""]


def test_a_tag_that_was_never_released_offers_the_likeliest(visit, people, season):
    enter(season, "captures", tag_number="1742", sex="F", length_mm=810)
    enter(season, "captures", tag_number="1142", sex="M", length_mm=600)
    page = settled(visit("crew", sheet()))
    page.context.set_offline(True)
    page.keyboard.type("sfn815syny7142")
    expect(page.locator(".advice button")).to_have_text(["1742 F, 810 mm", "1142 M, 600 mm"])
    page.keyboard.press("Enter")
    lines(page).get_by_role("button", name="1742").click()
    expect(lines(page).locator("[data-name=tag_number]")).to_have_text("1742")
    expect(lines(page)).not_to_contain_text("never released")


def test_a_clipped_fish_shows_whether_to_take_its_head(visit, people):
    page = settled(visit("crew", GILLNET))
    advice = page.locator(".advice")
    page.keyboard.type("725y")
    expect(advice).to_contain_text("depends on its length and wand result")
    page.keyboard.type("ym435")
    expect(advice).to_contain_text("Take the head (under 440 mm)")
    page.locator("#cell-length_mm").fill("915")
    expect(advice).to_contain_text("Leave the head on")


def test_the_device_gets_other_crews_rows_and_the_offices_corrections(visit, people, season):
    theirs = enter(season, by="second_crew", length_mm=580)
    page = settled(visit("crew", sheet()))
    edit(theirs, length_mm=850)
    enter(season, by="second_crew", length_mm=700)
    send_now(page)
    expect(lines(page).locator("[data-name=length_mm]")).to_have_text(["850", "700"])


def test_a_refused_row_stays_on_the_device_until_it_can_be_stored(visit, people, season):
    page = settled(visit("crew", sheet()))
    page.context.set_offline(True)
    type_first_fish(page)
    sites = season.protocol.sites
    change_protocol(season=season, author="leader", sites=sites[:3])
    page.context.set_offline(False)
    states(page, "rejected")
    expect(lines(page)).to_contain_text("is not a site of this season")
    correct(page, "length_mm", "820")
    page.reload()
    states(page, "rejected")

    change_protocol(season=season, author="leader", sites=sites)
    send_now(page)
    states(page, "sent")
    assert [(fish["sex"], fish["length_mm"]) for fish in stored(season)] == [("F", 820)]


def test_regional_staff_read_a_sheet_and_cannot_type_in_it(visit, people, season):
    enter(season, length_mm=815)
    page = visit("regional", sheet())
    expect(lines(page)).to_contain_text("815")
    expect(page.locator(".editor")).to_have_count(0)

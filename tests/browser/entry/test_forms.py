"""The forms other than fish."""

import pytest
from playwright.sync_api import expect

from fieldforms.services.seasons import change_protocol
from tests.browser.crew import ENTRY, lines, send_now, settled, sheet, states
from tests.cast import edit, enter, stored

pytestmark = pytest.mark.slow


def cells(season, table, *names):
    return [tuple(row[name] for name in names) for row in stored(season, table)]


def test_drifts_show_progress_to_the_days_goal_and_how_even_the_areas_are(visit, people, season):
    page = settled(visit("crew", sheet("drift_days", "2022-06-18", "Gillnet")))
    page.keyboard.type("647" + "1117" + "645" + "7.1 161\n")
    page.get_by_role("link", name="Drift gillnet effort").click()
    settled(page).keyboard.type("y0 1 r\n" + "y0 2 r\n" + "y1 1 l\n" + "y0 1\n" + "n\n")
    expect(page.locator(".progress")).to_contain_text("4 of 43 drifts")
    expect(page.locator(".progress")).to_contain_text("4.5 of 6 hours")
    expect(page.locator(".areas")).to_have_text("Drifts: 3 in area 1, 1 in area 2. Behind: area 2.")
    expect(lines(page).last).to_contain_text(
        "effort form has 1 Chinook, and its capture form has 0"
    )
    states(page, *["sent"] * 5)
    assert cells(
        season, "drift_days", "start_time", "morning_temperature_c", "morning_depth_cm"
    ) == [("06:47", 7.1, 161)]
    assert cells(season, "drifts", "drift_number", "chinook", "channel")[1:3] == [
        (2, 0, "R"),
        (3, 1, "L"),
    ]

    page.get_by_role("link", name="Today").click()
    expect(page.get_by_role("heading", name="1 row flagged")).to_be_visible()
    expect(page.locator(".progress")).to_contain_text("4 of 43 drifts")


def test_a_set_net_shift_a_survey_a_count_and_an_incident_are_saved(visit, people, season):
    page = settled(visit("crew", sheet("set_net_shifts", "2022-06-26", "Set net")))
    page.keyboard.type("1058" + "1710" + "6.1 2 1 0 5 1\n")
    page.goto(sheet("survey_days"))
    settled(page).keyboard.type("Delta to canyon")
    page.keyboard.press("Tab")
    page.keyboard.type("fh\n")
    page.goto(ENTRY + "#peak_surveys?date=2022-08-15")
    page.get_by_label("Method").select_option("aerial")
    page.locator("#cell-site").click()
    page.locator(".pad").get_by_role("button", name="Tahini River").click()
    page.keyboard.type("140 12\n")
    page.goto(sheet("mammal_incidents", "2022-06-26", "Set net"))
    settled(page).keyboard.type("1410" + "59.27 -135.55 Harbor seal")
    page.keyboard.press("Tab")
    page.keyboard.type("aus\n")
    states(page, "sent")

    assert cells(season, "set_net_shifts", "stop_time", "net_hours", "large_chinook", "chum") == [
        ("17:10", 6.1, 2, 5)
    ]
    assert cells(season, "survey_days", "reach", "visibility", "water_level") == [
        ("Delta to canyon", "fair", "high")
    ]
    assert cells(season, "peak_surveys", "method", "site", "live", "dead") == [
        ("aerial", "Tahini River", 140, 12)
    ]
    assert cells(season, "mammal_incidents", "longitude", "species", "gear") == [
        (-135.55, "Harbor seal", "set gillnet")
    ]


def test_each_gear_has_its_own_layout_of_the_capture_form(visit, people):
    page = settled(visit("crew", sheet("captures", "2022-06-20", "Fish wheels")))
    extras = page.locator("#cell-wheel, #cell-percent_fished, #cell-river_km")
    expect(extras).to_have_id("cell-wheel")
    for gear, cell in [
        ("drift gillnet", "percent_fished"),
        ("rod and reel", "river_km"),
        ("electrofishing", "river_km"),
    ]:
        page.get_by_label("Gear").select_option(gear)
        expect(extras).to_have_id(f"cell-{cell}")


def test_the_coded_wire_tag_form_is_confirmed_and_says_when_the_fish_change(visit, people, season):
    enter(season, "cwt_heads", date="2022-06-19", event="1", head_number="902004")
    enter(season, "captures", adipose_clip="Y", wand_head="Y", length_mm=618, sex="F")
    enter(season, "captures", adipose_clip="NE", length_mm=900)
    enter(season, "captures", adipose_clip="Y", length_mm=700, fate="recapture")
    enter(season, "captures", adipose_clip="N", size_class="large")
    jack = enter(season, "captures", adipose_clip="N", length_mm=615, sex="M")
    page = visit("crew", ENTRY + "#cwt_days?date=2022-06-20&event=1")
    page.get_by_label("Clip status of 902005").select_option("good")
    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_text("Confirmed. ✓ Sent")).to_be_visible()
    counts = ("chin_examined", "chin_clipped", "jack_examined", "jack_clipped")
    assert cells(season, "cwt_days", *counts) == [(2, 1, 1, 0)]

    edit(jack, adipose_clip="Y", cinch_strap="264123")
    send_now(page)
    expect(page.get_by_text("fish have changed since this was confirmed")).to_be_visible()
    page.get_by_role("button", name="Confirm").click()
    expect(page.get_by_text("Confirmed. ✓ Sent")).to_be_visible()
    assert cells(season, "cwt_days", *counts) == [(2, 1, 1, 1)]
    assert cells(season, "cwt_heads", "head_number", "species_code", "clip_status")[1:] == [
        ("902005", "410", "good"),
        ("264123", "411", None),
    ]


def test_today_reads_imported_heads_and_says_whose_fish_it_counts(visit, people, season):
    change_protocol(season=season, author="leader", objectives={"marks": 5})
    day = {"date": "2022-06-20", "event": "1"}
    for tag, head in (1, "902007"), (2, "902008"):
        twin = {"length_mm": 800, "sex": "F"}
        enter(season, "captures", adipose_clip="Y", tag_number=tag, **twin)
        enter(season, "cwt_heads", head_number=head, species_code="410", **day, **twin)
    enter(season, "captures", adipose_clip="N", tag_number=3, length_mm=500)
    counts = {"chin_examined": 2, "chin_clipped": 2, "jack_examined": 1, "jack_clipped": 0}
    enter(season, "cwt_days", **day, **counts)
    enter(season, date="2022-06-20")
    page = visit("crew", ENTRY + "#today?date=2022-06-20&site=Gillnet")
    expect(page.get_by_role("link", name="Coded wire tag")).to_contain_text("✓ Confirmed")
    expect(page.locator(".progress")).to_contain_text("2 of 5 large fish tagged")
    expect(page.get_by_role("link", name="Spawning ground 1 fish at Kelsall River")).to_be_visible()


def test_a_sheet_prints_filled_or_blank_in_the_papers_order(visit, people, season):
    enter(season, sex="F", length_mm=815, fish_number=1, comment="<b>Seal</b> bite")
    edit(enter(season, length_mm=999), voided=True)
    enter(season, "survey_days", date="2022-08-15", site="Kelsall River", reach="Delta")
    page = settled(visit("crew", sheet()))
    page.evaluate("window.print = () => {}")
    paper = page.locator("#paper")

    page.get_by_role("button", name="Print", exact=True).click()
    expect(paper.locator("tbody tr")).to_have_text(["1F815N<b>Seal</b> bite"])
    expect(paper).to_contain_text("Reach covered: Delta")
    page.get_by_role("button", name="Print blank").click()
    expect(paper.locator("tbody tr")).to_have_text([""] * 20)
    expect(paper.locator("th")).to_contain_text(
        ["Gear", "Fish no.", "Sex", "Ad clip", "Length", "Cond.", "Tag no."]
    )
    page.emulate_media(media="print")
    expect(paper).to_be_visible()
    expect(page.locator("main")).to_be_hidden()

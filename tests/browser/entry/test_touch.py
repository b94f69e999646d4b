"""A sheet under a wet finger."""

import datetime as dt

from playwright.sync_api import expect

from tests.browser.crew import PHONE, settled, sheet, states, tap
from tests.cast import enter, stored

SMALL_PHONE = PHONE | {"viewport": {"width": 360, "height": 640}}
SCREENS = [(360, 640), (640, 360), (800, 1280), (1280, 800)]
PLACES = """() => [...document.querySelectorAll(".editor :is(button, input), .desk > * > button")]
    .filter((element) => !element.closest(".pad, .advice-slot"))
    .map((element) => element.getBoundingClientRect().toJSON())"""
# Each brings advice or another cell, or takes one away.
ANSWERS = {
    "spawning_ground": [
        *("Adipose clip: yes", "Condition: carcass", "Lower punch already there: yes"),
        *("Upper punch present: yes", *"1742"),
    ],
    "captures": ["Adipose clip: yes", "Wand at head: no", "Tag type: t-bar", "Upper punch: yes"],
}


def cells(season, table, *names):
    return [tuple(row[name] for name in names) for row in stored(season, table)]


def test_no_answer_moves_a_button(visit, people, season):
    enter(season, "captures", tag_number="1742", sex="F", length_mm=810)
    page = settled(visit("crew", sheet(), **PHONE))
    for width, height in SCREENS:
        page.set_viewport_size({"width": width, "height": height})
        for table, answers in ANSWERS.items():
            page.goto(sheet(table, site="Gillnet"))
            expect(page.locator(f".editor[data-table={table}]")).to_be_visible()
            places = page.evaluate(PLACES)
            for name in answers:
                # Not a tap, for which Playwright would scroll.
                answer = f'[aria-label="{name}"], .number-keys :text-is("{name}")'
                page.dispatch_event(answer, "click")
                assert page.evaluate(PLACES) == places, (width, name)
            expect(page.locator(".advice")).not_to_be_empty()
            assert page.evaluate("document.documentElement.scrollWidth") == width
            page.get_by_role("button", name="Clear").dispatch_event("click")


def test_a_fish_takes_five_taps_and_three_digits_and_no_keyboard(visit, people, season):
    enter(season, gear="S", fish_number=1)
    page = settled(visit("crew", sheet(), **SMALL_PHONE))
    for name in ["Sex: female", "Adipose clip: no", *"815", "Condition: spawning"]:
        tap(page, name)
        expect(page.locator("input:focus")).to_have_attribute("inputmode", "none")
    tap(page, "Had no marks. Punched now", "Save fish", "Save fish")  # the finger bounces
    expect(page.locator("#cell-sex")).to_be_focused()
    expect(page.locator(".advice")).to_have_text("Entered fish 2, F, 815 mm.")
    states(page, "sent", "sent")
    names = ("length_mm", "lower_punch_given", "lower_punch_present", "upper_punch", "tag_number")
    assert cells(season, "spawning_ground", *names)[1] == (815, "Y", "N", "N", None)

    tap(page, "Lower punch already there: yes")
    expect(page.locator(".advice .notice").first).to_contain_text("This fish will not be counted")
    tap(page, "Upper punch present: yes", "ABC keyboard")
    expect(page.locator("#cell-tag_number")).to_have_attribute("inputmode", "text")
    page.keyboard.type("Y")
    tap(page, "3", "9", "Delete", "A digit that cannot be read")
    expect(page.locator("#cell-tag_number")).to_have_value("Y3?")
    page.locator("#cell-length_mm").focus()
    page.locator("#cell-tag_number").focus()
    page.keyboard.type("3DD.0077E1A2B3\n")  # a reader
    expect(page.locator("#cell-tag_number")).to_have_value("3DD.0077E1A2B3")


def test_now_here_and_a_drift_take_the_rivers_time_and_the_devices_place(visit, people, season):
    place = {"latitude": 59.271234, "longitude": -135.55, "accuracy": 8}
    page = visit("crew", "/", geolocation=place, permissions=["geolocation"], **PHONE)
    morning = dt.datetime(2022, 6, 20, 14, 47, tzinfo=dt.UTC)  # 06:47 in Juneau
    page.clock.set_fixed_time(morning)
    page.goto(sheet("mammal_incidents", "2022-06-20", "Gillnet"))
    tap(settled(page), "Now", "Here")
    expect(page.locator(".advice")).to_have_text("The position is good to about 8 m.")
    tap(page, "Save incident")
    states(page, "sent")
    assert cells(season, "mammal_incidents", "time", "latitude", "longitude") == [
        ("06:47", 59.27123, -135.55)
    ]

    page.goto(sheet("drift_days", "2022-06-20", "Gillnet"))
    page.locator("#cell-morning_depth_cm").fill("140")  # and not saved before the first drift
    page.goto(sheet("drifts", "2022-06-20", "Gillnet"))
    for number in 1, 2:
        page.get_by_role("button", name=f"Start drift {number}").dispatch_event("click")
        page.clock.set_fixed_time(morning + dt.timedelta(minutes=10 * number))
        if number == 1:
            page.reload()
        page.get_by_role("button", name=f"End drift {number}").dispatch_event("click")
    states(page, "sent", "sent")
    settled(page)
    assert cells(season, "drifts", "drift_number", "done") == [(1, "Y"), (2, "Y")]
    assert cells(season, "drift_days", "start_time", "end_time") == [("06:47", "07:07")]

    page.goto(sheet("drift_days", "2022-06-20", "Gillnet"))
    page.locator("#cell-morning_temperature_c").tap()
    tap(page, "0", "Point", "5", "Minus")
    expect(page.locator("#cell-morning_temperature_c")).to_have_value("-0.5")
    tap(page, "Save changes")
    states(page, "sent")
    settled(page)
    assert cells(season, "drift_days", "start_time", "morning_depth_cm") == [("06:47", 140)]

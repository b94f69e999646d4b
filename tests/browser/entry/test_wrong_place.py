"""Fish that would land on the wrong day or site, and putting them right."""

import datetime as dt
from email.utils import format_datetime

from django.utils import timezone
from playwright.sync_api import expect

from fieldforms.services.seasons import change_protocol
from tests.browser.crew import A_FISH, ENTRY, answering, lines, send_now, settled, sheet, states
from tests.cast import CHILKAT, edit, enter, stored

EVENING = dt.datetime(2022, 8, 16, 4, 0, tzinfo=dt.UTC)  # 20:00 on Monday 15 August in Juneau
DAY = dt.timedelta(days=1)


def cells(season, *names, table="spawning_ground"):
    return [tuple(row[name] for name in names) for row in stored(season, table)]


def opened_in_the_evening(visit):
    page = visit("crew", "/")
    page.clock.set_fixed_time(EVENING)
    page.goto(ENTRY + "#spawning_ground?site=Kelsall+River")
    return page


def test_a_sheet_left_open_overnight_asks_about_the_date(visit, people, season):
    page = settled(opened_in_the_evening(visit))
    page.context.set_offline(True)
    page.keyboard.type("s" + A_FISH + "m")
    page.clock.set_fixed_time(EVENING + DAY / 2)
    page.keyboard.type("n700synn\n\n")  # the second Enter answers nothing
    expect(page.get_by_role("dialog")).to_contain_text("dated Mon 15 Aug. Today is Tue 16 Aug.")
    page.get_by_role("button", name="Go to Tue 16 Aug").click()
    expect(page.locator("#date")).to_have_value("2022-08-16")
    page.keyboard.press("Enter")
    states(page, "waiting")

    page.keyboard.type("m")  # the fish that moved has left nothing behind to stand in its way
    page.get_by_role("button", name="Day before").click()
    expect(page.locator("#date")).to_have_value("2022-08-15")
    expect(page.locator("#cell-sex")).to_have_value("M")
    page.goto(sheet(date="2022-08-16"))
    expect(page.locator("#cell-sex")).to_have_value("")
    page.keyboard.type("f")
    page.get_by_role("button", name="Day before").click()
    expect(page.locator(".advice")).to_contain_text("Yours is still under Tue 16 Aug, Kelsall")
    page.get_by_role("button", name="Clear").click()
    page.get_by_role("button", name="Day after").click()
    expect(page.locator("#cell-sex")).to_have_value("F")
    page.get_by_role("button", name="Clear").click()

    page.clock.set_fixed_time(EVENING + DAY * 1.5)
    page.reload()  # as when a tablet restores its tab
    page.get_by_role("button", name="Keep Tue 16 Aug").click()
    expect(page.locator("dialog")).to_have_count(0)
    page.keyboard.type("sfn600synn\n")
    states(page, "waiting", "waiting")

    page.clock.set_fixed_time(EVENING - 3 * DAY)  # a flat battery, and no link to tell by
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(page.get_by_role("dialog")).to_contain_text("already been used on Wed 17 Aug")
    page.context.set_offline(False)
    states(page, "sent", "sent")
    assert cells(season, "date", "fish_number", "length_mm") == [
        ("2022-08-15", 1, 815),
        ("2022-08-16", 2, 700),
        ("2022-08-16", 3, 600),
    ]


def test_paper_typed_in_winter_is_not_asked_about_today(visit, people):
    page = visit("crew", "/")
    page.clock.set_fixed_time(EVENING + 100 * DAY)
    page.goto(sheet())
    settled(page).clock.set_fixed_time(EVENING + 101 * DAY)
    page.keyboard.type("s" + A_FISH)
    states(page, "sent")


def test_a_clock_that_is_days_slow_is_asked_about(visit, server, people, season, monkeypatch):
    def three_days_on(application, environ, start_response):
        date = ("Date", format_datetime(EVENING + 3 * DAY, usegmt=True))
        return application(environ, lambda status, sent: start_response(status, [*sent, date]))

    server.fault = three_days_on
    monkeypatch.setattr(timezone, "now", lambda: EVENING + 3 * DAY)
    page = opened_in_the_evening(visit)
    expect(page.get_by_role("dialog")).to_contain_text(
        "clock says Mon 15 Aug, but by the server's it is Thu 18 Aug"
    )
    page.get_by_role("button", name="Keep Mon 15 Aug").click()
    expect(page.locator("dialog")).to_have_count(0)
    page.keyboard.type("s" + A_FISH)
    expect(lines(page)).to_contain_text("By the server's clock, the row was typed on 2022-08-18")


def test_a_renamed_site_keeps_its_open_sheet_and_its_numbering(visit, server, people, season):
    enter(season, gear="S", crew="LC", fish_number=41)
    page = settled(visit("crew", sheet()))
    sync = f"/api/v1/seasons/{season.slug}/sync/"
    server.fault = answering("502 Bad Gateway", "", only=sync)  # a row waits under the old name
    page.keyboard.type(A_FISH + "mn70")
    renamed = {"name": "Kelsall", "events": [2], "spellings": ["Kelsall River"]}
    change_protocol(season=season, author="leader", sites=[*CHILKAT["sites"][:3], renamed])
    send_now(page)
    expect(page.locator("#site")).to_have_value("Kelsall")
    page.keyboard.type("0synn\n")
    states(page, "sent", "waiting", "waiting")
    server.fault = None
    send_now(page)
    states(page, "sent", "sent", "sent")
    assert cells(season, "site", "crew", "fish_number", "length_mm")[1:] == [
        ("Kelsall", "LC", 42, 815),
        ("Kelsall", "LC", 43, 700),
    ]


def test_a_sheet_is_moved_with_a_preview_and_moved_back(visit, people, season):
    rows = [enter(season, fish_number=number, length_mm=700 + number) for number in (1, 2, 3)]
    enter(season, site="Tahini River", date="2022-08-14", fish_number=1)
    page = settled(visit("crew", sheet()))
    page.get_by_role("button", name="Correct many rows").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_role("combobox", name="Change").select_option("Site")
    dialog.get_by_role("combobox", name="To").select_option("Tahini River")
    expect(dialog.locator(".change b")).to_have_text(["Kelsall River → Tahini River"] * 3)
    expect(dialog.get_by_role("status")).to_have_text(
        "3 rows of 3 will change. ⚑ 1 will get a new flag."
    )
    dialog.get_by_role("button", name="Change 3 rows").click()
    expect(page.locator("#site")).to_have_value("Tahini River")
    states(page, "sent", "sent", "sent")
    assert cells(season, "site") == [("Tahini River",)] * 4

    edit(rows[0], length_mm=800)
    edit(rows[2], site="Gillnet")
    page.reload()
    expect(lines(page)).to_have_count(2)
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("Undone, but not in 1 row")).to_be_visible()
    states(page, "sent", "sent")
    assert cells(season, "site", "length_mm")[:3] == [
        ("Kelsall River", 800),
        ("Kelsall River", 702),
        ("Gillnet", 703),
    ]


def test_each_site_and_device_is_offered_its_own_tags(visit, people, season):
    issued = [
        {"first": 1, "last": 900},
        {"first": 2, "last": 99, "site": "Set net"},
        {"first": 501, "last": 501, "device": "skiff"},
        {"first": 601, "last": 601, "device": "skiff"},
    ]
    change_protocol(season=season, author="leader", tags={"issued": issued})
    enter(season, "captures", fish_number=1, tag_type="S", tag_number="1")
    page = settled(visit("crew", sheet("captures", "2022-06-20", "Gillnet")))

    def tag_a_fish(offered):
        page.locator("#cell-tag_type").fill("s")
        expect(page.locator("#cell-tag_number")).to_have_value(offered)
        page.keyboard.press("Enter")

    tag_a_fish("100")
    page.get_by_label("Site").select_option("Set net")
    expect(page.locator("#gear")).to_have_value("set gillnet")
    tag_a_fish("2")
    page.evaluate("localStorage.device = localStorage.device.replace(/Device \\w+/, 'Skiff')")
    for offered in "501", "601", "":
        tag_a_fish(offered)

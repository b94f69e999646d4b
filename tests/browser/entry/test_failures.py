"""The ways in which field tools have lost data."""

import datetime as dt
import json

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from fieldforms.checks.registry import _BY_TABLE, CHECKS, Check
from fieldforms.models import Inspection
from fieldforms.services.seasons import change_protocol
from fieldforms.views import entry
from tests.browser.conftest import sign_in
from tests.browser.crew import (
    A_FISH,
    ENTRY,
    answering,
    correct,
    lines,
    losing_replies,
    outbox,
    ready,
    send_now,
    settled,
    sheet,
    states,
    type_first_fish,
)
from tests.cast import PASSWORD, edit, stored
from tests.installations import wait_for

pytestmark = pytest.mark.slow


@pytest.fixture
def page(visit, people):
    return settled(visit("crew", sheet()))


def lengths(season):
    return [fish["length_mm"] for fish in stored(season)]


def cleared(page):
    wait_for(lambda: outbox(page) == [])


@pytest.mark.parametrize(
    ("fault", "status"),
    [
        (answering("500 Internal Server Error", "Oops"), "Not getting through"),
        (answering("200 OK", "<h1>Buy an hour of internet</h1>"), "No link"),
        (answering("200 OK", '{"results": []}', "application/json"), "No link"),
    ],
    ids=["500", "captive portal", "an answer to something else"],
)
def test_a_row_stays_in_the_outbox_until_the_server_itself_has_answered(
    page, server, season, fault, status
):
    server.fault = fault
    type_first_fish(page)
    expect(page.locator("#status")).to_have_text(f"{status} · 1 row unsent")
    page.reload()
    states(page, "waiting")
    assert (len(outbox(page)), lengths(season)) == (1, [])

    server.fault = None
    send_now(page)
    states(page, "sent")
    assert lengths(season) == [815]


def test_a_lost_reply_and_ten_resends_at_once_make_one_row(page, server, season):
    server.fault = losing_replies
    type_first_fish(page)
    wait_for(lambda: lengths(season) == [815])
    expect(page.locator("#status")).to_have_text("No link · 1 row unsent")

    server.fault = None
    statuses = page.evaluate(
        """(changes) => Promise.all(Array.from({ length: 10 }, async () => {
            const token = document.cookie.match(/csrftoken=([^;]*)/)[1];
            const headers = { "Content-Type": "application/json", "X-CSRFToken": token };
            const options = { method: "POST", headers, body: JSON.stringify({ changes }) };
            const reply = await fetch("/api/v1/seasons/chilkat-2022/sync/", options);
            return (await reply.json()).results[0].status;
        }))""",
        outbox(page),
    )
    send_now(page)
    cleared(page)
    assert (statuses, lengths(season)) == (["duplicate"] * 10, [815])


@pytest.mark.parametrize(
    "cut", [losing_replies, answering("504 Gateway Timeout", "")], ids=["after", "before"]
)
def test_a_row_edited_after_a_cut_send_is_one_row_with_the_edit(page, server, season, cut):
    server.fault = cut
    type_first_fish(page)
    expect(page.locator("#status")).to_contain_text("· 1 row unsent")
    correct(page, "length_mm", "820")
    correct(page, "length_mm", "825")
    server.fault = None
    send_now(page)
    states(page, "sent")
    cleared(page)
    assert (lengths(season), season.conflicts.count()) == ([825], 0)


def test_an_old_outbox_does_not_undo_the_office(page, server, season):
    server.fault = losing_replies
    type_first_fish(page)
    page.keyboard.type("mn700synn\n")
    wait_for(lambda: len(lengths(season)) == 2 or send_now(page))
    corrected, voided = Inspection.of(season)
    edit(corrected, length_mm=850)
    edit(voided, voided=True)

    server.fault = None
    page.reload()
    cleared(page)
    assert lengths(season) == [850]
    expect(lines(page).first).to_contain_text("850")
    expect(lines(page).last).to_contain_text("Void")


@pytest.mark.parametrize("second", ["tab", "device"])
def test_two_editors_of_one_row_merge_or_keep_both_values(page, visit, season, second):
    type_first_fish(page)
    states(page, "sent")
    cleared(page)
    if second == "tab":
        other = page.context.new_page()
        other.goto(sheet())
    else:
        other = visit("second_crew", sheet())
    settled(other)

    # Both open the row before either saves.
    for editor in (page, other):
        lines(editor).first.locator("[data-name=length_mm]").click()
    page.keyboard.type("820")
    page.locator("#cell-comment").fill("Seal bite")
    page.keyboard.press("Enter")
    wait_for(lambda: lengths(season) == [820])
    other.keyboard.type("830")
    other.locator("#cell-sex").press("m")
    other.keyboard.press("Enter")

    states(other, "conflict")
    expect(lines(other).first).to_contain_text("wrote 830. Both values are kept")
    assert [(f["length_mm"], f["sex"], f["comment"]) for f in stored(season)] == [
        (820, "M", "Seal bite")
    ]
    assert [(c.column, c.stored, c.offered) for c in season.conflicts.all()] == [
        ("length_mm", 820, 830)
    ]


def test_entry_goes_on_after_the_sign_in_expires_and_signing_in_sends_it(page, season):
    Session.objects.all().delete()
    type_first_fish(page)
    expect(page.get_by_text("The sign-in has ended")).to_be_visible()
    page.reload()
    ready(page).keyboard.type("mn700synn\n")
    states(page, "waiting", "waiting")

    page.get_by_role("link", name="Sign in").click()
    page.get_by_label("Username").fill("crew")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    states(page, "sent", "sent")
    assert lengths(season) == [815, 700]


def test_rows_keep_their_author_when_others_sign_in_on_the_tablet(page, server, season):
    server.fault = answering("503 Service Unavailable", "")
    type_first_fish(page)
    states(page, "waiting")
    sign_in(page, "outsider")
    server.fault = None
    page.goto(sheet())
    expect(page.get_by_text("Waiting here for someone else: 1 row")).to_be_visible()
    expect(page.locator("body")).not_to_contain_text("Chilkat")

    sign_in(page, "second_crew")
    page.goto(sheet())
    expect(page.locator("#user")).to_have_text("second_crew")
    settled(page).keyboard.type("mn700synn\n")
    states(page, "sent", "sent")
    assert [(c.author, c.sent_by) for c in season.changes.all()] == [
        ("crew", "second_crew"),
        ("second_crew",) * 2,
    ]


def test_rows_keep_the_name_of_an_author_who_is_removed_while_they_wait(
    page, server, season, as_user
):
    server.fault = answering("503 Service Unavailable", "")
    type_first_fish(page)
    states(page, "waiting")
    as_user("leader").post(f"/projects/{season.project.slug}/people/", {"remove": "crew"})
    assert not season.project.memberships.filter(user__username="crew").exists()
    sign_in(page, "second_crew")
    server.fault = None
    page.goto(sheet())
    states(page, "sent")
    assert [(c.author, c.sent_by) for c in season.changes.all()] == [("crew", "second_crew")]


def test_a_device_that_was_away_during_an_upgrade_opens_and_is_accepted(
    page, server, season, settings, monkeypatch, request
):
    page.context.set_offline(True)
    type_first_fish(page)
    states(page, "waiting")

    # The new release has other static files, and a check that this device has never heard of.
    new = Check("new", ("spawning_ground",), "sex", "A new doubt.", lambda *_: {}, "id")
    monkeypatch.setitem(CHECKS, "new", new)
    monkeypatch.setitem(_BY_TABLE, "spawning_ground", [*_BY_TABLE["spawning_ground"], new])
    settings.STATIC_URL = "/static/next-release/"
    entry.app_files.cache_clear()
    request.addfinalizer(entry.app_files.cache_clear)
    server.restart()

    page.reload()
    ready(page).keyboard.type("mn700synn\n")
    page.context.set_offline(False)
    states(page, "sent", "sent")
    expect(lines(page).first).to_contain_text("A new doubt.")
    assert lengths(season) == [815, 700]

    page.evaluate(
        "navigator.serviceWorker.ready.then((worker) => worker.update()).then(() => true)"
    )
    wait_for(lambda: page.evaluate("caches.keys()") == ["escapement /static/next-release/"])
    page.context.set_offline(True)
    page.reload()
    states(page, "sent", "sent")
    assert "next-release" in page.locator("script[type=module]").get_attribute("src")


def test_a_captive_portal_cannot_take_the_place_of_the_app(page, server):
    server.fault = answering("200 OK", "<h1>Buy an hour of internet</h1>", only="/")
    page.reload()
    type_first_fish(ready(page))
    states(page, "waiting")


def test_rows_for_a_locked_season_are_held_for_the_leader(page, visit, season):
    page.context.set_offline(True)
    type_first_fish(page)
    correct(page, "length_mm", "820")
    change_protocol(season=season, author="leader", finished=True)
    page.context.set_offline(False)
    states(page, "held")
    assert lengths(season) == []

    leader = visit("leader", "/seasons/chilkat-2022/review/")
    expect(leader.get_by_text("2 changes arrived after the lock")).to_be_visible()
    leader.get_by_role("button", name="Admit those ticked").click()
    expect(leader.get_by_text("The changes are in.")).to_be_visible()
    send_now(page)
    states(page, "sent")
    assert lengths(season) == [820]


def test_saving_recovers_when_the_browser_closes_its_database(visit, people):
    page = settled(visit("crew", sheet()))
    page.context.set_offline(True)
    page.evaluate(
        """() => {
            const transaction = IDBDatabase.prototype.transaction;
            IDBDatabase.prototype.transaction = function (...args) {
                IDBDatabase.prototype.transaction = transaction;
                this.close();
                return transaction.apply(this, args);
            };
        }"""
    )
    type_first_fish(page)
    states(page, "waiting")
    assert [change["fields"]["length_mm"] for change in outbox(page)] == [815]


def test_a_full_device_says_so_and_saves_once_there_is_room(visit, server, season, people):
    page = visit("crew", "/")
    # Chromium remembers how much room there was, so the quota is set before the first write.
    tools = page.context.new_cdp_session(page)
    tools.send("Storage.overrideQuotaForOrigin", {"origin": server.url, "quotaSize": 5_000_000})
    page.goto(sheet())
    settled(page).context.set_offline(True)
    page.evaluate(
        """async () => {
            const opening = indexedDB.open("ballast");
            opening.onupgradeneeded = () => opening.result.createObjectStore("ballast");
            await new Promise((resolve) => (opening.onsuccess = resolve));
            for (let size = 65536; size >= 1; ) {
                const transaction = opening.result.transaction("ballast", "readwrite");
                const noise = crypto.getRandomValues(new Uint8Array(size));
                transaction.objectStore("ballast").add(noise, crypto.randomUUID());
                await new Promise((end) => (transaction.oncomplete = transaction.onabort = end));
                if (transaction.error) size >>= 2;
            }
            opening.result.close();
        }"""
    )
    tools.send("Storage.overrideQuotaForOrigin", {"origin": server.url, "quotaSize": 1})
    type_first_fish(page)
    states(page, "unsaved")
    expect(page.get_by_role("alert")).to_contain_text("This device could not save")
    with page.expect_download() as download:
        page.get_by_role("button", name="Save a carry file").click()
    assert json.loads(download.value.path().read_text())["changes"][0]["fields"]["length_mm"] == 815

    tools.send("Storage.overrideQuotaForOrigin", {"origin": server.url})
    states(page, "waiting")
    expect(page.get_by_role("alert")).to_be_empty()
    assert len(outbox(page)) == 1


def test_late_on_saturday_in_another_zone_is_still_saturday_everywhere(visit, people, season, api):
    # 23:30 on Saturday 13 August in Juneau is Sunday evening in Auckland, and in week 34 there.
    page = visit("crew", "/", timezone_id="Pacific/Auckland")
    page.clock.set_fixed_time(dt.datetime(2022, 8, 14, 7, 30, tzinfo=dt.UTC))
    page.goto(ENTRY + "#spawning_ground?site=Kelsall+River")
    type_first_fish(settled(page), A_FISH)
    states(page, "sent")
    expect(page.locator("#date")).to_have_value("2022-08-13")
    expect(page.locator(".field.date")).to_contain_text("week 33")
    expect(page.get_by_text("not today")).to_be_hidden()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("#paper .header")).to_contain_text("Date: 2022-08-13")
    expect(page.locator("#paper .header")).to_contain_text("Week: 33")

    leader = visit("leader", "/seasons/chilkat-2022/sheets/", timezone_id="Asia/Tokyo")
    expect(leader.get_by_role("heading", level=2)).to_have_text("Sat 13 Aug week 33")
    leader.goto(f"/seasons/chilkat-2022/rows/spawning_ground/{stored(season)[0]['id']}/")
    expect(leader.get_by_text("typed 13 Aug, 23:30")).to_be_visible()
    rows = api("regional").get("/api/v1/seasons/chilkat-2022/spawning_ground/").json()["results"]
    assert [row["date"] for row in rows] == ["2022-08-13"]


def test_the_mouse_wheel_does_not_change_a_length(page):
    page.keyboard.type("sfn815")
    length = page.locator("#cell-length_mm")
    length.click()
    for turn in (-300, 120):
        page.mouse.wheel(0, turn)
    expect(length).to_be_focused()
    page.keyboard.press("Enter")
    expect(lines(page).locator("[data-name=length_mm]")).to_have_text("815")

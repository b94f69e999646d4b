"""Weeks beyond any signal."""

import csv
import datetime as dt
import json
import re

import pytest
from django.conf import settings
from playwright.sync_api import expect

from fieldforms.models import FORMS
from tests.browser.chromium import LAPTOP, LAUNCH
from tests.browser.conftest import sign_in
from tests.browser.crew import (
    A_FISH,
    ENTRY,
    answering,
    lines,
    ready,
    settled,
    sheet,
    states,
    type_first_fish,
)
from tests.cast import ROOT, stored


def paper(name, pattern, skip=0):
    """A printed sheet's rows, with "as above" dates filled in."""
    text = (ROOT / "tests" / "data" / "files" / name).read_text()
    rows, date = list(csv.reader(text.splitlines(), delimiter="\t"))[skip + 1 :], None
    for row in rows:
        date = row[0] = (
            str(dt.datetime.strptime(f"{row[0]} 2022 Z", f"{pattern} %Y %z").date())
            if row[0]
            else date
        )
    return rows


class Typist:
    """Uses the keyboard and nothing else."""

    def __init__(self, page):
        self.page, self.keys = page, page.keyboard

    def reach(self, element_id, key):
        for _ in range(60):
            if self.page.evaluate("document.activeElement.id") == element_id:
                return
            self.keys.press(key)
        raise AssertionError(f"{key} does not reach {element_id}")

    def turn_to(self, date):
        if self.page.locator("#date").input_value() != date:
            self.reach("step-1", "Shift+Tab")
            self.keys.press("Tab")
            self.keys.type(f"{date[5:7]}{date[8:]}{date[:4]}\n")
            expect(self.page.locator(".editor input:focus")).to_have_count(1)

    def fish(self, **cells):
        """Type each cell that does not already show what the paper has, then Enter."""
        for name, keys in cells.items():
            state = self.page.evaluate(
                """(id) => {
                    const [cell, cursor] = [document.getElementById(id), document.activeElement];
                    return { text: cell.value, ahead: cursor.compareDocumentPosition(cell) & 4 };
                }""",
                f"cell-{name}",
            )
            if state["text"] != keys:
                self.reach(f"cell-{name}", "Tab" if state["ahead"] else "Shift+Tab")
                self.keys.type(keys)
        self.keys.press("Enter")


def strap(comment):
    return (re.findall(r"CWT #?(\d+)", comment) or [""])[0]


@pytest.mark.slow
def test_the_chilkat_sheets_are_typed_offline_and_arrive_once(
    playwright, server, people, season, tmp_path
):
    gillnet = paper("chilkat-gillnet-capture.tsv", "%d-%b")
    spawning = paper("chilkat-spawning-ground.tsv", "%m/%d", skip=1)

    def open_browser():
        options = {"base_url": server.url, "viewport": LAPTOP, "locale": "en-US"}
        return playwright.chromium.launch_persistent_context(tmp_path, **options, **LAUNCH)

    with open_browser() as browser:
        page = browser.new_page()
        sign_in(page, "crew")
        page.goto(sheet("captures", "2022-06-13", "Gillnet"))
        settled(page)
        browser.set_offline(True)
        server.fault = answering("502 Bad Gateway", "", only="/")
        typist = Typist(page)
        for (
            date,
            time,
            number,
            clip,
            wand,
            sex,
            length,
            card,
            column,
            lice,
            kind,
            tag,
            comment,
        ) in gillnet:
            typist.turn_to(date)
            typist.fish(
                **{
                    "time": time,
                    "fish_number": number,
                    "adipose_clip": clip,
                    "wand_head": wand,
                    "sex": sex,
                },
                **{
                    "length_mm": length,
                    "scale_card": card,
                    "scale_column": column,
                    "sea_lice": lice,
                },
                **{"tag_type": kind.strip("-"), "tag_number": tag.strip("-")},
                **{"cinch_strap": strap(comment), "comment": comment},
            )
        page.goto(sheet(date="2022-08-08"))
        ready(page)
        for (
            date,
            gear,
            number,
            sex,
            clip,
            head,
            back,
            length,
            card,
            column,
            condition,
            *rest,
        ) in spawning:
            lower, upper, area, tag, comment = rest
            typist.turn_to(date)
            typist.fish(
                **{
                    "gear": gear,
                    "fish_number": number,
                    "sex": sex,
                    "adipose_clip": clip,
                    "wand_head": head,
                },
                **{"wand_back": back, "length_mm": length.replace(" ", ""), "scale_card": card},
                **{"scale_column": column, "condition": condition[-1], "lower_punch_given": lower},
                **{"upper_punch": upper, "area": area, "tag_number": tag},
                **{"cinch_strap": strap(comment), "comment": comment},
            )
        states(page, *["waiting"] * 3)

    with open_browser() as browser:
        browser.set_offline(True)
        page = browser.new_page()
        page.goto("/entry/")
        expect(page.get_by_role("heading", name="51 rows only on this device")).to_be_visible()
        assert stored(season) == []
        server.fault, server.requests = None, []
        browser.set_offline(False)
        expect(page.locator("#status")).to_have_text("All sent")

        page.goto(ENTRY + "#cwt_days?date=2022-06-28&event=1")
        expect(page.get_by_role("heading", name="3 examined, 1 clipped")).to_be_visible()
        expect(page.get_by_role("row", name="264123").get_by_role("cell")).to_contain_text(
            ["264123", "411 JACK", "435"]
        )

    captures, inspected = stored(season, "captures"), stored(season)
    assert [
        (f["date"], f["fish_number"], f["sex"], f["length_mm"], f["tag_number"] or "-")
        for f in captures
    ] == [(row[0], int(row[2]), row[5], int(row[6]), row[11]) for row in gillnet]
    assert [
        (
            f["date"],
            f["gear"],
            str(f["length_mm"] or f["size_class"]),
            f["condition"],
            f["upper_punch"],
            f["tag_number"] or "",
        )
        for f in inspected
    ] == [
        (row[0], row[1], row[7].replace("> 660", "large"), row[10], row[12], row[14])
        for row in spawning
    ]


def test_after_one_visit_every_form_opens_with_no_network(visit, server, people):
    page = visit("leader", ENTRY)
    expect(page.get_by_text("The forms open and save here with no link.")).to_be_visible()
    page.context.set_offline(True)
    server.fault = answering("502 Bad Gateway", "", only="/")
    for table, form in FORMS.items():
        page.goto(f"{ENTRY}#{table}")
        page.reload()
        expect(page.get_by_role("heading", level=1)).to_have_text(form.title.removesuffix(" heads"))
    page.goto(f"{ENTRY}#mammal_incidents")
    expect(page.get_by_text("VHF channel 16")).to_be_visible()


def test_the_app_can_be_installed(playwright, server, people, tmp_path):
    with playwright.chromium.launch_persistent_context(
        tmp_path, base_url=server.url, **LAUNCH
    ) as browser:
        page = browser.new_page()
        sign_in(page, "crew")
        page.goto(sheet())
        tools = browser.new_cdp_session(settled(page))
        assert tools.send("Page.getAppManifest")["errors"] == []
        assert tools.send("Page.getInstallabilityErrors")["installabilityErrors"] == []


@pytest.mark.slow
def test_a_day_of_a_hundred_fish_goes_up_in_one_request(visit, server, people, season):
    page = settled(visit("crew", sheet()))
    page.context.set_offline(True)
    type_first_fish(page)
    page.keyboard.type("f\n" * 99)
    expect(lines(page).last).to_have_attribute("data-state", "waiting")
    expect(page.locator("#status")).to_have_text("No link · 100 rows unsent")
    server.requests.clear()
    page.context.set_offline(False)
    expect(page.locator("#status")).to_have_text("All sent")
    assert [method for method, _ in server.requests].count("POST") == 1
    assert [fish["fish_number"] for fish in stored(season)] == list(range(1, 101))


SAVE_A_LONG_OUTBOX = """async () => {
  const app = document.querySelector("script[src*='entry/app.js']").src;
  const { saveCarryFile } = await import(new URL("device/carry.js", app));
  const comment = "é".repeat(5000);  // two bytes each
  const entries = Array.from({ length: 2200 }, (_, n) => ({ change: { n, comment } }));
  saveCarryFile({ slug: "chilkat-2022" }, entries);
}"""


def test_a_carry_file_takes_the_rows_and_the_device_later_adds_nothing(visit, people, season):
    page = settled(visit("crew", sheet()))
    page.context.set_offline(True)
    type_first_fish(page)
    page.get_by_role("link", name="Today").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Save a carry file").click()

    office = visit("leader", "/seasons/chilkat-2022/carry/")
    for told in ("1 stored, 0 already here", "0 stored, 1 already here"):
        office.get_by_label("Carry file").set_input_files(download.value.path())
        office.get_by_role("button", name="Load").click()
        expect(office.get_by_role("status")).to_contain_text(told)
    page.context.set_offline(False)
    expect(page.locator("#status")).to_have_text("All sent")
    assert [(change.author, change.after["length_mm"]) for change in season.changes.all()] == [
        ("crew", 815)
    ]

    files = []
    page.on("download", lambda download: files.append(download))
    page.evaluate(SAVE_A_LONG_OUTBOX)
    while len(files) < 2:
        page.wait_for_event("download")
    parts = [file.path().read_bytes() for file in sorted(files, key=lambda f: f.suggested_filename)]
    assert max(map(len, parts)) <= settings.DATA_UPLOAD_MAX_MEMORY_SIZE < sum(map(len, parts))
    assert [c["n"] for part in parts for c in json.loads(part)["changes"]] == list(range(2200))


def test_over_plain_http_entry_works_and_the_page_says_what_is_missing(
    visit, server, people, season
):
    page = visit("crew", ENTRY, base_url=server.url.replace("127.0.0.1", "camp-laptop.test"))
    assert page.evaluate("[isSecureContext, 'randomUUID' in crypto]") == [False, False]
    expect(page.get_by_text("This server is on plain HTTP")).to_be_visible()
    page.context.set_offline(True)
    page.get_by_label("Site").select_option("Kelsall River")
    page.get_by_role("link", name="Spawning ground").click()
    ready(page).keyboard.type("s" + A_FISH)
    states(page, "waiting")
    page.context.set_offline(False)
    states(page, "sent")
    assert len(stored(season)) == 1

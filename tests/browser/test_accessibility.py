"""Wet hands and glare."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.crew import ENTRY, PHONE, settled, sheet, states
from tests.cast import enter, stored

TABLET = {"viewport": {"width": 800, "height": 1280}, "has_touch": True, "is_mobile": True}
PAGES = {
    "Mon 15 Aug": ENTRY + "#today?date=2022-08-15&site=Kelsall+River",
    "Spawning ground": sheet(),
    "Capture": sheet("captures", "2022-06-20", "Gillnet"),
    "Drift gillnet day": sheet("drift_days", "2022-06-20", "Gillnet"),
    "Drift gillnet effort": sheet("drifts", "2022-06-20", "Gillnet"),
    "Set net effort": sheet("set_net_shifts", "2022-06-20", "Set net"),
    "Survey day": sheet("survey_days"),
    "Peak survey": sheet("peak_surveys"),
    "Marine mammal incident": sheet("mammal_incidents"),
    "Coded wire tag": ENTRY + "#cwt_days?date=2022-06-20&event=1",
}
# For sunlight, text must also meet the stricter contrast rule of 7:1.
RULES = {"resultTypes": ["violations"], "rules": {"color-contrast-enhanced": {"enabled": True}}}
TOO_SMALL = """() => [...document.querySelectorAll("a, button, input, select")]
    .map((element) => [element, element.getBoundingClientRect()])
    .filter(([, box]) => box.width && Math.min(box.width, box.height) < 43.9)
    .map(([element]) => element.outerHTML)"""


@pytest.mark.slow
@pytest.mark.parametrize("device", [PHONE, TABLET, {}], ids=["phone", "tablet", "laptop"])
def test_entry_pages_pass_axe_and_have_large_targets(visit, people, season, device):
    enter(season, "captures", tag_number="1742", adipose_clip="Y", length_mm=800, sex="F")
    enter(season, tag_number="7142", upper_punch="Y", length_mm=815)
    page = visit("crew", ENTRY, **device)
    for heading, path in PAGES.items():
        page.goto(path)
        expect(page.get_by_role("heading", level=1)).to_have_text(heading)
        violations = Axe().run(page, options=RULES).response["violations"]
        serious = [v for v in violations if v["impact"] in ("serious", "critical")]
        assert [(v["id"], [node["html"] for node in v["nodes"]]) for v in serious] == [], heading
        assert page.evaluate(TOO_SMALL) == [], heading
        assert (
            page.evaluate("document.documentElement.scrollWidth") == page.viewport_size["width"]
        ), heading


def test_on_a_phone_one_fish_is_one_screen_of_buttons(visit, people, season):
    page = settled(visit("crew", sheet(), **PHONE))
    for cell in page.locator(".editor .cell:visible").all():
        expect(cell).to_be_in_viewport(ratio=1)
    for name in ("Gear: snag", "Sex: female", "Adipose clip: no"):
        page.get_by_role("button", name=name, exact=True).tap()
    page.keyboard.type("81\n")  # the number pad's Enter moves on, and does not save half a fish
    page.locator("#cell-length_mm").fill("815")
    for name in ("Condition: spawned out", "Upper punch present: no", "Save fish"):
        page.get_by_role("button", name=name, exact=True).tap()
    states(page, "sent")
    assert [
        (f["gear"], f["sex"], f["length_mm"], f["condition"], f["upper_punch"])
        for f in stored(season)
    ] == [("S", "F", 815, "SO", "N")]

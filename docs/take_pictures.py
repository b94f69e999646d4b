"""Take the manual's pictures again, from the demo in a temporary data folder.

    .venv/bin/python -m docs.take_pictures

It needs what the browser tests need, so run `./scripts/test` once first.
"""

import io
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import Image
from playwright.sync_api import Browser, Locator, Page, expect, sync_playwright

from tests.browser.chromium import LAUNCH
from tests.browser.crew import PHONE, settled, sheet, tap
from tests.installations import Installation

PICTURES = Path(__file__).parent / "pictures"
WINDOW = {"width": 1200, "height": 800}
SIMULATED = "/seasons/simulated-2025/"
# A crew's own headings, and a fish that went back down.
SPREADSHEET = """\
Date,Stream,Sex,MEF,Marked,Direction
2025-06-25,Lower Creek,F,845,N,up
2025-06-25,Lower Creek,M,810,N,up
2025-06-25,Lower Creek,M,655,N,up
2025-06-25,Lower Creek,M,810,N,down
2025-06-25,Lower Creek,F,900,N,up
"""


@dataclass(frozen=True)
class Demo:
    browser: Browser
    url: str
    passwords: dict[str, str]

    @contextmanager
    def signed_in(self, name: str, **device: Any) -> Iterator[Page]:
        with self.browser.new_page(base_url=self.url, **{"viewport": WINDOW} | device) as page:
            page.goto("/")
            page.get_by_label("Username").fill(name)
            page.get_by_label("Password").fill(self.passwords[name])
            page.get_by_role("button", name="Sign in").click()
            page.wait_for_url("/")
            yield page


def save(page: Page, name: str, *, down_to: Locator | None = None) -> None:
    """Take the window, or the page from its top to just under `down_to`."""
    if down_to:
        bottom = down_to.evaluate("part => part.getBoundingClientRect().bottom + scrollY")
        clip = {"x": 0, "y": 0, "width": page.evaluate("innerWidth"), "height": bottom + 12}
        png = page.screenshot(full_page=True, clip=clip)
    else:
        png = page.screenshot()
    # A palette of 256 colours keeps the repository small.
    picture = Image.open(io.BytesIO(png)).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
    picture.save(PICTURES / f"{name}.png", optimize=True)


def open_results(page: Page, path: str) -> None:
    page.goto(path)
    expect(page.locator("#freshness")).to_contain_text("Up to date")
    expect(page.get_by_text("still being drawn in")).to_have_count(0)


def finished_season(demo: Demo) -> None:
    with demo.signed_in("leader") as page:
        open_results(page, "/seasons/unuk-2006/")
        save(page, "estimate", down_to=page.locator(".questions"))
        open_results(page, "/seasons/chena-1991/assumptions/")
        save(page, "catch-curves", down_to=page.locator("#live .card").first)


def an_import(demo: Demo) -> None:
    file = {"name": "Lower Creek.csv", "mimeType": "text/csv", "buffer": SPREADSHEET.encode()}
    with demo.signed_in("leader") as page:
        page.goto(SIMULATED + "data/import/")
        page.get_by_label("File", exact=True).set_input_files(file)
        page.get_by_role("button", name="Preview", exact=True).click()
        page.wait_for_url(re.compile("/import/.+"))
        page.set_viewport_size(WINDOW | {"height": 900})
        save(page, "import-mapping")
        page.get_by_label("down", exact=True).select_option("Skip the row")
        page.get_by_role("button", name="Confirm").click()
        page.get_by_role("button", name="Import", exact=True).wait_for()
        page.set_viewport_size(WINDOW | {"height": 1200})  # or the bar of buttons covers the counts
        save(page, "import-preview", down_to=page.locator("section.counts"))


def season_in_progress(demo: Demo) -> None:
    with demo.signed_in("leader") as page:
        open_results(page, SIMULATED)
        save(page, "outlook", down_to=page.locator("#live .card").nth(1))
        while not page.get_by_role("heading", level=1).inner_text().startswith("Between"):
            page.get_by_role("button", name="Next week").click()
            open_results(page, SIMULATED)
        save(page, "range", down_to=page.locator(".headline"))
        page.goto(SIMULATED + "review/")
        save(page, "review")


def crew_forms(demo: Demo) -> None:
    entry = SIMULATED + "entry/"
    with demo.signed_in("crew", **PHONE) as page:
        page.goto(sheet(date="2025-06-26", site="Lower Creek", entry=entry))
        tap(settled(page), "Sex: female", "Adipose clip: no", *"815")
        page.wait_for_timeout(1000)  # for the last tap's highlight to fade
        save(page, "fish-form")
        page.get_by_role("button", name="Clear").tap()
        page.get_by_role("link", name="Today").tap()
        page.get_by_role("combobox", name="Site").select_option("Drift reach")
        expect(page.get_by_text("The forms open and save here with no link.")).to_be_visible()
        save(page, "today")


SCENES = (finished_season, an_import, crew_forms, season_in_progress)


def main() -> None:
    expect.set_options(timeout=60_000)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        laptop = Installation(Path(folder))
        try:
            printed = laptop.serve("--demo").log.read_text()
            passwords = dict(re.findall(r"(\w+) +password (\w+)", printed))
            demo = Demo(playwright.chromium.launch(**LAUNCH), laptop.url, passwords)
            for scene in SCENES:
                scene(demo)
        finally:
            laptop.stop()


if __name__ == "__main__":
    main()

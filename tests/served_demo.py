"""Do what the README tells a newcomer to do with `./scripts/run`. `.ci/run` runs this."""

import re
import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.browser.chromium import LAPTOP, LAUNCH
from tests.browser.crew import ready, sheet
from tests.installations import Installation

RUN = Path(__file__).parent.parent / "scripts" / "run"
BLOSSOM = "/seasons/blossom-2005/"


def follow_the_readme(browser, url, passwords):
    def visit(name, path):
        page = browser.new_page(base_url=url, viewport=LAPTOP)
        page.goto("/")
        page.get_by_label("Username").fill(name)
        page.get_by_label("Password").fill(passwords[name])
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_url("/")
        page.goto(path)
        return page

    leader = visit("leader", BLOSSOM)
    headline = leader.get_by_role("heading", level=1)
    recaptures = leader.locator('[data-class="large"] [data-count="recaptured"]')
    expect(headline).to_contain_text(re.compile(r"\d large .*95%: [\d,]+ to [\d,]+"))
    expect(recaptures).to_have_text("49")
    before = headline.inner_text()
    print(f"With 49 recaptures: {before}")

    crew = visit("crew", sheet(date="2005-08-26", site="km 10+", entry=BLOSSOM + "entry/"))
    ready(crew).keyboard.type("mn795syny3210\n")  # as it was released: a male of 795 mm
    expect(recaptures).to_have_text("50")
    expect(headline).not_to_have_text(before, use_inner_text=True)
    print(f"With tag 3210, 50:  {headline.inner_text()}")


def main():
    expect.set_options(timeout=60_000)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        laptop = Installation(Path(folder))
        try:
            printed = laptop.served_by(laptop.start(RUN, "--port", "0")).log.read_text()
            passwords = dict(re.findall(r"(\w+) +password (\w+)", printed))
            follow_the_readme(playwright.chromium.launch(**LAUNCH), laptop.url, passwords)
        finally:
            laptop.stop()


if __name__ == "__main__":
    main()

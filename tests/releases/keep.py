"""Keep what this release stores, for every later one to open: `python -m tests.releases.keep`.

The fish are simulated. A folder, once committed, is never made again.
"""

import gzip
import json
import secrets
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.browser.chromium import LAPTOP, LAUNCH
from tests.installations import Installation

IN_THE_INSTALLATION = "from tests.releases.seasons_work import main; main()"


def work_offline(installation, slug, password, folder):
    """Two fish, one of them corrected, and a third half typed."""
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(**LAUNCH)
        page = browser.new_page(base_url=installation.url, viewport=LAPTOP)
        page.goto("/accounts/login/")
        page.get_by_label("Username").fill("crew")
        page.get_by_label("Password").fill(password)
        page.keyboard.press("Enter")
        page.wait_for_url("/")
        page.goto(f"/seasons/{slug}/entry/#spawning_ground?date=2022-09-30")
        page.get_by_text("All sent").wait_for()
        page.get_by_label("Tributary").select_option(index=1)
        page.locator(".editor").wait_for()
        page.context.set_offline(True)
        page.keyboard.type("sfn815synn\nmn700synn\nun905")
        page.locator(".lines [data-name=length_mm]").last.click()
        page.keyboard.type("705\n")
        page.get_by_role("link", name="Today").click()
        page.get_by_text("2 rows only on this device").wait_for()
        with page.expect_download() as download:
            page.get_by_role("button", name="Save a carry file").click()
        download.value.save_as(folder / "device.carry.json")
        page.wait_for_function("() => !Object.keys(localStorage).join().includes('unsaved')")
        (origin,) = page.context.storage_state(indexed_db=True)["origins"]
        pack(folder / "device.json.gz", json.dumps(origin | {"origin": ""}).encode())


def pack(path, content):
    path.write_bytes(gzip.compress(content, mtime=0))


def main():
    folder = Path(__file__).parent.resolve() / version("escapement")
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        password = secrets.token_urlsafe()
        environment = {"DATABASE_URL": "", "REDIS_URL": "", "PYTHONPATH": str(folder.parents[2])}
        installation = Installation(Path(scratch), PASSWORD=password, **environment)

        def run(*arguments):
            done = installation.run(*arguments)
            assert done.returncode == 0, done.stderr
            return done.stdout

        run("simulate", "season", "--run", 200, "--capture-rate", 0.25, "--inspection-rate", 0.3)
        drifts = Path(scratch, "season", "drifts.csv")  # far the longest table
        drifts.write_text("".join(drifts.read_text().splitlines(keepends=True)[:44]))
        run("load", "season")
        stored = run("shell", "--verbosity", 0, "--command", IN_THE_INSTALLATION)
        pack(folder / "stored.json.gz", stored.encode())
        slug = json.loads(stored)["slug"]
        run("archive", slug, folder / "archive.zip")
        run("backup", folder / "installation.backup")
        with closing(sqlite3.connect(installation.home / "escapement.sqlite3")) as database:
            database.execute("VACUUM INTO ?", [f"{scratch}/copy"])
        pack(folder / "escapement.sqlite3.gz", Path(scratch, "copy").read_bytes())
        installation.serve()
        try:
            work_offline(installation, slug, password, folder)
        finally:
            installation.stop()


if __name__ == "__main__":
    main()

import re
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.crew import outbox, send_now, settled, sheet, states, type_first_fish

# The server gets a small disk that only it can see, mounted on its data folder.
UNSHARE = ("unshare", "--map-root-user", "--mount")
ON_A_SMALL_DISK = (
    'mount -t tmpfs -o size=40m tmpfs "$ESCAPEMENT_HOME" && cp -R "$0"/. "$ESCAPEMENT_HOME" '
    "&& exec escapement serve --demo --port 0"
)


@pytest.mark.slow
def test_a_full_disk_is_a_clear_error_and_the_rows_stay_in_the_outbox(browser, install, demo_home):
    if subprocess.run(" ".join([*UNSHARE, "true"]), shell=True, capture_output=True).returncode:
        pytest.skip("A disk to fill: Linux, with `unshare --map-root-user --mount` allowed")
    laptop = install()
    laptop.home.mkdir()
    server = laptop.served_by(laptop.start(*UNSHARE, "sh", "-c", ON_A_SMALL_DISK, demo_home))
    page = browser.new_page(base_url=laptop.url, viewport={"width": 1366, "height": 768})
    page.goto("/accounts/login/")
    page.get_by_label("Username").fill("crew")
    page.get_by_label("Password").fill(
        re.search(r"crew +password (\w+)", server.log.read_text())[1]
    )
    page.keyboard.press("Enter")
    page.wait_for_url("/")
    page.goto(sheet(date="2005-08-31", site="km 10+", entry="/seasons/blossom-2005/entry/"))
    settled(page)

    ballast = Path(f"/proc/{server.pid}/root{laptop.home}/ballast")
    with suppress(OSError):
        ballast.write_bytes(bytes(41 * 2**20))
    type_first_fish(page)
    expect(page.get_by_role("alert")).to_contain_text("The server's disk is full")
    states(page, "waiting")
    assert len(outbox(page)) == 1
    assert page.request.get("/healthz").status == 503

    ballast.unlink()
    assert page.request.get("/healthz").status == 200
    send_now(page)
    states(page, "sent")
    rows = page.request.get("/api/v1/seasons/blossom-2005/spawning_ground/?date=2005-08-31").json()
    assert [row["length_mm"] for row in rows["results"]] == [815]
    page.close()

"""How fast the entry grid saves, and how much a first visit downloads.

    .venv/bin/python -m benchmarks.entry_speed

Chromium's CPU is slowed four times. A save is timed from the Enter key's own timestamp to the
first frame after its row says that it is on the device's disk.
"""

import re
import shutil
import statistics

from playwright.sync_api import Browser, Page, Request, sync_playwright

from benchmarks.harness import Installation, fish, installed, percentile_95

SAVES = 20
SHEETS = {5: "2005-08-30", 500: "2005-08-31"}
TIME_SAVES = """() => {
    window.saves = [];
    addEventListener("keydown", ({ key, timeStamp }) => {
        if (key !== "Enter") return;
        const lines = document.querySelector(".lines");
        const last = () => lines.lastElementChild.lastElementChild;
        const before = last();
        const watch = new MutationObserver(() => {
            const line = last();
            if (line === before || line.dataset.state === "saving") return;
            watch.disconnect();
            const note = () => saves.push(performance.now() - timeStamp);
            requestAnimationFrame(() => setTimeout(note));
        });
        watch.observe(lines, { childList: true, subtree: true, attributeFilter: ["data-state"] });
    }, true);
}"""


def signed_in(browser: Browser, server: Installation) -> Page:
    page = browser.new_context(
        base_url=server.url, viewport={"width": 1366, "height": 768}
    ).new_page()
    page.goto("/accounts/login/?next=/healthz")
    page.get_by_label("Username").fill("crew")
    page.get_by_label("Password").fill(re.findall(r"crew +password (\w+)", server.output)[0])
    page.keyboard.press("Enter")
    page.wait_for_url(f"{server.url}/healthz")
    return page


def sheet_of(browser: Browser, server: Installation, date: str) -> Page:
    page = signed_in(browser, server)
    page.goto(f"/seasons/blossom-2005/entry/#spawning_ground?date={date}&site=km+10%2B")
    page.get_by_text("All sent").wait_for()
    page.context.set_offline(True)
    page.evaluate(TIME_SAVES)
    return page


def time_saves(browser: Browser, server: Installation) -> None:
    for count, date in SHEETS.items():
        server.sync(
            "blossom-2005",
            [
                fish(date, "km 10+", fish_number=243 + n, length_mm=600 + n % 80 * 5)
                for n in range(count)
            ],
        )
    server.wait_until_idle()
    pages = {count: sheet_of(browser, server, date) for count, date in SHEETS.items()}
    tools = {count: page.context.new_cdp_session(page) for count, page in pages.items()}
    for number in range(SAVES):
        for count, page in pages.items():  # in turn, so that both meet the same noise
            # Chromium slows a page by keeping its core busy, so only one is slowed at a time.
            tools[count].send("Emulation.setCPUThrottlingRate", {"rate": 4})
            page.keyboard.type(f"fn{700 + 5 * number}synn")
            page.wait_for_timeout(200)
            page.keyboard.press("Enter")
            page.wait_for_timeout(700)
            tools[count].send("Emulation.setCPUThrottlingRate", {"rate": 1})
    medians = {}
    for count, page in pages.items():
        times = page.evaluate("saves")
        medians[count], slow = statistics.median(times), percentile_95(times)
        print(f"{count} fish: median {medians[count]:.0f} ms, 95th percentile {slow:.0f} ms")
    print(f"Ratio of medians: {medians[500] / medians[5]:.2f}")


def weigh_first_visit(browser: Browser, server: Installation) -> None:
    """Print the transferred size of all that the page and its service worker ask for."""
    page = signed_in(browser, server)
    sizes: dict[str, int] = {}

    def weigh(request: Request) -> None:
        weights = request.sizes()
        size = max(0, weights["responseBodySize"]) + weights["responseHeadersSize"]
        sizes[request.url] = max(size, sizes.get(request.url, 0))

    page.context.on("requestfinished", weigh)
    page.goto("/seasons/unuk-2006/entry/")
    page.get_by_text("The forms open and save here with no link.").wait_for()
    page.wait_for_timeout(1000)
    rows = sum(size for url, size in sizes.items() if "/api/" in url)
    print(f"First visit to Unuk: {sum(sizes.values()) / 1000:.0f} KB; rows {rows / 1000:.0f} KB")


def main() -> None:
    with installed() as server, sync_playwright() as playwright:
        server.serve()
        server.wait_until_idle()
        installed_chromium = shutil.which("chromium-headless-shell") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=installed_chromium)
        weigh_first_visit(browser, server)
        time_saves(browser, server)


if __name__ == "__main__":
    main()

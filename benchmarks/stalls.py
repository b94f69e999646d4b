"""On a laptop, how long others wait behind one long job: `python -m benchmarks.stalls`."""

import http.cookiejar
import re
import threading
import time
import urllib.error
import urllib.request
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from statistics import median
from urllib.parse import urlencode

from benchmarks.harness import Installation, fish, installed, seconds

ROWS, DEVICES = 20_000, 20
SLUG, SITE, DAY = "blossom-2005", "km 10+", "2005-08-31"
# Whatever the estimators come to cost, this makes each analysis of one season take 30 s.
SLOW_SERVER = """
from django.core.management import call_command
from analysis.recompute import estimate

def slowly(season, analyse=estimate.analyse_stored):
    import time
    until = time.monotonic() + (30 if season.slug == "chena-1991" else 0)
    while time.monotonic() < until:
        sum(range(1000))
    return analyse(season)

estimate.analyse_stored = slowly
call_command("serve", port=0)
"""


class Leader:
    def __init__(self, server: Installation) -> None:
        self.url, self.cookies = server.url, http.cookiejar.CookieJar()
        self.opener = urllib.request.build_opener(urllib.request.HTTPCookieProcessor(self.cookies))
        self.open("/accounts/login/")
        password = re.findall(r"leader +password (\w+)", server.output)[0]
        self.open("/accounts/login/", username="leader", password=password)

    def open(self, path: str, **form: str) -> tuple[str, str]:
        """Request a page, and return the final path and the content."""
        token = next((c.value for c in self.cookies if c.name == "csrftoken"), "")
        body = urlencode(form | {"csrfmiddlewaretoken": token}).encode() if form else None
        with self.opener.open(self.url + path, body, timeout=600) as reply:
            return reply.url.removeprefix(self.url), reply.read().decode()


def long_import(server: Installation) -> None:
    leader, over = Leader(server), threading.Event()
    lines = [f"2005-08-{n % 25 + 1:02},{SITE},{1000 + n},F,{660 + n % 300},N" for n in range(ROWS)]
    pasted = "\n".join(["date,site,fish_number,sex,length_mm,marked", *lines])
    path, page = leader.open(f"/seasons/{SLUG}/data/import/", pasted=pasted, form="spawning_ground")
    token = re.findall(r'name="import" value="([^"]+)', page)[0]
    waits: dict[str, list[float]] = defaultdict(list)
    statuses: Counter[int] = Counter()

    def look(name: str, route: str) -> None:
        while not over.wait(0.3):
            waits[name].append(seconds(lambda: leader.open(route.format(len(waits[name]) + 1900))))

    def device() -> None:
        while not over.wait(2):
            batch = [fish("1991-08-05", site)]
            while pause := send(batch):
                time.sleep(pause)

    def send(batch: list[dict[str, object]]) -> int:
        started, status, pause = time.perf_counter(), 200, 0
        try:
            server.sync("chena-1991", batch)
        except urllib.error.HTTPError as error:
            status, pause = error.code, int(error.headers["Retry-After"] or 10)
        waits["a device's batch"].append(time.perf_counter() - started)
        statuses[status] += 1
        return pause

    site = server.ask("chena-1991", "spawning_ground/?page_size=1")["results"][0]["site"]
    with ThreadPoolExecutor(DEVICES + 3) as pool:
        others = [
            pool.submit(look, "/healthz", "/healthz"),
            pool.submit(look, "the list of projects", "/"),
            pool.submit(look, "a page as of a date", "/seasons/unuk-2006/?as_of={}-08-01"),
            *(pool.submit(device) for _ in range(DEVICES)),
        ]
        try:
            took = seconds(lambda: leader.open(path, **{"import": token}))
        finally:
            over.set()
    for other in others:
        other.result()
    stored = server.ask("chena-1991", "spawning_ground/?date=1991-08-05&page_size=1")["count"]
    rows = server.ask(SLUG, "spawning_ground/?page_size=1")["count"]
    print(f"{ROWS:,} rows imported in {took:.0f} s ({rows:,} stored), with {DEVICES} devices")
    for name, times in sorted(waits.items()):
        print(f"  {name}: median {median(times):.2f} s, longest {max(times):.1f} s")
    print(f"  batches by status: {dict(statuses)}; rows on their day: {stored}")


def slow_season(server: Installation) -> None:
    running = server.serve()
    server.wait_until_idle()
    running.terminate()
    output = server.start(server.command("shell", "--command", SLOW_SERVER), "Ctrl+C")[1]
    server.url = re.findall(r"(http://\S+)/\n", output)[0]

    def to_estimate() -> float:
        time.sleep(2)
        server.sync(SLUG, [fish(DAY, SITE)])
        return seconds(lambda: server.wait_until_fresh(SLUG))

    alone = [to_estimate() for _ in range(4)][1:]
    site = server.ask("chena-1991", "spawning_ground/?page_size=1")["results"][0]["site"]
    server.sync("chena-1991", [fish("1991-08-05", site)])
    beside = max(to_estimate() for _ in range(3))
    print(f"An estimate: {max(alone):.1f} s alone, {beside:.1f} s beside a season that takes 30 s")


if __name__ == "__main__":
    with installed() as laptop:
        laptop.serve()
        laptop.wait_until_idle()
        long_import(laptop)
    with installed() as laptop:
        slow_season(laptop)

"""Many crews at once, a burst of submissions, and one worker against two.

.venv/bin/python -m benchmarks.crowd [laptop] [region] [workers]
"""

import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from statistics import median

import psycopg

from benchmarks.harness import (
    Installation,
    fish,
    installed,
    percentile_95,
    seconds,
    set_ups,
    wait_for,
)

SEASONS = [f"river-{number}" for number in range(10)]
CREWS, BATCHES, FISH_PER_BATCH = 50, 5, 20
BURST = 1000
DAY = "2022-09-20"  # after the last simulated fish
STALE_SEASONS, ROUNDS = 40, 3
COPY_SEASONS = """
from dataclasses import replace
from pathlib import Path
from fieldforms.folders.reading import read_folder
from fieldforms.folders.loading import load_season
folder = read_folder(Path({folder!r}))
for number in range({count}):
    load_season(replace(folder, protocol=folder.protocol.changed(slug=f"river-{{number}}")))
"""
QUEUE_THE_STALE = """
import escapement.celery
from analysis.recompute import stale_seasons
from analysis.tasks import publish
Estimate.objects.update(revision=-1)
for season_id in stale_seasons():
    publish(season_id)
"""


def load_seasons(server: Installation, count: int) -> None:
    folder = server.simulate(SEASONS[0], 2000)
    server.run("load", folder)
    server.run("shell", "--command", COPY_SEASONS.format(folder=str(folder), count=count))


def many_crews(server: Installation, site: str) -> None:
    together = threading.Barrier(CREWS)

    def crew(number: int) -> list[tuple[list[str], float]]:
        slug, sent = SEASONS[number % len(SEASONS)], []
        together.wait()
        for _ in range(BATCHES):
            batch = [
                fish(DAY, site, length_mm=500 + number * 10 + n) for n in range(FISH_PER_BATCH)
            ]
            sent.append(([c["id"] for c in batch], seconds(lambda b=batch: server.sync(slug, b))))
        return sent

    started = time.perf_counter()
    with ThreadPoolExecutor(CREWS) as pool:  # any error is raised here
        batches = [batch for sent in pool.map(crew, range(CREWS)) for batch in sent]
    took, waits = time.perf_counter() - started, [wait for _, wait in batches]
    route = f"spawning_ground/?date={DAY}&page_size=5000"
    stored = [row["id"] for slug in SEASONS for row in server.ask(slug, route)["results"]]
    if sorted(stored) != sorted(row_id for ids, _ in batches for row_id in ids):
        raise RuntimeError("Rows were lost or doubled.")
    print(f"  {CREWS} crews: {len(stored):,} fish in {took:.0f} s, each stored once, no error")
    print(f"  a batch: median {median(waits):.1f} s, 95th percentile {percentile_95(waits):.1f} s")


def burst(server: Installation, site: str) -> None:
    server.wait_until_idle()
    slug = SEASONS[0]
    results = {server.ask(slug, "estimate/")["computed_at"]}

    def is_fresh() -> bool:
        estimate = server.ask(slug, "estimate/")
        results.add(estimate["computed_at"])
        return not estimate["stale"]

    started = time.perf_counter()
    with ThreadPoolExecutor(4) as pool:
        changes = [
            [fish(DAY, site, fish_number=5000 + n, length_mm=400 + n % 700)] for n in range(BURST)
        ]
        sending = [pool.submit(server.sync, slug, one) for one in changes]
        wait_for(lambda: is_fresh() & all(future.done() for future in sending), every=0.1)
    for future in sending:
        future.result()
    took = time.perf_counter() - started
    print(f"  {BURST:,} submissions in {took:.0f} s: {len(results) - 1} recomputes")


def workers() -> None:
    """Time one worker against two, on a queue of stale seasons that is already full.

    The clock runs from the first estimate that is stored to the last.
    """
    with installed("region") as region:
        load_seasons(region, STALE_SEASONS)
        database = psycopg.connect(region.environment["DATABASE_URL"], autocommit=True)

        def ask(query: str) -> float:
            return float(
                database.execute(f"SELECT {query} FROM analysis_estimate").fetchall()[0][0]
            )

        def clear_queue(count: int) -> float:
            running = [region.work(concurrency=1) for _ in range(count)]
            region.run("shell", "--command", QUEUE_THE_STALE)
            wait_for(
                lambda: ask("count(*) FILTER (WHERE revision >= 0)") == STALE_SEASONS, every=0.5
            )
            for worker in running:
                worker.terminate()
                worker.wait()
            return ask("extract(epoch FROM max(computed_at) - min(computed_at))")

        pairs = [(clear_queue(1), clear_queue(2)) for _ in range(ROUNDS)]
        database.close()
    one, two = (median(times) for times in zip(*pairs, strict=True))
    ratios = ", ".join(f"{alone / both:.2f}" for alone, both in pairs)
    print(
        f"{STALE_SEASONS} stale seasons: one worker {one:.1f} s, two {two:.1f} s; ratios {ratios}"
    )


def main(chosen: list[str]) -> None:
    for set_up in (each for each in chosen if each != "workers"):
        print(set_up)
        with installed(set_up) as server:
            load_seasons(server, len(SEASONS))
            server.serve()
            if set_up == "region":
                server.work()
            site = server.ask(SEASONS[0], "spawning_ground/?page_size=1")["results"][0]["site"]
            many_crews(server, site)
            burst(server, site)
    if "workers" in chosen:
        workers()


if __name__ == "__main__":
    available = set_ups()
    main(sys.argv[1:] or available + ["workers"] * ("region" in available))

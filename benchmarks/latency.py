"""From a submitted recovery to the new estimate, and what saving one fish costs, by season size.

    .venv/bin/python -m benchmarks.latency [FISH ...]

The clock runs from before the POST until the estimate route is no longer stale. Recoveries come
two seconds apart, so that each meets the follow-up work of the last.
"""

import sys
import time
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from statistics import median

import pandas as pd

from analysis.season import analyse
from benchmarks.harness import Installation, fish, installed, percentile_95, seconds, set_ups

RECOVERIES = 20
SAVES = 30


class Season:
    """A simulated season folder, and changes that continue its busiest day."""

    def __init__(self, folder: Path) -> None:
        self.slug = folder.name
        self.protocol = tomllib.loads((folder / "season.toml").read_text())
        read = partial(pd.read_csv, dtype=object, keep_default_na=False)
        self.tables = {path.stem: read(path) for path in folder.glob("*.csv")}
        grounds = self.tables["spawning_ground"]
        self.date, self.site = grounds.value_counts(["date", "site"]).index[0]
        self.numbered = int((grounds["site"] == self.site).sum())
        self.at_large = sorted(
            set(self.tables["captures"]["tag_number"]) - {"", *grounds["tag_number"]}
        )

    def next_fish(self, **cells: object) -> list[dict[str, object]]:
        self.numbered += 1
        return [fish(self.date, self.site, fish_number=self.numbered, **cells)]


def time_estimates(server: Installation, season: Season) -> None:
    def recover() -> None:
        server.sync(
            season.slug, season.next_fish(upper_punch="Y", tag_number=season.at_large.pop())
        )
        server.wait_until_fresh(season.slug)

    bare = median(seconds(partial(analyse, season.tables, season.protocol)) for _ in range(5))
    first, *times = [time.sleep(2) or seconds(recover) for _ in range(RECOVERIES + 1)]
    slow = percentile_95(times)
    print(
        f"  {season.slug}: median {median(times):.2f} s, 95th percentile {slow:.2f} s, which is "
        f"{slow / bare:.1f} times the bare analysis ({bare:.2f} s); the first took {first:.2f} s"
    )


def time_saves(server: Installation, season: Season) -> None:
    """Time saving one fish, alternating with a season that has no fish.

    The server recomputes meanwhile, as it usually does.
    """
    full, empty = [], []
    for number in range(1, SAVES + 1):
        full.append(seconds(partial(server.sync, season.slug, season.next_fish())))
        time.sleep(0.5)
        first_fish = [fish(season.date, season.site, fish_number=number)]
        empty.append(seconds(partial(server.sync, "empty", first_fish)))
        time.sleep(0.5)
    print(
        f"  saving one fish: {median(full) * 1000:.0f} ms into {season.slug}, "
        f"{median(empty) * 1000:.0f} ms into an empty one, ratio {median(full) / median(empty):.2f}"
    )


def load(server: Installation, sizes: list[int]) -> list[Path]:
    folders = [server.simulate(f"fish-{size}", size) for size in sizes]
    for folder in [server.simulate("empty", 0), *folders]:
        server.run("load", folder)
    return folders


def main(sizes: list[int]) -> None:
    with ExitStack() as cleanup:
        servers = {set_up: cleanup.enter_context(installed(set_up)) for set_up in set_ups()}
        with ThreadPoolExecutor() as pool:  # loading is the slow part, and is not measured
            loaded = list(pool.map(partial(load, sizes=sizes), servers.values()))
        for (set_up, server), folders in zip(servers.items(), loaded, strict=True):
            print(set_up)
            running = [server.serve(), *([server.work()] if set_up == "region" else [])]
            for folder in folders:
                server.wait_until_idle()
                time_estimates(server, season := Season(folder))
            time_saves(server, season)
            for process in running:
                process.terminate()


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or [2000, 20_000, 200_000])

"""CPU time to store and check fish that all share one number, one tag or every cell. On SQLite.

    .venv/bin/python -m benchmarks.crowded_checks [ROWS ...]

Half the rows are of each event. It times storing them all, which checks them, and then storing
one more, which checks the whole crowd again. Linear is ten times the time for ten times the rows.
"""

import os
import sys
import tempfile
import time
import uuid
from collections.abc import Callable
from typing import Any

import django

CROWDS: dict[str, Callable[[int], dict[str, Any]]] = {
    "none": lambda n: {"fish_number": n + 1, "tag_number": str(n + 1)},
    "one number": lambda n: {"fish_number": 1, "tag_number": str(n + 1)},
    "one tag": lambda n: {"fish_number": n + 1, "tag_number": "7"},
    "every cell": lambda n: {"fish_number": 1, "tag_number": "7", "length_mm": 800},
}
EVENTS = {
    "captures": {"date": "2022-06-20", "site": "Net", "gear": "drift gillnet"},
    "spawning_ground": {"date": "2022-08-15", "site": "Creek", "upper_punch": "Y"},
}
PROTOCOL = {
    "project": "Simulated River",
    "year": 2022,
    "size_classes": [{"name": "large", "min_mm": 0}],
    "sites": [{"name": "Net", "events": [1]}, {"name": "Creek", "events": [2]}],
}


def seconds_to_store(crowd: Callable[[int], dict[str, Any]], rows: int) -> list[float]:
    from fieldforms.protocol import read_protocol
    from fieldforms.services.seasons import start_season
    from fieldforms.sync import Sender, Submission, record_all

    season = start_season(protocol=read_protocol(PROTOCOL | {"slug": uuid.uuid4().hex}))
    fish = [
        Submission(
            table=table, id=uuid.uuid4(), fields=day | {"length_mm": 700 + n % 300} | crowd(n)
        )
        for n in range(rows // 2 + 1)
        for table, day in EVENTS.items()
    ]
    times = []
    for submissions in fish[:rows], fish[rows : rows + 1]:
        started = time.process_time()
        record_all(season, submissions, Sender())
        times.append(time.process_time() - started)
    return times


def main(sizes: list[int]) -> None:
    from escapement.management.database import migrate

    migrate()
    for name, crowd in CROWDS.items():
        times = [seconds_to_store(crowd, rows) for rows in sizes]
        for job, each in zip(("all", "one more"), zip(*times, strict=True), strict=True):
            figures = "".join(f"{took:8.3f} s" for took in each)
            print(f"{name:<12}{job:<10}{figures}  ({each[-1] / each[0]:.1f} times)", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update(ESCAPEMENT_HOME=home, DATABASE_URL="", REDIS_URL="")
        os.environ["DJANGO_SETTINGS_MODULE"] = "escapement.settings"
        django.setup()
        main([int(size) for size in sys.argv[1:]] or [1000, 10_000])

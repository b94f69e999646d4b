"""Time and memory of import, checks, analysis and archive, as the fish grow tenfold. On SQLite.

    .venv/bin/python -m benchmarks.scale [FISH ...]

Each job has a process of its own. Time is the job's own CPU time, without the program's start;
memory is the whole process's peak.
"""

import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import django

from benchmarks.harness import installed

JOBS = ("import", "checks", "analysis", "archive")


def job_named(name: str, folder: Path) -> Callable[[], object]:
    os.environ["DJANGO_SETTINGS_MODULE"] = "escapement.settings"
    django.setup()
    from django.core.management import call_command

    from analysis.models import Estimate
    from analysis.recompute import refresh
    from escapement.database import migrate
    from fieldforms.checks.flags import check_season
    from fieldforms.models import Season
    from fieldforms.tables.folder import read_folder
    from fieldforms.tables.loading import load_season

    migrate()
    if name == "analysis":
        Estimate.objects.all().delete()
    return {
        "import": lambda: load_season(read_folder(folder)),
        "checks": lambda: check_season(Season.objects.get()),
        "analysis": lambda: refresh(Season.objects.get().pk),
        "archive": lambda: call_command("archive", folder.name, f"{folder}.zip"),
    }[name]


def main(sizes: list[int]) -> None:
    before: dict[str, tuple[float, float]] = {}
    for size in sizes:
        print(f"{size:,} fish")
        with installed() as installation:
            folder = installation.simulate("season", size)
            for name in JOBS:
                command = [sys.executable, "-m", "benchmarks.scale", name, str(folder)]
                output = subprocess.check_output(command, env=installation.environment, text=True)
                took, mib = map(float, output.split()[-2:])
                growth = ""
                if name in before:
                    growth = (
                        f"  ({took / before[name][0]:.1f} and {mib / before[name][1]:.1f} times)"
                    )
                print(f"  {name:<9}{took:7.2f} s {mib:5.0f} MiB{growth}")
                before[name] = took, mib


if __name__ == "__main__":
    if sys.argv[1:] and sys.argv[1] in JOBS:
        job = job_named(sys.argv[1], Path(sys.argv[2]))
        started = time.process_time()
        job()
        print(
            time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        )
    else:
        main([int(size) for size in sys.argv[1:]] or [2000, 20_000, 200_000])

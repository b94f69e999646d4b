"""Time and memory of imports, checks, analysis and archive, as the fish grow tenfold. On SQLite.

    .venv/bin/python -m benchmarks.scale [FISH ...]

Each job has a process of its own. Time is the job's own CPU time, without the program's start;
memory is the whole process's peak.
"""

import os
import re
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import django

from benchmarks.harness import installed

# Each job, and the data folder that it works in.
JOBS = {
    "folder": "first",
    "checks": "first",
    "analysis": "first",
    "archive": "first",
    "unarchive": "second",
    "upload": "third",
}


def job_named(name: str, folder: Path) -> Callable[[], object]:
    os.environ["DJANGO_SETTINGS_MODULE"] = "escapement.settings"
    django.setup()
    from django.core.management import call_command

    from analysis.recompute import refresh
    from escapement.management.database import migrate
    from fieldforms.checks.flags import check_season
    from fieldforms.folders.loading import load_season
    from fieldforms.folders.reading import read_folder
    from fieldforms.models import Season

    migrate()
    archive = folder.with_suffix(".zip")
    return {
        "folder": lambda: load_season(read_folder(folder), spend=True),
        "checks": lambda: check_season(Season.objects.get()),
        "analysis": lambda: refresh(Season.objects.get().pk),
        "archive": lambda: call_command("archive", folder.name, archive),
        "unarchive": lambda: load_season(read_folder(archive), spend=True),
        "upload": lambda: upload_fish(folder),
    }[name]


def upload_fish(folder: Path) -> None:
    """Upload, preview and import both events' files through the pages."""
    from django.test import Client

    from fieldforms.models import User
    from fieldforms.protocol.toml import from_toml
    from fieldforms.services.seasons import start_season

    season = start_season(protocol=from_toml((folder / "season.toml").read_text()))
    leader = Client()
    user = User.objects.create_superuser("leader")
    leader.force_login(user, "django.contrib.auth.backends.ModelBackend")
    for table in "captures", "spawning_ground":
        with (folder / f"{table}.csv").open("rb") as file:
            upload = {"file": file, "form": table}
            page = leader.post(f"/seasons/{season.slug}/data/import/", upload, follow=True)
        (token,) = re.findall(r'name="import" value="(\w+)"', page.text)
        leader.post(page.request["PATH_INFO"], {"import": token})
    if season.imports.count() != 2:
        raise RuntimeError("A file was not imported.")


def main(sizes: list[int]) -> None:
    before: dict[str, tuple[float, float]] = {}
    for size in sizes:
        print(f"{size:,} fish")
        with installed() as installation:
            folder = installation.simulate("season", size)
            for name, home in JOBS.items():
                output = subprocess.check_output(
                    [sys.executable, "-m", "benchmarks.scale", name, str(folder)],
                    env=installation.environment | {"ESCAPEMENT_HOME": str(folder.parent / home)},
                    text=True,
                )
                took, mib = map(float, output.split()[-2:])
                line = f"  {name:<10}{took:7.2f} s {mib:5.0f} MiB"
                if name in before:
                    line += (
                        f"  ({took / before[name][0]:.1f} and {mib / before[name][1]:.1f} times)"
                    )
                print(line, flush=True)
                before[name] = took, mib


if __name__ == "__main__":
    if sys.argv[1:] and sys.argv[1] in JOBS:
        job = job_named(sys.argv[1], Path(sys.argv[2]))
        started = time.process_time()
        job()
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(time.process_time() - started, peak)
    else:
        main([int(size) for size in sys.argv[1:]] or [2000, 20_000, 200_000])

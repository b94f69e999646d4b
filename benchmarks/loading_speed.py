"""CPU time to load a season's folder and its archive, beside an earlier release. On SQLite.

    .venv/bin/python -m benchmarks.loading_speed [--release CHECKOUT] [--fish N] [--rounds N]

Without a checkout, release 0.1.0 is taken from git. Each load has a process and an empty data
folder of its own, and the two programs take turns. The archive is the release's, which both read.
"""

import argparse
import io
import statistics
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from pathlib import Path

from benchmarks.harness import FISH_PER_RUN, Installation, installed

RELEASE = "45bd771"
ROOT = Path(__file__).parent.parent
# It runs in either checkout. The start of the program is left out, and so is the analysis.
LOAD = """
import os, resource, sys, time, django
from pathlib import Path
os.environ["DJANGO_SETTINGS_MODULE"] = "escapement.settings"
django.setup()
if Path("escapement/database.py").exists():  # where release 0.1.0 has it
    from escapement.database import migrate
else:
    from escapement.management.database import migrate
from fieldforms.folders import loading, reading
assert Path(loading.__file__).is_relative_to(Path.cwd())
migrate()
started = time.process_time()
season, rows = loading.load_season(reading.read_folder(Path(sys.argv[1])), spend=True)
took, peak = time.process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(took, peak // 1024, rows, season.changes.count(), season.flags.open().count())
"""


def python(checkout: Path, installation: Installation, home: Path, *arguments: object) -> str:
    environment = {"ESCAPEMENT_HOME": str(home), "PYTHONPATH": str(checkout)}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.check_output(
        command, cwd=checkout, env=installation.environment | environment, text=True
    )


def release_from_git(folder: Path) -> Path:
    packed = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(packed)) as files:
        files.extractall(folder, filter="data")
    return folder


def main(release: Path | None, fish: int, rounds: int) -> None:
    with installed() as installation:
        scratch = installation.folder
        release = (release or release_from_git(scratch / "release")).resolve()
        folder, archive = scratch / "season", scratch / "season.zip"
        run, home = round(fish / FISH_PER_RUN), scratch / "home"
        simulate = "simulate", folder, "--run", run, "--seed", 1
        python(release, installation, home, "-m", "escapement", *simulate)
        slug = tomllib.loads((folder / "season.toml").read_text())["slug"]
        for path in folder, archive:
            ratios = []
            for _ in range(rounds):
                took = []
                for name, checkout in ("release", release), ("now", ROOT):
                    home = Path(tempfile.mkdtemp(dir=scratch))
                    told = python(checkout, installation, home, "-c", LOAD, path)
                    seconds, *stored = told.split()
                    took.append(float(seconds))
                    counts = "{} MiB, {} rows, {} changes, {} flags".format(*stored)
                    print(f"  {name:<8}{took[-1]:6.2f} s  {counts}", flush=True)
                    if not archive.exists():
                        write = "-m", "escapement", "archive", slug, archive
                        python(release, installation, home, *write)
                ratios.append(took[1] / took[0])
            print(
                f"{path.name}: {statistics.median(ratios):.2f} of the release's time, at the median"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=Path, metavar="CHECKOUT")
    parser.add_argument("--fish", type=int, default=20_000)
    parser.add_argument("--rounds", type=int, default=3)
    main(**vars(parser.parse_args()))

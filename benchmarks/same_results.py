"""Compare this checkout's results with another's, key by key, on the same season folders.

    git worktree add ../release 292e781
    python benchmarks/same_results.py ../release

The seasons are the three published ones and a dozen untidy simulated ones, each when finished and
in mid-season. Exits with 1 if a value differs or a key is gone. Added keys are only listed.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).parents[1]
UNTIDY = [
    "--typing-errors 0.05",
    "--tag-loss 0.2 --unmeasured-carcasses 0.3",
    "--capture-selectivity 0.6",
    "--capture-dome 0.4 --inspection-selectivity 0.5",
    "--uneven-mixing 0.9 --run 12000",
    "--arrival-order 0.9 --handling-delay 8",
    "--flood-days 8 --late-rows 5",
    "--run 300",
    "--run 60 --capture-rate 0.05",
    "--harvest-rate 0.2 --typing-errors 0.02",
    "--travel-days 6 --uneven-mixing 0.5 --unreadable-scales 0.6",
    "--capture-rate 0.9 --inspection-rate 0.95 --run 800",
]
MID_SEASON = "08-10"


def run(checkout: Path, home: Path, *arguments: object) -> str:
    """Run a command of the program in a checkout, and return what it prints."""
    # Sums depend on the order of their terms, and so on the number of threads.
    settings = {"ESCAPEMENT_HOME": str(home), "OPENBLAS_NUM_THREADS": "1"}
    command = [sys.executable, "-m", "escapement", *map(str, arguments)]
    done = subprocess.run(
        command, cwd=checkout, env=os.environ | settings, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(done.stderr)
    return done.stdout


def differences(old: object, new: object, path: str = "") -> Iterator[tuple[str, str]]:
    """Yield ("added", path) for each new key, and ("changed", what) for anything else."""
    if isinstance(old, dict) and isinstance(new, dict):
        yield from (("added", f"{path}.{key}") for key in new.keys() - old.keys())
        for key in old:
            yield from differences(old[key], new.get(key, "(gone)"), f"{path}.{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for pair in zip(old, new, strict=True):
            yield from differences(*pair, f"{path}[]")
    elif old != new:
        yield "changed", f"{path}: {old!r} → {new!r}"


def main(other: Path, scratch: Path) -> int:
    folders = sorted((HERE / "escapement" / "demo" / "seasons").iterdir())
    for seed, options in enumerate(UNTIDY, start=1):
        folders.append(scratch / f"simulated-{seed}-2022")
        run(other, scratch, "simulate", folders[-1], "--seed", seed, *options.split())
    added, changed = set(), 0
    for folder in folders:
        for when in ([], ["--as-of", f"{folder.name[-4:]}-{MID_SEASON}"]):
            old, new = (
                json.loads(run(checkout, scratch, "estimate", folder, "--json", *when))
                for checkout in (other, HERE)
            )
            for kind, what in differences(old, new):
                if kind == "added":
                    added.add(what)
                else:
                    changed += 1
                    print(folder.name, *when, what)
    print("Added keys:", *sorted(added), sep="\n  ")
    print(f"{2 * len(folders)} results compared. Values that differ: {changed}.")
    return int(changed > 0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit(main(Path(sys.argv[1]).resolve(), Path(temporary)))

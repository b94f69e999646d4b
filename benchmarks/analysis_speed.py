"""The whole Unuk analysis against its bare random draws, and how it scales with the fish.

    python benchmarks/analysis_speed.py

Exits with 1 if the analysis takes more than 10 times as long as its draws.
"""

import sys
import time
import tomllib
from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from unittest.mock import patch

import numpy as np
import pandas as pd

from analysis import stats
from analysis.season import Result, analyse
from analysis.simulation import simulate

UNUK = Path(__file__).parents[1] / "escapement" / "demo" / "seasons" / "unuk-2006"
LIMIT = 10
Job = Callable[[], object]


def bare_draws(result: Result) -> dict[str, list[Job]]:
    """Return the numpy calls that the result needed, by purpose, with arguments prepared."""
    rng, replicates = np.random.default_rng(1), result["replicates"]

    def multinomial(counts: list[int]) -> Job:
        return partial(rng.multinomial, sum(counts), np.array(counts) / sum(counts), replicates)

    draws: dict[str, list[Job]] = defaultdict(list)
    for each in result["classes"].values():
        m, c, r = each["marked"], each["inspected"], each["recaptured"]
        if fraction := each["fraction"]:
            n = fraction["in_class"] + fraction["in_reference"]
            draws["abundance"].append(
                partial(rng.binomial, n, fraction["in_reference"] / n, replicates)
            )
        elif run := each["estimate"]:
            draws["abundance"].append(multinomial([m - r, r, c - r, round(run) - m - c + r]))

    samples: dict[tuple[str, str | None], list[int]] = defaultdict(list)
    for row in result["composition"]:
        trait = "age" if row["sex"] is None else "sex" if row["age"] is None else "age and sex"
        samples[trait, row["size_class"]].append(row["n"])
    for length in result["length_composition"]:
        samples["length", length["size_class"]].append(length["n"])
    for (trait, size_class), counts in samples.items():
        if size_class is not None:
            draws[trait].append(multinomial(counts))
    return draws


def median_seconds(jobs: dict[str, list[Job]], rounds: int) -> dict[str, float]:
    """Return each job's median time.

    The jobs take turns, so that a busy machine slows them all alike.
    """
    times = defaultdict(list)
    for _ in range(rounds):
        for name, calls in jobs.items():
            start = time.perf_counter()
            for call in calls:
                call()
            times[name].append(time.perf_counter() - start)
    return {name: median(each) for name, each in times.items()}


def main() -> int:
    tables = {
        path.stem: pd.read_csv(path, dtype=str, keep_default_na=False)
        for path in UNUK.glob("*.csv")
    }
    protocol = tomllib.loads((UNUK / "season.toml").read_text(encoding="utf-8"))
    result = analyse(tables, protocol)

    def without_joint_model() -> None:
        with patch.object(stats, "joint_model", side_effect=stats.NotEstimableError("Left out.")):
            analyse(tables, protocol)

    jobs = {"analysis": [partial(analyse, tables, protocol)], "plain": [without_joint_model]}
    seconds = median_seconds({**jobs, **bare_draws(result)}, rounds=41)
    analysis, plain = seconds.pop("analysis"), seconds.pop("plain")
    every, core = sum(seconds.values()), seconds["abundance"] + seconds["age and sex"]
    print(f"Unuk 2006, {result['replicates']:,} replicates: {analysis * 1000:.1f} ms")
    print(f"  without the joint model: {plain * 1000:.1f} ms, ratio {analysis / plain:.2f}")
    print(f"  all its draws: {every * 1000:.1f} ms, ratio {analysis / every:.1f} (limit {LIMIT})")
    print(
        f"  abundance and age-by-sex draws alone: {core * 1000:.1f} ms, ratio {analysis / core:.1f}"
    )

    print("Simulated seasons with every form, and the pooled estimator:")
    for run in 5_600, 56_000, 560_000:
        season = simulate(run=run)
        fish = len(season.tables["captures"]) + len(season.tables["spawning_ground"])
        forced = season.protocol | {"decisions": {"estimator": "chapman"}}
        took = median_seconds({"": [partial(analyse, season.tables, forced)]}, rounds=5)[""]
        print(f"  {fish:>7,} fish: {took * 1000:4.0f} ms, {took / analysis:.1f} times Unuk")
    return int(analysis / every > LIMIT)


if __name__ == "__main__":
    sys.exit(main())

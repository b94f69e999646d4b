"""Bias, and coverage of the 95% intervals, over simulated seasons with a known truth.

    python benchmarks/coverage_study.py [--seasons 2000] [--replicates 1000] [SCENARIO ...]

Each season goes through the whole analysis, which chooses its own estimator. Prints Markdown.
"""

import argparse
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from analysis.season import Result, analyse
from analysis.season.result import Figure
from analysis.simulation import Scenario, Truth, simulate

SCENARIOS = {
    "sound": Scenario(),
    "weak": Scenario(run=2200),
    "very-weak": Scenario(run=800),
    "untidy": Scenario(tag_loss=0.1, unreadable_scales=0.25, typing_errors=0.01),
    "selective": Scenario(capture_selectivity=0.6, inspection_selectivity=0.6),
    "uneven": Scenario(uneven_mixing=0.8),
}
AGE = "1.3"


@dataclass
class Record:
    """How one estimator of one quantity fared, in the seasons in which it gave an estimate."""

    errors: list[float] = field(default_factory=list)
    covered: list[bool] = field(default_factory=list)

    def add(self, figure: Figure, truth: int) -> None:
        if figure["estimate"] is not None and figure["ci"] is not None:
            self.errors.append(figure["estimate"] / truth - 1)
            self.covered.append(figure["ci"][0] <= truth <= figure["ci"][1])

    def cells(self) -> str:
        if len(self.errors) < 2:
            return " | "
        errors = 100 * np.array(self.errors)
        noise = errors.std(ddof=1) / np.sqrt(errors.size)
        return f"{errors.mean():+.1f} ± {noise:.1f} | {100 * np.mean(self.covered):.1f}"


def quantities(result: Result, truth: Truth) -> dict[str, tuple[Figure, int]]:
    """A total that lacks a class is still held against the whole run."""
    found: dict[str, tuple[Figure, int]] = {
        name: (each, truth.classes[name]) for name, each in result["classes"].items()
    }
    found["total"] = result["total"], truth.total
    for row in result["composition"]:
        if (row["size_class"], row["sex"], row["age"]) == (None, None, AGE):
            found[f"age {AGE}"] = row, truth.ages[AGE]
    return found


def study(name: str, seasons: int, replicates: int) -> None:
    chosen: dict[str, Record] = defaultdict(Record)
    pooled: dict[str, Record] = defaultdict(Record)
    methods: dict[str, Counter[str]] = defaultdict(Counter)
    recaptures: Counter[str] = Counter()
    for seed in range(seasons):
        season = simulate(SCENARIOS[name], seed=seed)
        protocol = season.protocol | {"replicates": replicates, "seed": seed}
        result = forced = analyse(season.tables, protocol)
        if any(each["method"] in ("darroch", "stratified") for each in result["classes"].values()):
            forced = analyse(season.tables, protocol | {"decisions": {"estimator": "chapman"}})
        for records, outcome in (chosen, result), (pooled, forced):
            for quantity, (figure, truth) in quantities(outcome, season.truth).items():
                records[quantity].add(figure, truth)
        for size_class, each in result["classes"].items():
            methods[size_class][each["method"]] += 1
            recaptures[size_class] += each["recaptured"]

    for quantity, record in chosen.items():
        mean_recaptures = f"{recaptures[quantity] / seasons:.0f}" if quantity in methods else ""
        used = methods.get(quantity, Counter()).most_common()
        print(
            f"| {name} | {quantity} | {len(record.errors):,} | {mean_recaptures} "
            f"| {record.cells()} | {pooled[quantity].cells()} "
            f"| {', '.join(f'{method} {times:,}' for method, times in used)} |",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description="Bias and coverage over simulated seasons.")
    parser.add_argument("scenarios", nargs="*", metavar="SCENARIO", help=", ".join(SCENARIOS))
    parser.add_argument("--seasons", type=int, default=2000)
    parser.add_argument("--replicates", type=int, default=1000)
    options = parser.parse_args()
    if unknown := set(options.scenarios) - set(SCENARIOS):
        parser.error(f"no such scenario: {', '.join(sorted(unknown))}")
    print(
        "| Scenario | Quantity | Seasons | Mean R | Bias % | Coverage % "
        "| Pooled: bias % | Pooled: coverage % | Methods chosen |\n" + "|---" * 9 + "|"
    )
    for name in options.scenarios or SCENARIOS:
        study(name, options.seasons, options.replicates)


if __name__ == "__main__":
    main()

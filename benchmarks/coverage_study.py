"""Bias, error and coverage of the 95% intervals, over simulated seasons with a known truth.

    python benchmarks/coverage_study.py [--seasons 1000] [--replicates 1000] [SCENARIO ...]

Each season goes through the whole analysis twice: under the plans' rule, which tests and then
chooses, and with the joint model adopted. Prints Markdown.
"""

import argparse
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from analysis.season import Result, analyse
from analysis.season.result import Figure
from analysis.simulation import Scenario, Truth, simulate

SELECTIVE = Scenario(capture_selectivity=0.6, inspection_selectivity=0.6)
SCENARIOS = {
    "sound": Scenario(),
    "weak": Scenario(run=2200),
    "very-weak": Scenario(run=800),
    "untidy": Scenario(
        tag_loss=0.1, unreadable_scales=0.25, typing_errors=0.01, unmeasured_carcasses=0.2
    ),
    "selective": SELECTIVE,
    "uneven": Scenario(uneven_mixing=0.8),
    "dome": Scenario(capture_rate=0.2, capture_dome=0.25, inspection_selectivity=0.4),
    "selective-uneven": replace(SELECTIVE, uneven_mixing=0.8),
}
AGE = "1.3"
METHODS = ("Chapman", "Plans' rule", "Joint model")


@dataclass
class Record:
    """How one estimator of one quantity fared, in the seasons in which it gave an estimate."""

    errors: list[float] = field(default_factory=list)
    covered: list[bool] = field(default_factory=list)

    def add(self, figure: Figure, truth: int) -> None:
        if figure["estimate"] is not None and figure["ci"] is not None:
            self.errors.append(figure["estimate"] / truth - 1)
            self.covered.append(figure["ci"][0] <= truth <= figure["ci"][1])

    def cell(self, seasons: int) -> str:
        if len(self.errors) < 20:
            return "no number" if self.errors else ""
        errors, given = 100 * np.array(self.errors), len(self.errors) / seasons
        text = f"{errors.mean():+z.1f} / {np.sqrt((errors**2).mean()):.1f} / "
        text += f"{100 * np.mean(self.covered):.1f}"
        return f"{text} ({given:.0%} of seasons)" if given < 0.99 else text


def quantities(result: Result, truth: Truth) -> dict[str, tuple[Figure, int]]:
    """A total that lacks a class is still held against the whole run."""
    found: dict[str, tuple[Figure, int]] = {
        name: (each, truth.classes[name]) for name, each in reversed(result["classes"].items())
    }
    found["total"] = result["total"], truth.total
    for row in result["composition"]:
        if (row["size_class"], row["sex"], row["age"]) == (None, None, AGE):
            found[f"age {AGE}"] = row, truth.ages[AGE]
    return found


def study(name: str, seasons: int, replicates: int) -> None:
    records: dict[str, dict[str, Record]] = defaultdict(lambda: defaultdict(Record))
    pooled, *chosen = METHODS
    doubted = 0
    for seed in range(seasons):
        season = simulate(SCENARIOS[name], seed=seed)
        protocol = season.protocol | {"replicates": replicates, "seed": seed}
        results = [
            analyse(season.tables, protocol | {"decisions": {"estimator": estimator}})
            for estimator in (None, "joint")
        ]
        large = results[0]["classes"]["large"]
        records["large"][pooled].add(large["pooled"], season.truth.classes["large"])
        doubted += any(
            (each["code"], each["size_class"]) == ("joint_model_disagrees", "large")
            for each in results[0]["caution_details"]
        )
        for method, result in zip(chosen, results, strict=True):
            for quantity, (figure, truth) in quantities(result, season.truth).items():
                records[quantity][method].add(figure, truth)
    for quantity, by_method in records.items():
        cells = " | ".join(by_method[method].cell(seasons) for method in METHODS)
        doubts = f"{doubted / seasons:.0%}" if quantity == "large" else ""
        print(f"| {name} | {quantity} | {cells} | {doubts} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Bias and coverage over simulated seasons.")
    parser.add_argument("scenarios", nargs="*", metavar="SCENARIO", help=", ".join(SCENARIOS))
    parser.add_argument("--seasons", type=int, default=1000)
    parser.add_argument("--replicates", type=int, default=1000)
    options = parser.parse_args()
    if unknown := set(options.scenarios) - set(SCENARIOS):
        parser.error(f"no such scenario: {', '.join(sorted(unknown))}")
    print("Each cell is bias / RMSE / coverage, in percent.\n")
    print(
        f"| Scenario | Quantity | {' | '.join(METHODS)} | Joint model differs |\n"
        + "|---" * 6
        + "|"
    )
    for name in options.scenarios or SCENARIOS:
        study(name, options.seasons, options.replicates)


if __name__ == "__main__":
    main()

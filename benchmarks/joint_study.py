"""The joint model, and Darroch's bootstrap and test, over simulated seasons with a known truth.

    python benchmarks/joint_study.py [--seasons 400] [--seed 0] [TABLE ...] [--only SCENARIO ...]

The river is simulated here, as arrays, and shares no code with `analysis.simulation`. Prints
Markdown. Cells of three figures are bias / RMSE / coverage of the 95% interval, in percent.
"""

import argparse
import time
import tracemalloc
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from analysis import stats

Array = NDArray[Any]
SMALL, MEDIUM, LARGE = range(3)
AGE_1_3, FEMALE = 2, 1


@dataclass(frozen=True)
class River:
    """The settings of a simulated river.

    Pairs are for event 1 and event 2. Effects are on the log odds of being caught.
    """

    run: int = 5000
    rates: tuple[float, float] = (0.15, 0.2)
    strata: tuple[int, int] = (3, 3)
    per_100_mm: float = 0
    dome: float = 0
    female: float = 0
    uneven: float = 0
    even_marking: bool = False
    unsurveyed: float = 0  # taken from the log odds in each event's last stratum
    tag_loss: float = 0
    unmeasured: tuple[float, float] = (0, 0)
    unsexed: tuple[float, float] = (0, 0)
    aged: float = 0.9
    mistyped: float = 0
    use_sex: bool = True


SELECTIVE, UNEVEN = River(per_100_mm=0.6), River(uneven=0.8)
BOTH = River(per_100_mm=0.6, uneven=0.8)
MAIN = {
    "sound": River(),
    "weak": River(run=2200),
    "very weak": River(run=800),
    "untidy": River(
        tag_loss=0.1, aged=0.75, mistyped=0.01, unmeasured=(0.02, 0.05), unsexed=(0.02, 0.05)
    ),
    "selective": SELECTIVE,
    "uneven": UNEVEN,
    "a gillnet's dome": River(dome=0.25, per_100_mm=0.3, rates=(0.2, 0.2)),
    "selective and uneven": BOTH,
}
SIDE = {
    "30% untraced, selective and uneven": replace(BOTH, tag_loss=0.3),
    "70% untraced, uneven": replace(UNEVEN, tag_loss=0.7),
    "all untraced": River(tag_loss=1),
    "10% and 40% unmeasured, selective": replace(SELECTIVE, unmeasured=(0.1, 0.4)),
    "75% unmeasured in event 2, selective": replace(SELECTIVE, unmeasured=(0, 0.75)),
    "75% unmeasured in event 2": River(unmeasured=(0, 0.75)),
    "classes but no lengths in event 2": River(unmeasured=(0, 1)),
    "classes but no lengths in event 2, selective": replace(SELECTIVE, unmeasured=(0, 1)),
    "sound, sex ignored": River(use_sex=False),
    "selective by sex": River(female=1.2),
    "selective by sex, sex ignored": River(female=1.2, use_sex=False),
    "selective by sex, 40% and 10% unsexed": River(female=1.2, unsexed=(0.4, 0.1)),
    "10% aged, selective": replace(SELECTIVE, aged=0.1),
    "3% aged": River(aged=0.03),
    "8 × 8 strata": River(strata=(8, 8)),
    "8 × 8 strata, very weak": River(strata=(8, 8), run=800),
    "8 × 8 strata, uneven": replace(UNEVEN, strata=(8, 8)),
    "60 × 30 strata, uneven": replace(UNEVEN, strata=(60, 30), run=62_000),
    "one marking stratum, selective": replace(SELECTIVE, strata=(1, 3)),
    "one recovery stratum, selective": replace(SELECTIVE, strata=(3, 1)),
    "strata with hardly a fish caught": River(strata=(4, 4), unsurveyed=4),
    "strata with hardly a fish caught, uneven": replace(UNEVEN, strata=(4, 4), unsurveyed=2),
}


@dataclass(frozen=True)
class Season:
    """A simulated season and its truth, with the arguments of `stats.joint_model` in `fish`."""

    fish: dict[str, Array]
    age: Array
    truth: dict[str, int]

    def table(self, size_class: int) -> dict[str, Array]:
        """Return one size class's counts, as the arguments of `stats.darroch_pooled`."""
        fish = {name: v[self.fish["size_class"] == size_class] for name, v in self.fish.items()}
        row, column = fish["marking_stratum"], fish["recovery_stratum"]
        marked, inspected = fish["marked"], fish["inspected"]
        cells = np.zeros((row.max() + 2, column.max() + 1))
        np.add.at(cells, (row[marked & inspected], column[marked & inspected]), 1)
        return {
            "released": np.bincount(row[marked & (row >= 0)]),
            "recaptured": cells[:-1],
            "unmarked": np.bincount(column[~marked], minlength=cells.shape[1]),
            "untraced": cells[-1],
        }


def simulate(river: River, rng: np.random.Generator) -> Season:
    def bernoulli(probability: float | Array) -> Array:
        return np.asarray(rng.random(river.run) < probability)

    age = rng.choice(4, river.run, p=[0.05, 0.33, 0.40, 0.22])
    length = rng.normal(np.array([400, 615, 780, 885])[age], np.array([40, 55, 55, 55])[age])
    female = bernoulli(np.array([0, 0.03, 0.45, 0.70])[age])
    timing = rng.beta(2, 2, river.run)
    place = np.where(bernoulli(0.8 * river.uneven), timing, rng.random(river.run))
    z = (length - 730) / 100
    strata, caught = [], []
    for event, position in enumerate((timing, place)):
        count = river.strata[event]
        stratum = (position * count).astype(int)
        odds = logit(river.rates[event]) + river.per_100_mm * z + river.female * (female - 0.35)
        if event == 1 or not river.even_marking:
            odds += 3 * river.uneven * (0.5 - (stratum + 0.5) / count)
        odds -= river.unsurveyed * (stratum == count - 1) + (event == 0) * river.dome * z**2
        strata.append(stratum)
        caught.append(bernoulli(expit(odds)))
    marked, inspected = caught
    lost = marked & inspected & bernoulli(river.tag_loss)

    # A fish that lost its tag is written down twice: as a release, and as an untraced recapture.
    first, second = np.flatnonzero(marked), np.flatnonzero((inspected & ~marked) | lost)
    rows, events = np.append(first, second), np.repeat([0, 1], [first.size, second.size])
    found = (inspected & ~lost)[rows] | (events == 1)

    def missing(shares: tuple[float, float]) -> Array:
        return np.asarray(rng.random(rows.size) < np.array(shares)[events])

    written = length[rows] + events * rng.normal(0, 10, rows.size) * lost[rows]
    typos = missing((river.mistyped, river.mistyped))
    written[typos] *= rng.choice([0.1, 0.7, 1.3, 10], typos.sum())
    fish = {
        "marked": marked[rows],
        "inspected": found,
        "marking_stratum": np.where(events == 0, strata[0][rows], -1),
        "recovery_stratum": np.where(found, strata[1][rows], -1),
        "length": np.where(missing(river.unmeasured), np.nan, written),
        "sex": np.where(missing(river.unsexed) | (not river.use_sex), -1, female[rows]),
        "size_class": np.digitize(written, [440, 660]),
    }
    classes = np.bincount(np.digitize(length, [440, 660]), minlength=3)
    truth = dict(zip(("small", "medium", "large"), classes.tolist(), strict=True))
    truth |= {"total": river.run, "age": (age == AGE_1_3).sum(), "females": female.sum()}
    return Season(fish, np.where(rng.random(rows.size) < river.aged, age[rows], -1), truth)


class Score:
    """One estimator's errors and coverage, over the seasons in which it gave a number."""

    def __init__(self) -> None:
        self.errors: list[float] = []
        self.covered: list[bool] = []

    def add(self, value: float, interval: Any, truth: int) -> None:
        self.errors.append(100 * (value / truth - 1))
        self.covered.append(interval[0] <= truth <= interval[1])

    def add_joint(self, estimate: stats.JointEstimate, truth: int) -> None:
        """Record a joint estimate, or only the coverage of its lower limit if it has no value."""
        if estimate.value is None:
            self.covered.append(estimate.at_least <= truth)
        else:
            self.add(estimate.value, estimate.ci, truth)

    @property
    def rmse(self) -> str:
        return f"{np.sqrt(np.mean(np.square(self.errors))):.1f}" if self.errors else "none"

    def __str__(self) -> str:
        if not self.errors:
            return "none"
        return f"{np.mean(self.errors):+.0f} / {self.rmse} / {percent(self.covered)}"


def percent(events: list[bool]) -> str:
    return f"{100 * np.mean(events):.1f}" if events else "none"


def simulate_seasons(river: River, options: argparse.Namespace) -> Iterator[Season]:
    # The biggest river is a hundred times slower than the rest.
    for season in range(options.seasons // (4 if river.run > 20_000 else 1)):
        yield simulate(river, np.random.default_rng([options.seed, season]))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print("|---" * len(titles) + "|")


def selected_rivers(
    rivers: dict[str, River], options: argparse.Namespace
) -> Iterator[tuple[str, River]]:
    """Return the scenarios that `--only` selects."""
    return (
        (name, river)
        for name, river in rivers.items()
        if not options.only or any(word in name for word in options.only)
    )


def report_accuracy(rivers: dict[str, River], options: argparse.Namespace) -> None:
    """Print the joint model's bias, RMSE and coverage in each scenario.

    A lower limit alone counts as covering if the truth is not below it.
    """
    print_header(
        *("Scenario", "Refused", "Large", "Total", "Chapman's RMSE: large, total"),
        *("Coverage by replicates: total, age 1.3, females", "Small: at least only, coverage"),
    )
    for name, river in selected_rivers(rivers, options):
        scores: dict[str, Score] = defaultdict(Score)
        refused, bounded = 0, []
        for season in simulate_seasons(river, options):
            fish, truth = season.fish, season.truth
            try:
                fit = stats.joint_model(**fish)
            except stats.NotEstimableError:
                refused += 1
                continue
            scores["total"].add_joint(fit.total, truth["total"])
            scores["large"].add_joint(fit.classes[LARGE], truth["large"])
            scores["small"].add_joint(fit.classes[SMALL], truth["small"])
            bounded.append(fit.classes[SMALL].value is None)
            for group, among in ("large", fish["size_class"] == LARGE), ("total", True):
                marked, inspected = fish["marked"] & among, fish["inspected"] & among
                pooled = stats.chapman(
                    marked=(marked & (fish["marking_stratum"] >= 0)).sum(),
                    inspected=inspected.sum(),
                    recaptured=(marked & inspected).sum(),
                )
                scores[f"pooled {group}"].add(pooled.value, (0, 0), truth[group])
            run = fit.replicates(1000, rng=len(bounded))
            scores["drawn"].add(0, stats.percentile_interval(run.total), truth["total"])
            for group, of, code in ("age", season.age, AGE_1_3), ("females", fish["sex"], FEMALE):
                for share in run.composition(of):
                    if (share.size_class, share.category) == (None, code):
                        interval = stats.percentile_interval(share.replicates)
                        scores[group].add(0, interval, truth[group])
        print_row(
            *(name, refused, scores["large"], scores["total"]),
            f"{scores['pooled large'].rmse}, {scores['pooled total'].rmse}",
            ", ".join(percent(scores[group].covered) for group in ("drawn", "age", "females")),
            f"{percent(bounded)}, {percent(scores['small'].covered)}",
        )


def report_differences(options: argparse.Namespace) -> None:
    """Print the share of seasons in which each test of large fish gives P under 0.05."""
    tests = "Joint v Chapman", "Joint v length strata", "Joint v Darroch", "Darroch v Chapman"
    print_header("Scenario", *tests)
    rivers = MAIN | {
        "sound, 50,000 fish": River(run=50_000),
        "sound, 3 × 7 strata": River(strata=(3, 7)),
        "even marking alone": replace(UNEVEN, even_marking=True),
        "even marking alone, 3 × 7 strata": replace(UNEVEN, even_marking=True, strata=(3, 7)),
        "uneven, 50,000 fish": replace(UNEVEN, run=50_000),
    }
    for name, river in selected_rivers(rivers, options):
        rejections: list[list[bool]] = [[] for _ in tests]
        for season in simulate_seasons(river, options):
            found = []
            try:
                fit = stats.joint_model(**season.fish)
                found.append(fit.against_chapman(size_class=LARGE))
                longer = season.fish["length"] >= 800
                found.append(fit.against_chapman(size_class=LARGE, parts=longer))
                darroch = stats.darroch_pooled(**season.table(LARGE))
                found.append(fit.against_darroch(darroch, size_class=LARGE))
                found.append(darroch.fit.against_chapman)
            except stats.NotEstimableError:
                pass
            for record, test in zip(rejections, found, strict=False):
                if test:
                    record.append(test.p < 0.05)
        print_row(name, *map(percent, rejections))


def report_darroch_bootstrap(options: argparse.Namespace) -> None:
    """Print how the SD and coverage of Darroch's bootstrap compare with the truth."""
    print_header("Capture rates", "True SD", "Mean bootstrap SD", "Coverage")
    for rates in (0.2, 0.3), (0.6, 0.7):
        river = River(run=4000, strata=(2, 2), uneven=1, rates=rates)
        score, values, spreads = Score(), [], []
        for season in simulate_seasons(river, options):
            table = season.table(LARGE)
            del table["untraced"]
            value = stats.darroch_ml(**table).value
            draws = stats.darroch_replicates(**table, replicates=500, rng=len(values))
            score.add(value, stats.percentile_interval(draws), season.truth["large"])
            values.append(value - season.truth["large"])
            spreads.append(draws.std())
        print_row(rates, f"{np.std(values):.1f}", f"{np.mean(spreads):.1f}", percent(score.covered))


def report_cost(options: argparse.Namespace) -> None:
    """Print the joint model's CPU time in ms, as the best of five runs, and its peak memory."""
    print_header("Strata", "Fish seen", "Fit", "10,000 replicates", "By age", "Peak MiB")
    for strata, run in ((3, 7), 6000), ((3, 7), 625_000), ((60, 30), 62_000):
        season = simulate(River(run=run, strata=strata, tag_loss=0.02), np.random.default_rng(0))
        laps = []
        for _ in range(5):
            clock = [time.process_time()]
            fit = stats.joint_model(**season.fish)
            clock.append(time.process_time())
            draws = fit.replicates(rng=1)
            clock.append(time.process_time())
            draws.composition(season.age)
            laps.append(np.diff([*clock, time.process_time()]))
        tracemalloc.start()
        stats.joint_model(**season.fish).replicates(rng=1).composition(season.age)
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        best = (f"{1000 * seconds:.0f}" for seconds in np.min(laps, axis=0))
        print_row(f"{strata[0]} × {strata[1]}", f"{season.age.size:,}", *best, f"{peak:.0f}")


TABLES = {
    "main": lambda options: report_accuracy(MAIN, options),
    "side": lambda options: report_accuracy(SIDE, options),
    "differences": report_differences,
    "darroch": report_darroch_bootstrap,
    "cost": report_cost,
}


def main() -> None:
    parser = argparse.ArgumentParser(description="The joint model over simulated seasons.")
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=", ".join(TABLES))
    parser.add_argument("--seasons", type=int, default=400)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", metavar="SCENARIO", help="any part of its name")
    options = parser.parse_args()
    if unknown := set(options.tables) - set(TABLES):
        parser.error(f"no such table: {', '.join(sorted(unknown))}")
    for table in options.tables or TABLES:
        TABLES[table](options)


if __name__ == "__main__":
    main()

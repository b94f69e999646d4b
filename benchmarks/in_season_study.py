"""Whether the running estimate is safe to act on, on each day of simulated seasons.

    python benchmarks/in_season_study.py [--seasons 200] [--unplanned] [RIVER ...]

Each season is analysed as the office would have it on the ten dates by which 10% to 100% of its
inspections are in. `--unplanned` leaves `marking_ends` out of the protocol. Prints Markdown.
"""

import argparse
import datetime as dt
from collections import defaultdict
from dataclasses import replace
from statistics import fmean

import numpy as np

from analysis.season import analyse
from analysis.simulation import Scenario, simulate
from analysis.stats import FEW_RECAPTURES

IN_ORDER = Scenario(arrival_order=0.8, handling_delay=6.4)
OVERLAPPING = Scenario(arrival_order=1, travel_days=12)
UNTIDY = {"flood_days": 5, "unmeasured_carcasses": 0.2, "tag_loss": 0.05, "typing_errors": 0.01}
RIVERS = {
    "mix": Scenario(),
    "mix-weak": Scenario(run=2200),
    "mix-untidy": Scenario(**UNTIDY),
    "loose-order": replace(IN_ORDER, arrival_order=0.4),
    "loose-order-weak": replace(IN_ORDER, arrival_order=0.4, run=2200),
    "order": IN_ORDER,
    "order-untidy": replace(IN_ORDER, **UNTIDY),
    "overlap": OVERLAPPING,
    "overlap-delayed": replace(OVERLAPPING, handling_delay=6.4),
    "overlap-late-rows": replace(OVERLAPPING, late_rows=10),
}
COLUMNS = (
    "Plain interval holds",
    "Range holds",
    "Lower limit ÷ truth",
    "Interval behind a verdict holds",
    "Days with a verdict, R over 7",
    "Verdict at the last inspection",
)
FORMS = ("captures", "spawning_ground", "harvest", "exclusions")


def study(scenario: Scenario, seasons: int, *, planned: bool) -> list[float]:
    """The mean of each of `COLUMNS`."""
    plain, held, lower, behind, spoke, last = COLUMNS
    found: dict[str, list[float]] = defaultdict(list)
    for seed in range(seasons):
        season = simulate(scenario, seed=seed)
        protocol = season.protocol | {"replicates": 500, "seed": seed}
        if not planned:
            del protocol["marking_ends"]
        truth, dates = (
            season.truth.escapement["large"],
            sorted(season.tables["spawning_ground"].date),
        )
        for position in np.linspace(0, len(dates) - 1, 11)[1:].astype(int):
            tables = season.tables_on(dt.date.fromisoformat(dates[position]))
            result = analyse({name: tables[name] for name in FORMS}, protocol)
            escapement, recaptured = result["escapement"], result["classes"]["large"]["recaptured"]
            low, high = escapement["range"] or (0, None)
            holds = (low or 0) <= truth <= (high or np.inf)
            found[held].append(holds)
            found[lower].append((low or 0) / truth)
            if escapement["status"]:
                found[behind].append(holds)
            if recaptured > FEW_RECAPTURES and (interval := escapement["ci"]):
                found[plain].append(interval[0] <= truth <= interval[1])
                found[spoke].append(escapement["status"] is not None)
        found[last].append(escapement["status"] is not None)
    return [fmean(found[column] or [np.nan]) for column in COLUMNS]


def main() -> None:
    parser = argparse.ArgumentParser(description="The running estimate over simulated seasons.")
    parser.add_argument("rivers", nargs="*", metavar="RIVER", help=", ".join(RIVERS))
    parser.add_argument("--seasons", type=int, default=200)
    parser.add_argument("--unplanned", action="store_true")
    options = parser.parse_args()
    if unknown := set(options.rivers) - set(RIVERS):
        parser.error(f"no such river: {', '.join(sorted(unknown))}")
    print(f"| River | {' | '.join(COLUMNS)} |\n" + "|---" * (len(COLUMNS) + 1) + "|")
    for name in options.rivers or RIVERS:
        shares = study(RIVERS[name], options.seasons, planned=not options.unplanned)
        print(f"| {name} | {' | '.join(f'{100 * share:.1f}' for share in shares)} |", flush=True)


if __name__ == "__main__":
    main()

"""The timing of the run at the marking site, and the daily catch per unit of effort."""

import math
from typing import NamedTuple

import numpy as np

from analysis.season._arrays import Floats, Ints, Labelled, iso_date
from analysis.season._summaries import summarize
from analysis.season._table import SeasonTables
from analysis.season.counting.census import Census
from analysis.season.experiment.season import CountedSeason
from analysis.season.result import DailyCatch, MarkingDate, RunTiming


class Effort(NamedTuple):
    """A gear's unit, and the day, amount and site of each drift or shift."""

    unit: str | None
    days: Floats
    amounts: Floats
    sites: Labelled


_NO_EFFORT = Effort(None, np.zeros(0), np.zeros(0), Labelled(np.zeros(0, np.int64), []))


def run_timing(season: CountedSeason) -> RunTiming:
    census, gears = season.census, season.census.first.gear
    fished = efforts(season.tables)
    daily = []
    for gear in sorted({*gears.labels, *fished}):
        caught = census.first.day[census.new_in_first & gears.isin([gear])]
        daily.append(_daily(gear, caught, fished.get(gear, _NO_EFFORT)))
    return {"marking_dates": _marking_dates(census), "daily": daily}


def _marking_dates(census: Census) -> list[MarkingDate]:
    sites = census.second.site
    marked_on, site = census.first.day[census.release[census.traced]], sites.codes[census.traced]
    days: dict[str | None, Ints] = {None: census.first.day[census.marked]}
    days |= {name: marked_on[site == code] for code, name in enumerate(sites.labels)}
    summaries = {name: summarize(each) for name, each in days.items() if each.size}
    return [
        {"site": name, "n": n, "mean_date": iso_date(mean), "sd_days": sd, "se_days": se}
        for name, (n, mean, sd, se) in summaries.items()
    ]


def efforts(tables: SeasonTables) -> dict[str, Effort]:
    """Return the fishing effort of each gear that has any on record."""
    drifts, shifts = tables["drifts"], tables["set_net_shifts"]
    done = drifts.answers("done")
    catch = np.fmax(drifts.numbers("chinook"), drifts.numbers("catch"))  # as the species has it
    # A drift with a catch written down, even of none, was made unless the crew says it was not.
    made = (done == 1) | ((done != 0) & ~np.isnan(catch))
    by_clock = (shifts.minutes("stop_time") - shifts.minutes("start_time")) / 60
    by_clock[by_clock < 0] = np.nan
    hours = shifts.numbers("net_hours")
    hours = np.where(np.isnan(hours), by_clock, hours)
    fished = {
        "drift gillnet": Effort("drifts", drifts.days(), 1.0 * made, drifts.labelled("site")),
        "set gillnet": Effort("net hours", shifts.days(), hours, shifts.labelled("site")),
    }
    return {gear: effort for gear, effort in fished.items() if effort.days.size}


def _daily(gear: str, caught_on: Ints, effort: Effort) -> DailyCatch:
    unit, fished_on, amounts, _ = effort
    order = np.argsort(amounts)  # so that the sums do not depend on the order of entry
    order = order[~np.isnan(fished_on[order])]
    days, day = np.unique(np.concatenate([caught_on, fished_on[order]]), return_inverse=True)
    catch = np.bincount(day[: caught_on.size], minlength=days.size)
    fished = np.bincount(day[caught_on.size :], amounts[order], minlength=days.size)
    spent = np.where(fished > 0, fished, np.nan)
    return {
        "gear": gear,
        "effort_unit": unit,
        "date": [iso_date(each) for each in days.tolist()],
        "catch": catch.tolist(),
        "effort": _nan_to_none(spent),
        "catch_per_effort": _nan_to_none(catch / spent),
        "cumulative_share": _nan_to_none(catch.cumsum() / (catch.sum() or np.nan)),
    }


def _nan_to_none(values: Floats) -> list[float | None]:
    """Round the values for the result, with None in place of NaN."""
    rounded: list[float] = values.round(4).tolist()
    return [None if math.isnan(value) else value for value in rounded]

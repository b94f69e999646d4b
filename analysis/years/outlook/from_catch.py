"""Past years' runs and catches, and the outlook that they give for a catch on certain days."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean
from typing import Literal

from analysis import stats
from analysis.years.outlook.fished_days import FishedDays

Basis = Literal["whole catch", "same days", "expanded", "too early", "no timing"]

TIMED_YEARS = 3  # fewer cannot show how timing varies
# Until this share of the catch is due, a few days' shift in timing swamps what it says.
LEAST_SHARE = 0.05


@dataclass(frozen=True)
class PastCatch:
    """`timing` is the share of the catch on each day, by the ordinal of that date in the year
    that is forecast. `counted` is whether it is from the year's own rows, and not a curve."""

    year: int
    run: float
    catch: float
    timing: dict[int, float] | None = None
    counted: bool = False

    def share(self, fished: FishedDays) -> float:
        return sum(share * fished.on(day) for day, share in (self.timing or {}).items())


@dataclass(frozen=True)
class PlannedRun:
    """A saved plan's run. With no `log_se`, it is taken to err as the level of past runs does."""

    run: float
    log_se: float | None = None


@dataclass(frozen=True)
class CatchOutlook:
    """Of the inriver run. `share` is that of a season's catch which past years took by then."""

    run: stats.RunOutlook
    basis: Basis
    catch: float
    share: float | None = None

    @property
    def uses_catch(self) -> bool:
        return self.basis not in ("too early", "no timing")


def normal_timing(mean_day: int, sd_days: float) -> dict[int, float]:
    curve, reach = NormalDist(mean_day, sd_days), min(math.ceil(4 * sd_days), 366)
    days = range(mean_day - reach, mean_day + reach + 1)
    return {day: curve.cdf(day + 0.5) - curve.cdf(day - 0.5) for day in days}


def usual_shares(past: Sequence[PastCatch], fished: FishedDays) -> list[float]:
    """Each timed year's share on those days, or none if too few years are timed."""
    shares = [year.share(fished) for year in past if year.timing]
    return shares if len(shares) >= TIMED_YEARS else []


def outlook_from(
    past: Sequence[PastCatch],
    catch: float,
    fished: FishedDays | None,
    plan: PlannedRun | None = None,
) -> CatchOutlook:
    """`catch` was taken on the `fished` days, or is a whole season's if that is None."""
    catches = [year.catch for year in past]

    def run(catch: float, past_catches: list[float], log_se: float = 0) -> stats.RunOutlook:
        return stats.run_outlook(
            past_runs=[year.run for year in past],
            past_catches=past_catches,
            catch=catch,
            catch_log_se=log_se,
            forecast=plan.run if plan else None,
            forecast_log_se=plan.log_se if plan else None,
        )

    if fished is None:
        return CatchOutlook(run(catch, catches), "whole catch", catch)
    if not (shares := usual_shares(past, fished)):
        return CatchOutlook(run(catch, catches, math.inf), "no timing", catch)
    if (share := fmean(shares)) < LEAST_SHARE:
        return CatchOutlook(run(catch, catches, math.inf), "too early", catch, share)
    if all(year.counted for year in past):
        by_then = [whole * part for whole, part in zip(catches, shares, strict=True)]
        return CatchOutlook(run(catch, by_then), "same days", catch, share)
    log_se = _expansion_error(shares, fmean(catches))
    return CatchOutlook(run(catch / share, catches, log_se), "expanded", catch, share)


def _expansion_error(shares: list[float], usual_catch: float) -> float:
    """The SE of log(catch ÷ mean share): from timing, and from the luck of a part of the catch."""
    share, years = fmean(shares), len(shares)
    # Cushioned as `run_outlook` does a catch, so that a year with no fish by then has a logarithm.
    misses = [math.log((each / share + 0.05) / 1.05) for each in shares]
    timing = sum(miss**2 for miss in misses) / (years - 1) * (1 + 1 / years)
    return math.sqrt(timing + max(1 - share, 0) / (share * usual_catch))


def hindcasts(
    past: Sequence[PastCatch], fished: FishedDays | None
) -> list[tuple[PastCatch, CatchOutlook]]:
    """Each year's outlook at the same stage, from the years before it alone."""
    timed = fished is not None and bool(usual_shares(past, fished))
    return [
        (year, outlook_from(past[:i], year.catch * (year.share(fished) if fished else 1), fished))
        for i, year in enumerate(past)
        if i >= stats.OUTLOOK_YEARS and (year.timing or not timed)
    ]

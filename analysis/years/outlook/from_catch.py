"""Past years' runs and catches, and the outlook that they give for a catch on certain days."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist, fmean
from typing import Literal

from analysis import stats
from analysis.years.outlook.fished_days import FishedDays

Basis = Literal["whole catch", "same days", "expanded", "too early", "no timing"]

MIN_TIMED_YEARS = 3  # fewer cannot show how timing varies
# Until this share of the catch is due, a few days' shift in timing swamps what it says.
MIN_SHARE_DUE = 0.05


@dataclass(frozen=True)
class PastCatch:
    """A past year's inriver run and catch.

    `timing` is the share of the catch on each day, by the ordinal of that date in the year being
    forecast. `counted` is true if it comes from the year's own rows, not from a normal curve.
    """

    year: int
    run: float
    catch: float
    timing: dict[int, float] | None = None
    counted: bool = False

    def share(self, fished: FishedDays) -> float:
        """Return the share of this year's catch that fell on the given days."""
        return sum(share * fished.on(day) for day, share in (self.timing or {}).items())


@dataclass(frozen=True)
class PlannedRun:
    """The run in a saved plan.

    With no `log_se`, it is given the error of the smoothed level of past runs.
    """

    run: float
    log_se: float | None = None


@dataclass(frozen=True)
class CatchOutlook:
    """A forecast of the inriver run, and how the catch was used in it.

    `share` is the part of a season's catch that past years took on the same days.
    """

    run: stats.RunOutlook
    basis: Basis
    catch: float
    share: float | None = None

    @property
    def uses_catch(self) -> bool:
        return self.basis not in ("too early", "no timing")


def normal_timing(mean_day: int, sd_days: float) -> dict[int, float]:
    """Return the share of the catch on each day, under a normal curve."""
    curve, half_width = NormalDist(mean_day, sd_days), min(math.ceil(4 * sd_days), 366)
    days = range(mean_day - half_width, mean_day + half_width + 1)
    return {day: curve.cdf(day + 0.5) - curve.cdf(day - 0.5) for day in days}


def past_shares(past: Sequence[PastCatch], fished: FishedDays) -> list[float]:
    """Return each past year's share of its catch on the days fished.

    Years with no timing are left out, and the list is empty if too few remain.
    """
    shares = [year.share(fished) for year in past if year.timing]
    return shares if len(shares) >= MIN_TIMED_YEARS else []


def outlook_from(
    past: Sequence[PastCatch],
    catch: float,
    fished: FishedDays | None,
    plan: PlannedRun | None = None,
) -> CatchOutlook:
    """Forecast the run from past years and this season's catch.

    `catch` was taken on the `fished` days, or is a whole season's if `fished` is None.
    """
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
    if not (shares := past_shares(past, fished)):
        return CatchOutlook(run(catch, catches, math.inf), "no timing", catch)
    if (share := fmean(shares)) < MIN_SHARE_DUE:
        return CatchOutlook(run(catch, catches, math.inf), "too early", catch, share)
    if all(year.counted for year in past):
        by_then = [whole * part for whole, part in zip(catches, shares, strict=True)]
        return CatchOutlook(run(catch, by_then), "same days", catch, share)
    log_se = _expansion_error(shares, fmean(catches))
    return CatchOutlook(run(catch / share, catches, log_se), "expanded", catch, share)


def _expansion_error(shares: list[float], usual_catch: float) -> float:
    """Return the SE of log(catch ÷ mean share), from variation in timing and Poisson error."""
    share, years = fmean(shares), len(shares)
    # The offset, as in `run_outlook`, keeps the logarithm finite for a year with no fish by then.
    residuals = [math.log((each / share + 0.05) / 1.05) for each in shares]
    timing = sum(residual**2 for residual in residuals) / (years - 1) * (1 + 1 / years)
    return math.sqrt(timing + max(1 - share, 0) / (share * usual_catch))


def hindcasts(
    past: Sequence[PastCatch], fished: FishedDays | None
) -> list[tuple[PastCatch, CatchOutlook]]:
    """Return each past year's outlook at the same stage, made only from the years before it."""
    timed = fished is not None and bool(past_shares(past, fished))
    return [
        (year, outlook_from(past[:i], year.catch * (year.share(fished) if fished else 1), fished))
        for i, year in enumerate(past)
        if i >= stats.OUTLOOK_YEARS and (year.timing or not timed)
    ]

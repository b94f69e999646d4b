"""This year's run before any recapture, from past runs and the catch at the marking site."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from analysis.stats._arguments import AMOUNT, POSITIVE, SHARE
from analysis.stats._results import CautionText, Floats, NotEstimableError

OUTLOOK_YEARS = 5
"""The fewest past years that `run_outlook` takes."""

# This share of the mean catch is added to each, so that a catch of 0 has a logarithm.
_CUSHION = 0.05
_ALPHAS = np.linspace(0, 1, 11)
_ROUNDING = 1e-20  # a variance under this is only that of floating point


@dataclass(frozen=True)
class RunOutlook:
    """A forecast of the run, from `run_outlook`.

    `value` is a median. `log_se` is the error of its logarithm, on `df` degrees of freedom.
    `catch_weight`, from 0 to 1, is how far it goes by the catch and not by the first forecast.
    """

    value: float
    log_se: float
    df: int
    catch_weight: float
    cautions: tuple[CautionText, ...] = ()

    def interval(self, confidence_level: float = 0.8) -> tuple[float, float]:
        """A prediction interval for the run."""
        SHARE.require(confidence_level=confidence_level)
        reach = float(stdtrit(self.df, (1 + confidence_level) / 2)) * self.log_se
        with np.errstate(over="ignore"):
            low, high = self.value * np.exp([-reach, reach])
        return float(low), float(high)


def run_outlook(
    *,
    past_runs: ArrayLike,
    past_catches: ArrayLike,
    catch: float,
    catch_log_se: float = 0,
    forecast: float | None = None,
    forecast_log_se: float | None = None,
) -> RunOutlook:
    """Update a forecast of the run by the catch, an idea from Staton and Catalano
    (doi:10.1139/cjfas-2018-0176).

    One forecast of log run is the smoothed level of `past_runs`, which are in order of year. The
    other is log `catch` plus the smoothed level of past log(run ÷ catch). They are weighted
    inversely to their mean squared errors, one year ahead.

    `catch_log_se` is for a catch expanded from part of a season. It widens the interval and lowers
    the catch's weight, to nothing if it is infinite. A preseason `forecast` takes the place of the
    smoothed level, and has that level's error unless `forecast_log_se` gives its own.

    Raises `NotEstimableError` with fewer than `OUTLOOK_YEARS` past years.

    >>> outlook = run_outlook(
    ...     past_runs=[2970, 4132, 3914, 5872, 10541, 6988, 5546],
    ...     past_catches=[307, 466, 380, 570, 778, 725, 646],
    ...     catch=501,
    ... )
    >>> round(outlook.value), [round(limit) for limit in outlook.interval(confidence_level=0.8)]
    (5068, [3684, 6971])
    """
    runs = POSITIVE.array("past_runs", past_runs)
    catches = AMOUNT.array("past_catches", past_catches)
    AMOUNT.require(catch=catch)
    if runs.ndim != 1 or runs.shape != catches.shape:
        raise NotEstimableError(
            f"List a run and a catch for each past year, not {runs.size} and {catches.size}."
        )
    if runs.size < OUTLOOK_YEARS:
        raise NotEstimableError(f"An outlook needs {OUTLOOK_YEARS} past years, not {runs.size}.")
    if not (isinstance(catch_log_se, float) and catch_log_se == math.inf):
        AMOUNT.require(catch_log_se=catch_log_se)

    log_run, misses = _smoothed(np.log(runs))
    df = misses.size - 1
    variance = float(misses @ misses) / df
    if forecast is not None:
        POSITIVE.require(forecast=forecast)
        log_run = math.log(forecast)
        if forecast_log_se is not None:
            AMOUNT.require(forecast_log_se=forecast_log_se)
            variance = forecast_log_se**2
    elif forecast_log_se is not None:
        raise NotEstimableError("The error of a forecast is given, but no forecast.")

    weight, cautions = 0.0, []
    if catches.any() and catch_log_se < math.inf and variance > _ROUNDING:
        cushion = _CUSHION * float(catches.mean())
        log_ratio, catch_misses = _smoothed(np.log(runs / (catches + cushion)))
        whole = float(catch_misses @ catch_misses) / df
        covariance = _cosine(misses, catch_misses) * math.sqrt(variance * whole)
        catch_variance = whole + catch_log_se**2
        weight = variance / (variance + catch_variance)
        log_run += weight * (math.log(catch + cushion) + log_ratio - log_run)
        rest = 1 - weight
        variance = rest**2 * variance + weight**2 * catch_variance + 2 * rest * weight * covariance
        if not catches.min() <= catch <= catches.max():
            side = "above" if catch > catches.max() else "below"
            cautions.append(
                CautionText(
                    "extrapolation",
                    f"The catch is {side} any past year's at this stage, so this is an "
                    "extrapolation.",
                )
            )
    if variance <= _ROUNDING:
        cautions.append(
            CautionText(
                "no_past_error", "Past years show no error at all, so the interval means nothing."
            )
        )
    return RunOutlook(math.exp(log_run), math.sqrt(max(variance, 0)), df, weight, tuple(cautions))


def _smoothed(values: Floats) -> tuple[float, Floats]:
    """The last level and the one-step errors, at the rate of smoothing that errs least."""
    rates = np.maximum(_ALPHAS, 1 / np.arange(2, values.size + 1)[:, None])
    levels, misses = np.full(_ALPHAS.size, values[0]), np.empty_like(rates)
    for year, value in enumerate(values[1:]):
        misses[year] = value - levels
        levels += rates[year] * misses[year]
    best = (misses**2).sum(axis=0).argmin()
    return float(levels[best]), misses[:, best]


def _cosine(first: Floats, second: Floats) -> float:
    """The correlation of two sets of errors, about 0."""
    squares = float(first @ first), float(second @ second)
    if min(squares) <= _ROUNDING:
        return 0
    return float(first @ second) / math.sqrt(math.prod(squares))

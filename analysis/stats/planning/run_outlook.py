"""A forecast of this year's run before any recapture, from past runs and the marking catch."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from analysis.stats._arguments import NON_NEGATIVE, POSITIVE, SHARE
from analysis.stats._results import CautionText, Floats, NotEstimableError

OUTLOOK_YEARS = 5
"""The fewest past years that `run_outlook` takes."""

# This share of the mean catch is added to each, so that a catch of 0 has a logarithm.
_CATCH_OFFSET = 0.05
_SMOOTHING_RATES = np.linspace(0, 1, 11)
_MIN_VARIANCE = 1e-20  # a variance under this is only floating-point error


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
        """Return a prediction interval for the run."""
        SHARE.require(confidence_level=confidence_level)
        half_width = float(stdtrit(self.df, (1 + confidence_level) / 2)) * self.log_se
        with np.errstate(over="ignore"):
            low, high = self.value * np.exp([-half_width, half_width])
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
    """Update a forecast of the run by the catch at the marking site.

    The idea is from Staton and Catalano (doi:10.1139/cjfas-2018-0176).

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
    catches = NON_NEGATIVE.array("past_catches", past_catches)
    NON_NEGATIVE.require(catch=catch)
    if runs.ndim != 1 or runs.shape != catches.shape:
        raise NotEstimableError(
            f"List a run and a catch for each past year, not {runs.size} and {catches.size}."
        )
    if runs.size < OUTLOOK_YEARS:
        raise NotEstimableError(f"An outlook needs {OUTLOOK_YEARS} past years, not {runs.size}.")
    if not (isinstance(catch_log_se, float) and catch_log_se == math.inf):
        NON_NEGATIVE.require(catch_log_se=catch_log_se)

    log_run, errors = _exponential_smoothing(np.log(runs))
    df = errors.size - 1
    variance = float(errors @ errors) / df
    if forecast is not None:
        POSITIVE.require(forecast=forecast)
        log_run = math.log(forecast)
        if forecast_log_se is not None:
            NON_NEGATIVE.require(forecast_log_se=forecast_log_se)
            variance = forecast_log_se**2
    elif forecast_log_se is not None:
        raise NotEstimableError("The error of a forecast is given, but no forecast.")

    weight, cautions = 0.0, []
    if catches.any() and catch_log_se < math.inf and variance > _MIN_VARIANCE:
        offset = _CATCH_OFFSET * float(catches.mean())
        log_ratio, catch_errors = _exponential_smoothing(np.log(runs / (catches + offset)))
        ratio_variance = float(catch_errors @ catch_errors) / df
        covariance = _uncentred_correlation(errors, catch_errors) * math.sqrt(
            variance * ratio_variance
        )
        catch_variance = ratio_variance + catch_log_se**2
        weight = variance / (variance + catch_variance)
        log_run += weight * (math.log(catch + offset) + log_ratio - log_run)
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
    if variance <= _MIN_VARIANCE:
        cautions.append(
            CautionText(
                "no_past_error", "Past years show no error at all, so the interval means nothing."
            )
        )
    return RunOutlook(math.exp(log_run), math.sqrt(max(variance, 0)), df, weight, tuple(cautions))


def _exponential_smoothing(values: Floats) -> tuple[float, Floats]:
    """Return the last level and the one-step errors of simple exponential smoothing.

    The smoothing rate is the one with the least squared error.
    """
    rates = np.maximum(_SMOOTHING_RATES, 1 / np.arange(2, values.size + 1)[:, None])
    levels, errors = np.full(_SMOOTHING_RATES.size, values[0]), np.empty_like(rates)
    for year, value in enumerate(values[1:]):
        errors[year] = value - levels
        levels += rates[year] * errors[year]
    best = (errors**2).sum(axis=0).argmin()
    return float(levels[best]), errors[:, best]


def _uncentred_correlation(first: Floats, second: Floats) -> float:
    """Return the correlation of two sets of errors, taken about 0 and not about their means."""
    squares = float(first @ first), float(second @ second)
    if min(squares) <= _MIN_VARIANCE:
        return 0
    return float(first @ second) / math.sqrt(math.prod(squares))

"""Sibling regression: next year's return of one age, from the same brood's earlier returns."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from analysis.stats._arguments import NON_NEGATIVE, SHARE
from analysis.stats._extrapolation import extrapolation_side
from analysis.stats._results import CautionText, NotEstimableError


@dataclass(frozen=True)
class SiblingForecast:
    """A forecast of one age's return, from `sibling_forecast`.

    `interval` is a prediction interval for a new brood. Neither it nor `value` goes below 0.

    `leave_one_out_error` is the root mean square error when each past brood is forecast from the
    others. `error_of_mean` is the same for a forecast that is only the others' mean.
    """

    value: float
    se: float
    interval: tuple[float, float]
    coefficients: tuple[float, ...]  # the intercept first
    broods: int
    leave_one_out_error: float
    error_of_mean: float
    cautions: tuple[CautionText, ...] = ()


def sibling_forecast(
    *, earlier: ArrayLike, later: ArrayLike, latest: ArrayLike, confidence_level: float = 0.9
) -> SiblingForecast:
    """Regress past broods' `later` returns on their `earlier` ones, and predict from `latest`.

    `earlier` has a row for each brood, with a column for each younger age if there are several.

    >>> forecast = sibling_forecast(earlier=[10, 20, 30, 40], later=[26, 44, 64, 86], latest=25)
    >>> round(forecast.value), round(forecast.coefficients[1], 2)
    (55, 2.0)
    """
    returns, siblings = NON_NEGATIVE.array("later", later), NON_NEGATIVE.array("earlier", earlier)
    new = np.append(1.0, NON_NEGATIVE.array("latest", latest))
    if returns.ndim != 1 or siblings.size != returns.size * (new.size - 1):
        raise ValueError("Give each past brood the same earlier returns as the latest has.")
    SHARE.require(confidence_level=confidence_level)
    if (broods := returns.size) < new.size + 2:
        raise NotEstimableError(f"It needs {new.size + 2} past broods, and there are {broods}.")

    design = np.column_stack([np.ones(broods), siblings])
    inverse = np.linalg.pinv(design)
    leverage = (design * inverse.T).sum(axis=1)
    if np.linalg.matrix_rank(design) < new.size or leverage.max() > 1 - 1e-9:
        raise NotEstimableError("The earlier returns vary too little to fit a line.")
    coefficients = inverse @ returns
    residuals, df = returns - design @ coefficients, broods - new.size
    value, new_leverage = float(new @ coefficients), float(((new @ inverse) ** 2).sum())
    se = math.sqrt(residuals @ residuals / df * (1 + new_leverage))
    half_width = float(stdtrit(df, (1 + confidence_level) / 2)) * se
    error = math.sqrt(np.mean((residuals / (1 - leverage)) ** 2))
    error_of_mean = float(returns.std()) * broods / (broods - 1)

    cautions = []
    # Leverage alone misses a very weak brood when one past brood was very strong.
    beyond = (
        extrapolation_side(new[i], (min(design[:, i]), max(design[:, i])))
        for i in range(1, new.size)
    )
    if new_leverage > leverage.max() or any(beyond):
        cautions.append(
            CautionText(
                "extrapolation",
                "This brood's earlier returns lie outside those of past broods, so the forecast "
                "is an extrapolation.",
            )
        )
    if error >= error_of_mean:
        cautions.append(
            CautionText(
                "no_better_than_mean",
                "In past years the regression did no better than the mean return.",
            )
        )
    return SiblingForecast(
        max(value, 0),
        se,
        (max(value - half_width, 0), max(value + half_width, 0)),
        tuple(coefficients.tolist()),
        broods,
        error,
        error_of_mean,
        tuple(cautions),
    )

"""Abundance from the catch rate of spawning-ground surveys."""

import math
from dataclasses import dataclass

from numpy.typing import ArrayLike

from analysis.stats._arguments import NON_NEGATIVE, NUMBER, POSITIVE, WHOLE_NUMBER
from analysis.stats._extrapolation import Span, extrapolation_cautions
from analysis.stats._results import Estimate, NotEstimableError

FEW_YEARS = 9
"""With this many past years or fewer, a normal interval is much narrower than Student's."""


@dataclass(frozen=True)
class CatchRateModel:
    """A line through the origin, from fish inspected per survey day to abundance."""

    slope: float
    residual_sd: float
    sum_of_squares: float
    years: int
    past_range: Span | None = None  # the lowest and highest past catch rates

    def __post_init__(self) -> None:
        NUMBER.require(slope=self.slope)
        NON_NEGATIVE.require(residual_sd=self.residual_sd)
        POSITIVE.require(sum_of_squares=self.sum_of_squares)
        WHOLE_NUMBER.require(years=self.years)
        if self.past_range is not None:
            NON_NEGATIVE.array("past_range", self.past_range)

    def predict(self, fish_per_day: float) -> Estimate:
        """Predict abundance in a new year, with the standard error of a new observation.

        A rate far outside `past_range` gets a caution that the estimate is an extrapolation.
        """
        NON_NEGATIVE.require(fish_per_day=fish_per_day)
        se = self.residual_sd * math.sqrt(1 + fish_per_day**2 / self.sum_of_squares)
        cautions = extrapolation_cautions(
            "daily catch rate", fish_per_day, self.past_range, places=2
        )
        return Estimate(self.slope * fish_per_day, se, cautions)


def catch_rate_model(*, fish_per_day: ArrayLike, abundance: ArrayLike) -> CatchRateModel:
    """Regress past years' abundance on their catch rates (Elliott 2023, Appendix C).

    >>> model = catch_rate_model(fish_per_day=[5, 10, 15], abundance=[1600, 2800, 4600])
    >>> model.predict(8).value
    2400.0
    """
    rate, run = (
        NON_NEGATIVE.array("fish_per_day", fish_per_day),
        NON_NEGATIVE.array("abundance", abundance),
    )
    if rate.ndim != 1 or rate.shape != run.shape:
        raise ValueError("Give one catch rate and one abundance for each past year.")
    if rate.size < 3 or not rate @ run > 0:
        raise NotEstimableError("A catch-rate model needs three or more past years with fish.")
    sum_of_squares = float(rate @ rate)
    slope = float(rate @ run) / sum_of_squares
    residuals = run - slope * rate
    residual_sd = math.sqrt(residuals @ residuals / (rate.size - 1))
    past_range = float(rate.min()), float(rate.max())
    return CatchRateModel(slope, residual_sd, sum_of_squares, rate.size, past_range)

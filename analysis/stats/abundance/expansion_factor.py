"""Expansion of a survey's peak count to abundance, by the ratio seen in years that had both."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import NON_NEGATIVE, POSITIVE, WHOLE_NUMBER
from analysis.stats._extrapolation import Span, extrapolation_cautions
from analysis.stats._results import Estimate, NotEstimableError


@dataclass(frozen=True)
class ExpansionFactor:
    """The mean ratio of abundance to peak count, from `expansion_factor`.

    `prediction_sd` is for a new year's factor. `sd` is the sample SD, which older reports give.
    """

    mean: float
    prediction_sd: float
    sd: float
    years: int
    past_range: Span | None = None  # the lowest and highest past peak counts

    def __post_init__(self) -> None:
        POSITIVE.require(mean=self.mean)
        NON_NEGATIVE.require(prediction_sd=self.prediction_sd, sd=self.sd)
        WHOLE_NUMBER.require(years=self.years)
        if self.past_range is not None:
            NON_NEGATIVE.array("past_range", self.past_range)

    @property
    def cv(self) -> float:
        """Return the coefficient of variation of a new year's factor."""
        return self.prediction_sd / self.mean

    @property
    def meets_standard(self) -> bool:
        """Return whether the factor meets the Chinook Technical Committee's standard.

        That asks for three years or more, and a CV of 20% or less.
        """
        return self.years >= 3 and self.cv <= 0.2

    def expand(self, peak_count: float) -> Estimate:
        """Estimate abundance from a peak count, with a caution if it is an extrapolation."""
        NON_NEGATIVE.require(peak_count=peak_count)
        cautions = extrapolation_cautions("peak count", peak_count, self.past_range, places=0)
        return Estimate(self.mean * peak_count, self.prediction_sd * peak_count, cautions)


def expansion_factor(
    *, abundance: ArrayLike, se: ArrayLike, peak_count: ArrayLike
) -> ExpansionFactor:
    """Average abundance ÷ peak count over years (Weller and Evans 2009, Appendix A3).

    They find the prediction SD by a bootstrap. This is the limit of that bootstrap.

    >>> factor = expansion_factor(abundance=[400, 1200], se=[0, 0], peak_count=[100, 200])
    >>> factor.expand(150).value, factor.meets_standard
    (750.0, False)
    """
    run, error = POSITIVE.array("abundance", abundance), NON_NEGATIVE.array("se", se)
    count = POSITIVE.array("peak_count", peak_count)
    if run.ndim != 1 or not run.shape == error.shape == count.shape:
        raise ValueError("Give one abundance, standard error and peak count for each year.")
    if (years := run.size) < 2:
        raise NotEstimableError(
            "A mean expansion factor needs two or more years with both an estimate and a count."
        )
    factors, measurement = run / count, np.mean((error / count) ** 2)
    variance = factors.var() * (1 + 1 / years) + measurement * (2 * years - 1) / years**2
    past_range = float(count.min()), float(count.max())
    return ExpansionFactor(
        float(factors.mean()), math.sqrt(variance), float(factors.std(ddof=1)), years, past_range
    )

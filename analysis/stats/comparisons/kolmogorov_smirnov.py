"""The two-sample Kolmogorov–Smirnov test."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import kolmogorov

from analysis.stats._arguments import measured_lengths
from analysis.stats._results import Comparison, Floats
from analysis.stats.comparisons.tied_distance import chance_of_gap

# The exact p costs time in proportion to the product of the sample sizes.
_LARGEST_EXACT = 250_000
# Allowing for ties takes a step for each distinct length. Whole millimetres never make this many.
_MOST_LENGTHS = 2000
# Under this p, the allowance is lost in rounding. A scaled distance of 3 has a p of 3e-8.
_SMALLEST_TIED_P, _BEYOND_DOUBT = 1e-8, 3


def kolmogorov_smirnov(first: ArrayLike, second: ArrayLike) -> Comparison | None:
    """Test that two samples of lengths share a distribution (Conover 1980).

    NaN stands for an unmeasured fish, and is dropped. Gives None if either sample is empty.

    With tied lengths, p is that of the exact permutation test, at any sample size. Without them it
    is exact while the product of the sample sizes is at most 250,000, and asymptotic beyond. Ties
    are ignored, which errs towards a large p, under about 1e-7 or past 2,000 distinct lengths.

    >>> test = kolmogorov_smirnov([600, 610, 620], [700, 710, 720])
    >>> test.statistic, round(test.p, 3)
    (1.0, 0.1)
    """
    one, other = measured_lengths("first", first), measured_lengths("second", second)
    pairs = one.size * other.size
    if not pairs:
        return None
    lengths = np.union1d(*(each[np.diff(each, append=np.inf) > 0] for each in (one, other)))
    in_one, in_other = one.searchsorted(lengths, "right"), other.searchsorted(lengths, "right")
    gap = int(np.abs(in_one * other.size - in_other * one.size).max())
    distance = gap / pairs
    scaled = distance * math.sqrt(pairs / (one.size + other.size))
    has_ties = lengths.size < one.size + other.size
    if not has_ties or lengths.size > _MOST_LENGTHS or scaled > _BEYOND_DOUBT:
        return Comparison(distance, _untied_p(one, other, distance, scaled))
    tied = np.diff(in_one + in_other, prepend=0)
    p = chance_of_gap(gap, size=min(one.size, other.size), tied=tied)
    if p < _SMALLEST_TIED_P:
        p = min(_untied_p(one, other, distance, scaled), _SMALLEST_TIED_P)
    return Comparison(distance, p)


def _untied_p(one: Floats, other: Floats, distance: float, scaled: float) -> float:
    """The p if no two lengths were equal. Ties can only make the true p smaller."""
    if one.size * other.size > _LARGEST_EXACT:
        return float(kolmogorov(scaled))
    # Where p is 1 to six places, scipy's exact sum can round above 1, and then it warns.
    if scaled < 0.25 or (one.size == other.size and distance * one.size < 1.5):
        return 1.0
    from scipy.stats import ks_2samp  # it takes a third of the whole program's start

    return float(ks_2samp(one, other, method="exact").pvalue)

"""The two-sample Kolmogorov–Smirnov test."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import kolmogorov

from analysis.stats._arguments import measured_lengths
from analysis.stats._results import Comparison

# The exact p costs time in proportion to the product of the sample sizes.
_LARGEST_EXACT = 250_000


def kolmogorov_smirnov(first: ArrayLike, second: ArrayLike) -> Comparison | None:
    """Test that two samples of lengths share a distribution (Conover 1980).

    NaN stands for an unmeasured fish, and is dropped. Gives None if either sample is empty. The p
    is exact while the product of the sample sizes is at most 250,000, and asymptotic beyond.

    >>> test = kolmogorov_smirnov([600, 610, 620], [700, 710, 720])
    >>> test.statistic, round(test.p, 3)
    (1.0, 0.1)
    """
    one, other = measured_lengths("first", first), measured_lengths("second", second)
    pairs = one.size * other.size
    if not pairs:
        return None
    steps = np.concatenate([each[np.diff(each, append=np.inf) > 0] for each in (one, other)])
    gaps = one.searchsorted(steps, "right") * other.size
    gaps -= other.searchsorted(steps, "right") * one.size
    distance = float(np.abs(gaps).max() / pairs)
    scaled = distance * math.sqrt(pairs / (one.size + other.size))
    if pairs > _LARGEST_EXACT:
        return Comparison(distance, float(kolmogorov(scaled)))
    # Where p is 1 to six places, scipy's exact sum can round above 1, and then it warns.
    if scaled < 0.25 or (one.size == other.size and distance * one.size < 1.5):
        return Comparison(distance, 1.0)
    from scipy.stats import ks_2samp  # it takes a third of the whole program's start

    return Comparison(distance, float(ks_2samp(one, other, method="exact").pvalue))

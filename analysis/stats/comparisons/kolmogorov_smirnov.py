"""The two-sample Kolmogorov–Smirnov test."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gammaln, kolmogorov

from analysis.stats._arguments import measured_lengths
from analysis.stats._results import Comparison, Floats

# The exact p costs time in proportion to the product of the sample sizes.
_MAX_EXACT_PAIRS = 250_000
# Allowing for ties takes a step for each distinct length. Whole millimetres never make this many.
_MAX_DISTINCT_LENGTHS = 2000
# Under this p, the allowance is lost in rounding. A scaled distance of 3 has a p of 3e-8.
_MIN_TIED_P, _MAX_SCALED_DISTANCE = 1e-8, 3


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
    if not has_ties or lengths.size > _MAX_DISTINCT_LENGTHS or scaled > _MAX_SCALED_DISTANCE:
        return Comparison(distance, _untied_p(one, other, distance, scaled))
    tied = np.diff(in_one + in_other, prepend=0)
    p = _permutation_p(gap, size=min(one.size, other.size), tied=tied)
    if p < _MIN_TIED_P:
        p = min(_untied_p(one, other, distance, scaled), _MIN_TIED_P)
    return Comparison(distance, p)


def _untied_p(one: Floats, other: Floats, distance: float, scaled: float) -> float:
    """Return the p-value as if no two lengths were equal.

    Ties can only make the true p smaller.
    """
    if one.size * other.size > _MAX_EXACT_PAIRS:
        return float(kolmogorov(scaled))
    # Where p is 1 to six places, scipy's exact sum can round above 1, and then it warns.
    if scaled < 0.25 or (one.size == other.size and distance * one.size < 1.5):
        return 1.0
    from scipy.stats import ks_2samp  # imported late: it takes a third of the start-up time

    return float(ks_2samp(one, other, method="exact").pvalue)


def _permutation_p(gap: int, *, size: int, tied: NDArray[np.intp]) -> float:
    """Return the exact permutation p-value of a Kolmogorov–Smirnov distance, given the ties.

    That is the share of all ways to assign `size` fish to one sample that separate the samples this
    far. `tied` counts the pooled fish at each length, from the shortest. `gap` is D times the
    product of the sample sizes, which is a whole number. The result is good to about 1e-9.

    Each fish is assigned by a Bernoulli trial, so the counts at each length are binomial and
    independent. Assignments that reach the gap at any length are removed. The probability left at
    `size` fish is then divided by the probability of assigning that many at all.
    """
    pooled = int(tied.sum())
    share = size / pooled
    # With k of the shortest s fish in the sample, the gap at that length is |k·pooled − s·size|.
    even = tied.cumsum() * size
    lowest, highest = (even - gap) // pooled + 1, (even + gap - 1) // pooled
    pmfs = {fish: _binomial_pmf(fish, share) for fish in set(tied.tolist())}

    start, probabilities = 0, np.ones(1)  # probabilities[i] is that of start + i fish so far
    for fish, low, high in zip(tied.tolist(), lowest.tolist(), highest.tolist(), strict=True):
        offset, pmf = pmfs[fish]
        start += offset
        probabilities = np.convolve(probabilities, pmf)[
            max(low - start, 0) : max(high - start + 1, 0)
        ]
        start = max(start, low)
        if not probabilities.size:
            return 1.0
    offset, pmf = _binomial_pmf(pooled, share)
    within = probabilities[size - start : size - start + 1].sum() / pmf[size - offset]
    return min(max(1 - float(within), 0.0), 1.0)


def _binomial_pmf(fish: int, share: float) -> tuple[int, Floats]:
    """Return a truncated binomial distribution: its lowest count, and the probabilities from there.

    The tails that are cut off hold under 1e-17.
    """
    half_width = 9 * math.sqrt(fish * share * (1 - share)) + 27  # by Bernstein's inequality
    lowest_count = max(math.floor(fish * share - half_width), 0)
    counts = np.arange(lowest_count, min(math.ceil(fish * share + half_width), fish) + 1)
    logs = counts * math.log(share / (1 - share)) - gammaln(counts + 1) - gammaln(fish - counts + 1)
    probabilities = np.exp(logs - logs.max())
    return lowest_count, probabilities / probabilities.sum()

"""The exact chance of a Kolmogorov–Smirnov distance, given the ties among the pooled fish."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import gammaln

from analysis.stats._results import Floats


def chance_of_gap(gap: int, *, size: int, tied: NDArray[np.intp]) -> float:
    """The share of all ways to deal `size` fish to one sample that part the samples this far.

    `tied` counts the pooled fish at each length, from the shortest. `gap` is D times the product
    of the sample sizes, which is a whole number. The result is good to about 1e-9.

    Each fish is dealt by the toss of a coin, so that the fish dealt at each length are binomial
    and independent. Deals that reach the gap at any length are struck out. What is left at `size`
    fish is then divided by the chance of dealing that many at all.
    """
    pooled = int(tied.sum())
    share = size / pooled
    # With k of the shortest s fish in the sample, the gap at that length is |k·pooled − s·size|.
    even = tied.cumsum() * size
    fewest, most = (even - gap) // pooled + 1, (even + gap - 1) // pooled
    deals = {fish: _binomial(fish, share) for fish in set(tied.tolist())}

    start, chances = 0, np.ones(1)  # chances[i] is that of start + i fish so far
    for fish, low, high in zip(tied.tolist(), fewest.tolist(), most.tolist(), strict=True):
        offset, deal = deals[fish]
        start += offset
        chances = np.convolve(chances, deal)[max(low - start, 0) : max(high - start + 1, 0)]
        start = max(start, low)
        if not chances.size:
            return 1.0
    offset, deal = _binomial(pooled, share)
    within = chances[size - start : size - start + 1].sum() / deal[size - offset]
    return min(max(1 - float(within), 0.0), 1.0)


def _binomial(fish: int, share: float) -> tuple[int, Floats]:
    """The least count worth keeping, and the chances from it up. The tails cut are under 1e-17."""
    reach = 9 * math.sqrt(fish * share * (1 - share)) + 27  # by Bernstein's inequality
    least = max(math.floor(fish * share - reach), 0)
    dealt = np.arange(least, min(math.ceil(fish * share + reach), fish) + 1)
    logs = dealt * math.log(share / (1 - share)) - gammaln(dealt + 1) - gammaln(fish - dealt + 1)
    chances = np.exp(logs - logs.max())
    return least, chances / chances.sum()

"""A lower confidence bound on abundance, for when few marked fish or none were recaptured."""

import math
from bisect import bisect_left

import numpy as np
from scipy.special import betaln

from analysis.stats._arguments import COUNT, SHARE
from analysis.stats._results import NotEstimableError


def abundance_lower_bound(
    *, marked: int, inspected: int, recaptured: int = 0, confidence_level: float = 0.95
) -> int:
    """Return the exact one-sided lower confidence bound on abundance.

    It is the smallest run in which the hypergeometric chance of finding `recaptured` marks or fewer
    reaches 1 - `confidence_level`. It is never below the number of different fish seen.

    >>> abundance_lower_bound(marked=1, inspected=100, confidence_level=0.9)
    112
    >>> abundance_lower_bound(marked=45, inspected=41, recaptured=5)
    198
    """
    COUNT.require(marked=marked, inspected=inspected, recaptured=recaptured)
    SHARE.require(confidence_level=confidence_level)
    m, c, r = int(marked), int(inspected), int(recaptured)
    if m < 1 or c < 1:
        raise NotEstimableError("A lower bound needs at least one marked and one inspected fish.")
    if r > min(m, c):
        raise NotEstimableError(f"{r} recaptured is impossible with {m} marked and {c} inspected.")
    seen = m + c - r
    if r == min(m, c):  # no run could give more recaptures
        return seen
    log_alpha = math.log1p(-confidence_level)

    def is_plausible(run: int) -> bool:
        return _hypergeometric_log_cdf(run, m, c, r) >= log_alpha - 1e-12

    low, high = seen, 2 * seen
    while not is_plausible(high):
        low, high = high, 2 * high
    return low + bisect_left(range(low, high), True, key=is_plausible)


def _hypergeometric_log_cdf(run: int, m: int, c: int, r: int) -> float:
    """Return the log of the hypergeometric probability of `r` recaptures or fewer.

    It is the log probability of exactly `r`, plus the log of the sum of each term's ratio to that.
    """
    never_seen = run - m - c + r
    log_pmf = float(betaln(run - m + 1, m) - betaln(never_seen + 1, m - r))
    if r == 0:
        return log_pmf
    log_pmf += math.log(m / (m - r) / (c + 1)) - float(betaln(r + 1, c - r + 1))
    fewer = np.arange(min(r, never_seen), dtype=float)
    ratios = (r - fewer) * (never_seen - fewer) / ((m - r + 1 + fewer) * (c - r + 1 + fewer))
    return log_pmf + float(np.logaddexp.reduce(np.log(ratios).cumsum(), initial=0))

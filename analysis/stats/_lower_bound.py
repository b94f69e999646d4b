"""What can be said of a run when no marked fish has been recaptured."""

import math
from bisect import bisect_left

from scipy.special import betaln

from analysis.stats._results import NotEstimableError


def abundance_lower_bound(*, marked: int, inspected: int, confidence_level: float = 0.95) -> int:
    """The exact one-sided lower confidence bound on abundance, given no recaptures.

    It is the smallest run in which the hypergeometric chance of finding no mark reaches
    1 - `confidence_level`.

    >>> abundance_lower_bound(marked=1, inspected=100, confidence_level=0.9)
    112
    """
    if marked < 1 or inspected < 1:
        raise NotEstimableError("A lower bound needs at least one marked and one inspected fish.")
    if not 0 < confidence_level < 1:
        raise ValueError(f"confidence_level must lie between 0 and 1, not {confidence_level}.")
    tail = math.log1p(-confidence_level)

    def is_plausible(run: int) -> bool:
        rest = run - marked + 1
        return bool(betaln(rest, marked) - betaln(rest - inspected, marked) >= tail - 1e-12)

    seen = marked + inspected
    runs = range(seen, seen + math.ceil(marked * inspected / -tail) + 1)
    return seen + bisect_left(runs, True, key=is_plausible)

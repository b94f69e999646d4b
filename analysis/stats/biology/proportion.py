"""A sample proportion."""

import math

from analysis.stats._arguments import COUNT
from analysis.stats._results import Estimate, NotEstimableError


def proportion(count: int, *, of: int) -> Estimate:
    """Estimate the proportion `count` / `of`, with variance p(1 - p)/(n - 1).

    >>> tag_loss = proportion(3, of=78)
    >>> round(tag_loss.value, 2), round(tag_loss.se, 2)
    (0.04, 0.02)
    """
    COUNT.require(count=count, of=of)
    if count > of:
        raise NotEstimableError(f"{count} of {of} is not a proportion.")
    if of < 2:
        raise NotEstimableError("A proportion needs two or more fish to have a standard error.")
    share = count / of
    return Estimate(share, math.sqrt(share * (1 - share) / (of - 1)))

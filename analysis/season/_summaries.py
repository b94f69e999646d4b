"""Plain summaries of counts and measurements."""

import math
from typing import NamedTuple

from analysis import stats
from analysis.season._arrays import Flags, Floats, Ints
from analysis.season.result import Rate


class Spread(NamedTuple):
    """`sd` and `se` are None for a single value."""

    n: int
    mean: float
    sd: float | None
    se: float | None


def spread(values: Floats | Ints) -> Spread:
    if values.size == 1:
        return Spread(1, float(values[0]), None, None)
    mean = float(values.sum() / values.size)
    sd = math.sqrt(((values - mean) ** 2).sum() / (values.size - 1))
    return Spread(values.size, mean, round(sd, 4), round(sd / math.sqrt(values.size), 4))


def rate(outcomes: Flags) -> Rate:
    count, of = int(outcomes.sum()), outcomes.size
    return {
        "count": count,
        "of": of,
        "proportion": count / of if of else None,
        "se": stats.proportion(count, of=of).se if of > 1 else None,
    }

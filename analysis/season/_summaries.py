"""Summary statistics of counts and measurements."""

import math
from typing import NamedTuple

from analysis import stats
from analysis.season._arrays import Floats, Ints, Mask
from analysis.season.result import Rate


class Summary(NamedTuple):
    """A sample's size, mean, standard deviation and standard error. One value has no SD or SE."""

    n: int
    mean: float
    sd: float | None
    se: float | None


def summarize(values: Floats | Ints) -> Summary:
    if values.size == 1:
        return Summary(1, float(values[0]), None, None)
    mean = float(values.sum() / values.size)
    sd = math.sqrt(((values - mean) ** 2).sum() / (values.size - 1))
    return Summary(values.size, mean, round(sd, 4), round(sd / math.sqrt(values.size), 4))


def rate(outcomes: Mask) -> Rate:
    """Return the proportion of outcomes that are true, with its standard error."""
    count, of = int(outcomes.sum()), outcomes.size
    return {
        "count": count,
        "of": of,
        "proportion": count / of if of else None,
        "se": stats.proportion(count, of=of).se if of > 1 else None,
    }

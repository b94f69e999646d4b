"""A group's estimate, with an interval that never falls below the fish that were seen."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from analysis.stats._results import Floats

_WIDEST = 10
#: A bound on the log of any factor, which keeps a hopeless group's figures finite.
LARGEST_LOG = 30


@dataclass(frozen=True)
class JointEstimate:
    """A number of fish. `at_least` is the lower limit of its interval.

    `value`, `se` and `ci` are None if no fish of the group was seen, or if the upper limit is over
    ten times the lower: then only `at_least` may be quoted.
    """

    value: float | None
    se: float | None
    ci: tuple[float, float] | None
    at_least: float


def normal_limit(confidence_level: float) -> float:
    return float(ndtri((1 + confidence_level) / 2))


def log_normal_estimate(seen: float, unseen: float, variance: float, level: float) -> JointEstimate:
    if unseen <= 0:
        return JointEstimate(None, None, None, float(seen))
    se = math.sqrt(max(variance, 0))
    factor = math.exp(min(normal_limit(level) * se / unseen, LARGEST_LOG))
    low, high = float(seen + unseen / factor), float(seen + unseen * factor)
    if high > _WIDEST * low:
        return JointEstimate(None, None, None, low)
    return JointEstimate(float(seen + unseen), se, (low, high), low)


def factors(log_factors: Floats) -> Floats:
    bounded: Floats = np.exp(log_factors.clip(-LARGEST_LOG, LARGEST_LOG))
    return bounded

"""A group's estimate, with an interval that never falls below the fish that were seen."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from analysis.stats._results import Floats

_MAX_INTERVAL_RATIO = 10
#: A bound on the log of any factor, which keeps the figures of a barely seen group finite.
_MAX_LOG_FACTOR = 30


@dataclass(frozen=True)
class JointEstimate:
    """A number of fish from the joint model, with `at_least` the lower limit of its interval.

    `value`, `se` and `ci` are None if no fish of the group was seen, or if the upper limit is over
    ten times the lower: then only `at_least` may be quoted.
    """

    value: float | None
    se: float | None
    ci: tuple[float, float] | None
    at_least: float


def critical_z(confidence_level: float) -> float:
    """Return the two-sided critical value of the standard normal distribution."""
    return float(ndtri((1 + confidence_level) / 2))


def log_normal_estimate(seen: float, unseen: float, variance: float, level: float) -> JointEstimate:
    """Return the estimate `seen` + `unseen`, with a log-normal interval for the unseen fish."""
    if unseen <= 0:
        return JointEstimate(None, None, None, float(seen))
    se = math.sqrt(max(variance, 0))
    factor = math.exp(min(critical_z(level) * se / unseen, _MAX_LOG_FACTOR))
    low, high = float(seen + unseen / factor), float(seen + unseen * factor)
    if high > _MAX_INTERVAL_RATIO * low:
        return JointEstimate(None, None, None, low)
    return JointEstimate(float(seen + unseen), se, (low, high), low)


def clipped_exp(log_factors: Floats) -> Floats:
    """Return the exponentials of `log_factors`, clipped so that they stay finite."""
    bounded: Floats = np.exp(log_factors.clip(-_MAX_LOG_FACTOR, _MAX_LOG_FACTOR))
    return bounded

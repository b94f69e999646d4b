"""The sample sizes that a study needs to meet its objectives."""

import math

import numpy as np
from scipy.special import ndtr, ndtri

from analysis.stats._arguments import NON_NEGATIVE, SHARE, SHARE_LOST
from analysis.stats._results import NotEstimableError

_MAX_CATEGORIES = 20  # the worst case is never at more than a handful


def inspections_needed(
    *, abundance: float, marked: float, accuracy: float, confidence_level: float = 0.9
) -> float:
    """Return the fish to inspect to come within `accuracy` of the run (Robson and Regier 1964).

    >>> round(inspections_needed(abundance=1506, marked=92, accuracy=0.4), 2)
    259.19
    """
    SHARE.require(accuracy=accuracy, confidence_level=confidence_level)
    NON_NEGATIVE.require(abundance=abundance, marked=marked)
    if not 0 < marked < abundance or abundance <= 1:
        raise NotEstimableError(
            f"A sample size needs some marks, and more fish than marks, not {marked:,.0f} marks "
            f"in a run of {abundance:,.0f}."
        )
    d = _robson_regier_d(accuracy, confidence_level)
    return abundance / (1 + (abundance - 1) * marked / ((abundance - marked) * d))


def _robson_regier_d(accuracy: float, confidence_level: float) -> float:
    """Solve for Robson and Regier's constant D by bisection."""
    # Either tail alone would give a root in closed form, and the two bracket the true one.
    z = float(ndtri((1 + confidence_level) / 2))
    low, high = z * (1 - accuracy) / accuracy, z * (1 + accuracy) / accuracy
    for _ in range(60):
        root = (low + high) / 2
        covered = ndtr(accuracy * root / (1 - accuracy)) - ndtr(-accuracy * root / (1 + accuracy))
        low, high = (root, high) if covered < confidence_level else (low, root)
    return low**2


def age_sample_size(
    *, abundance: float, margin: float, confidence_level: float = 0.9, unreadable: float = 0
) -> int:
    """Return the fish to sample to have all ages' shares within `margin` at once (Thompson 1987).

    `unreadable` is the share of scales that will give no age.

    >>> age_sample_size(abundance=1506, margin=0.1, unreadable=0.2)
    119
    """
    SHARE.require(margin=margin, confidence_level=confidence_level)
    SHARE_LOST.require(unreadable=unreadable)
    share = 1 / np.arange(1, _MAX_CATEGORIES + 1)
    z = ndtri((1 - confidence_level) * share / 2)
    aged = _correct_for_finite_population(
        float((z**2 * share * (1 - share)).max()) / margin**2, abundance
    )
    return math.ceil(round(aged / (1 - unreadable), 9))


def sex_sample_size(*, abundance: float, margin: float, confidence_level: float = 0.9) -> int:
    """Return the fish to sample to have the share of females within `margin` (Thompson 2002).

    >>> sex_sample_size(abundance=1506, margin=0.1)
    65
    """
    SHARE.require(margin=margin, confidence_level=confidence_level)
    z = float(ndtri((1 - confidence_level) / 2))
    return _correct_for_finite_population(z**2 / (4 * margin**2), abundance)


def _correct_for_finite_population(sample: float, abundance: float) -> int:
    """Apply the finite population correction to a sample size, and round up."""
    NON_NEGATIVE.require(abundance=abundance)
    if abundance < 1:
        raise NotEstimableError(f"A sample size needs a run of 1 fish or more, not {abundance}.")
    return math.ceil(sample / (1 + (sample - 1) / abundance))

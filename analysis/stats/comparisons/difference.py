"""A test of whether two estimates from the same fish differ by more than chance.

Each estimate is a smooth function of counts. Its influence for a count is how far one more such
fish would move it, so the variance of a difference is Σ count × (difference of influences)². That
is the delta method, and it includes the covariance. Fish never seen move neither estimate.
"""

import math

from scipy.special import ndtr

from analysis.stats._results import Comparison, Floats


def difference_test(difference: float, influence: Floats, counts: Floats) -> Comparison | None:
    """Return a two-sided z test of a difference, or None if the two estimators are the same."""
    se = math.sqrt(counts @ influence**2)
    if se < 1e-6:
        return None
    return Comparison(difference / se, float(2 * ndtr(-abs(difference) / se)))


def chapman_influence(
    marked: Floats, inspected: Floats, recaptured: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return Chapman's estimate, and its partial derivatives in M, C and R."""
    run = (marked + 1) * (inspected + 1) / (recaptured + 1)
    return run - 1, run / (marked + 1), run / (inspected + 1), -run / (recaptured + 1)

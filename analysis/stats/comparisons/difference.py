"""Whether two estimates from the same fish differ by more than chance.

Each estimate is a smooth function of counts. Its influence for a count is how far one more such
fish would move it, so the variance of a difference is Σ count × (difference of influences)². That
is the delta method, and it holds the covariance. Fish that were never seen move neither estimate.
"""

import math

from scipy.special import ndtr

from analysis.stats._results import Comparison, Floats


def difference_test(difference: float, influence: Floats, counts: Floats) -> Comparison | None:
    """A two-sided z test, or None if the two are one estimator."""
    se = math.sqrt(counts @ influence**2)
    if se < 1e-6:
        return None
    return Comparison(difference / se, float(2 * ndtr(-abs(difference) / se)))


def chapman_influence(
    marked: Floats, inspected: Floats, recaptured: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Chapman's estimate, and its slopes in M, C and R."""
    run = (marked + 1) * (inspected + 1) / (recaptured + 1)
    return run - 1, run / (marked + 1), run / (inspected + 1), -run / (recaptured + 1)

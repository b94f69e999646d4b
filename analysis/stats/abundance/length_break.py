"""The length at which to split a size class whose fish were not equally catchable."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import measured_lengths
from analysis.stats.abundance.chapman import FEW_RECAPTURES


def length_break(*, marked: ArrayLike, recaptured: ArrayLike) -> float | None:
    """Return the length that best separates recapture rates, as the upper stratum's first length.

    Takes the lengths of the marked fish, and of the recaptured ones at marking; NaN is dropped.
    Best is the largest chi-square of recaptured against not, among the breaks that leave more than
    7 recaptures on each side. Gives None if there is no such break.

    >>> length_break(
    ...     marked=[600] * 100 + [700] * 100 + [800] * 100,
    ...     recaptured=[600] * 10 + [700] * 11 + [800] * 40,
    ... )
    800.0
    """
    released, found = measured_lengths("marked", marked), measured_lengths("recaptured", recaptured)
    breaks = np.unique(released)
    released_below, found_below = released.searchsorted(breaks), found.searchsorted(breaks)
    released_above, found_above = released.size - released_below, found.size - found_below
    allowed = np.minimum(found_below, found_above) > FEW_RECAPTURES
    allowed &= (found_below <= released_below) & (found_above <= released_above)
    if not allowed.any():
        return None
    below, above = released_below[allowed], released_above[allowed]
    # The other factors of the chi-square are the same at every break.
    separation = (found_below[allowed] / below - found_above[allowed] / above) ** 2 * below * above
    return float(breaks[allowed][separation.argmax()])

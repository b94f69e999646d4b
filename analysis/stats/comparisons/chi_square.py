"""Pearson's chi-square test of a contingency table."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from analysis.stats._arguments import NON_NEGATIVE
from analysis.stats._results import CautionText, Comparison


def chi_square(table: ArrayLike) -> Comparison | None:
    """Test that rows and columns are independent, with no continuity correction.

    Empty rows and columns are dropped. Gives None if fewer than two of either remain.

    >>> round(chi_square([[51, 27], [366, 168]]).statistic, 3)
    0.312
    """
    counts = NON_NEGATIVE.array("table", table)
    if counts.ndim != 2:
        raise ValueError("A contingency table has two dimensions.")
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    if min(counts.shape) < 2:
        return None
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    statistic = float(((counts - expected) ** 2 / expected).sum())
    df = (counts.shape[0] - 1) * (counts.shape[1] - 1)
    small_cells = int((expected < 5).sum())
    caution = CautionText(
        "small_expected_counts",
        f"The expected count is under 5 in {small_cells} of {counts.size} cells, so p is rough.",
    )
    return Comparison(
        statistic, float(chdtrc(df, statistic)), df, (caution,) if small_cells else ()
    )

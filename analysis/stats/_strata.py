"""The counts of an experiment that is stratified by time or place."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import AMOUNT
from analysis.stats._results import Floats, NotEstimableError


def stratified_counts(
    released: ArrayLike,
    recaptured: ArrayLike,
    unmarked: ArrayLike,
    untraced: ArrayLike | None = None,
) -> tuple[Floats, Floats, Floats, Floats]:
    """The same counts as float arrays, once they are known to describe a possible experiment."""
    # Fractions are allowed: sharing out untraced recaptures, or allowing for lost tags, makes them.
    given = {"released": released, "recaptured": recaptured, "unmarked": unmarked}
    a, m, u = (AMOUNT.array(name, counts).copy() for name, counts in given.items())
    unknown = np.zeros_like(u) if untraced is None else AMOUNT.array("untraced", untraced).copy()
    if a.ndim != 1 or u.ndim != 1 or m.shape != (a.size, u.size) or unknown.shape != u.shape:
        raise ValueError(
            "recaptured needs a row for each marking stratum in released, and a column for each "
            "recovery stratum in unmarked."
        )
    if (m.sum(axis=1) > a + 1e-9).any():
        raise NotEstimableError("A marking stratum has more recaptures than releases.")
    return a, m, u, unknown

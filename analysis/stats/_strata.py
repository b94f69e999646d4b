"""The counts of an experiment that is stratified by time or place."""

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._results import Floats, NotEstimableError


def stratified_counts(
    released: ArrayLike,
    recaptured: ArrayLike,
    unmarked: ArrayLike,
    untraced: ArrayLike | None = None,
) -> tuple[Floats, Floats, Floats, Floats]:
    """The same counts as float arrays, once they are known to describe a possible experiment."""
    a, m, u = (np.array(each, dtype=float) for each in (released, recaptured, unmarked))
    unknown = np.zeros_like(u) if untraced is None else np.array(untraced, dtype=float)
    if a.ndim != 1 or u.ndim != 1 or m.shape != (a.size, u.size) or unknown.shape != u.shape:
        raise ValueError(
            "recaptured needs a row for each marking stratum in released, and a column for each "
            "recovery stratum in unmarked."
        )
    if not all((counts >= 0).all() for counts in (a, m, u, unknown)):
        raise NotEstimableError("A count is negative or missing.")
    if (m.sum(axis=1) > a + 1e-9).any():
        raise NotEstimableError("A marking stratum has more recaptures than releases.")
    return a, m, u, unknown

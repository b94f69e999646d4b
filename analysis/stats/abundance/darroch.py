"""Darroch's stratified estimator, in closed form."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import stratified_counts
from analysis.stats._results import Floats, NotEstimableError


@dataclass(frozen=True)
class DarrochEstimate:
    """Darroch's closed-form solution, admissible if every capture probability is in (0, 1].

    The abundances by stratum are the raw solution, for diagnosis: when it is not admissible they
    may be negative, and `se` is None if the variance is too.
    """

    value: float
    se: float | None
    admissible: bool
    by_marking_stratum: Floats
    by_recovery_stratum: Floats


def darroch(*, released: ArrayLike, recaptured: ArrayLike, unmarked: ArrayLike) -> DarrochEstimate:
    """Estimate abundance from a square table of strata (Darroch 1961; Seber 1982).

    `released` is by marking stratum, `unmarked` by recovery stratum, and `recaptured` by both.

    >>> chena = darroch(
    ...     released=[260, 279, 73],
    ...     recaptured=[[19, 22, 1], [0, 28, 4], [0, 0, 4]],
    ...     unmarked=[121, 130, 60],
    ... )
    >>> round(chena.value), round(chena.se), chena.admissible
    (3172, 575, False)
    """
    a, m, u, _ = stratified_counts(released, recaptured, unmarked)
    if a.size != u.size or not a.size:
        raise NotEstimableError("The closed form needs as many recovery strata as marking strata.")
    if np.linalg.matrix_rank(m) < a.size:
        raise NotEstimableError("The table of recaptures is singular.", advice="Pool some strata.")

    expansion = np.linalg.solve(m, a)  # ρ, the inverse of each recovery stratum's capture chance
    unmarked_per_marked = np.linalg.solve(m.T, u)
    unmarked_run = u * expansion
    movement = m * expansion / a[:, None]  # θ
    # Summing the covariance matrix needs θ⁻ᵀU, which is this, so θ is never inverted.
    weights = a * unmarked_per_marked
    variance = weights**2 @ ((movement @ expansion - 1) / a) + unmarked_run @ (expansion - 1)
    return DarrochEstimate(
        value=float(unmarked_run.sum() + a.sum()),
        se=math.sqrt(variance) if variance >= 0 else None,
        admissible=bool((expansion > 1 - 1e-9).all() and (unmarked_per_marked > -1e-9).all()),
        by_marking_stratum=a + weights,
        by_recovery_stratum=(u + m.sum(axis=0)) * expansion,
    )

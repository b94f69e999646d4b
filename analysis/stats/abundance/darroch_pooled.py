"""Pooling neighbouring strata until Darroch's estimator can be fitted."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import WHOLE_NUMBER, stratified_counts
from analysis.stats._results import Floats, NotEstimableError
from analysis.stats.abundance.darroch_ml import DarrochFit, darroch_ml

Groups = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class PooledDarroch:
    """A Darroch fit, its pooled table, and the original strata in each row and column."""

    fit: DarrochFit
    marking_groups: Groups
    recovery_groups: Groups
    released: Floats
    recaptured: Floats
    unmarked: Floats


def darroch_pooled(
    *,
    released: ArrayLike,
    recaptured: ArrayLike,
    unmarked: ArrayLike,
    untraced: ArrayLike | None = None,
    most_strata: tuple[int, int] | None = None,
) -> PooledDarroch:
    """Fit `darroch_ml`, after pooling as few neighbouring strata as the table needs.

    A recovery stratum with no traced recapture joins a neighbour. `untraced` recaptures, given by
    recovery stratum, are then shared among marking strata as the traced ones there fall. While the
    table cannot be fitted, the marking stratum with the fewest recaptures joins the neighbour whose
    recapture rate is nearest. Raises `NotEstimableError` if only one marking stratum would remain.
    `most_strata`, for marking and for recovery, bounds the work by pooling a larger table first.

    >>> darroch_pooled(
    ...     released=[200, 300, 20], recaptured=[[30, 5], [6, 24], [0, 1]], unmarked=[200, 300]
    ... ).marking_groups
    ((0,), (1, 2))
    """
    a, m, u, unknown = stratified_counts(released, recaptured, unmarked, untraced)
    rows: Groups = tuple((i,) for i in np.flatnonzero(a).tolist())
    columns: Groups = tuple((j,) for j in np.flatnonzero(m.sum(axis=0) + u + unknown).tolist())
    traced = m.sum(axis=0)
    if most_strata is not None:
        max_rows, max_columns = WHOLE_NUMBER.array("most_strata", most_strata).tolist()
        rows = _pool_evenly(rows, m.sum(axis=1), max_rows)
        columns = _pool_evenly(columns, traced, max_columns)
    while len(columns) > 1 and not _sum_by_group(traced, columns).all():
        columns = _pool_sparsest(columns, traced, traced + u + unknown)

    if len(rows) > 1 and len(columns) > 1:
        shared = _sum_by_group(m.T, columns).T * (
            1 + _sum_by_group(unknown, columns) / _sum_by_group(traced, columns)
        )
        while len(rows) > 1:
            table = _sum_by_group(a, rows), _sum_by_group(shared, rows), _sum_by_group(u, columns)
            try:
                fit = darroch_ml(released=table[0], recaptured=table[1], unmarked=table[2])
            except NotEstimableError:
                rows = _pool_sparsest(rows, shared.sum(axis=1), a)
            else:
                return PooledDarroch(fit, rows, columns, *table)
    raise NotEstimableError(
        "The recaptures do not support two or more strata on each side, however they are pooled."
    )


def _sum_by_group(counts: Floats, groups: Groups) -> Floats:
    return np.array([counts[list(group)].sum(axis=0) for group in groups])


def _pool_evenly(groups: Groups, recaptured: Floats, max_groups: float) -> Groups:
    """Pool neighbours into at most `max_groups` groups, with about as many recaptures in each."""
    if len(groups) <= max_groups:
        return groups
    found = _sum_by_group(recaptured, groups)
    new_group = np.minimum(
        (found.cumsum() - found / 2) / max(found.sum(), 1) * max_groups // 1, max_groups - 1
    )
    strata = np.concatenate(groups)
    return tuple(tuple(strata[new_group == each].tolist()) for each in np.unique(new_group))


def _pool_sparsest(groups: Groups, recaptured: Floats, handled: Floats) -> Groups:
    """Pool the group with the fewest recaptures with the neighbour whose rate is nearest."""
    found = _sum_by_group(recaptured, groups)
    rate = found / _sum_by_group(handled, groups)
    sparsest = int(found.argmin())
    neighbours = [i for i in (sparsest - 1, sparsest + 1) if 0 <= i < len(groups)]
    first = min(sparsest, min(neighbours, key=lambda i: abs(rate[i] - rate[sparsest])))
    return (*groups[:first], groups[first] + groups[first + 1], *groups[first + 2 :])

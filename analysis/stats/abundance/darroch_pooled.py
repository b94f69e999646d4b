"""Pooling neighbouring strata until Darroch's estimator can be fitted."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import HOW_MANY
from analysis.stats._results import Floats, NotEstimableError
from analysis.stats._strata import stratified_counts
from analysis.stats.abundance.darroch_ml import DarrochFit, darroch_ml

Groups = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class PooledDarroch:
    """A fit, the table that it was made from, and the original strata in each row and column."""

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
    """`darroch_ml`, after as little pooling of neighbours as lets the table be fitted.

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
        most_rows, most_columns = HOW_MANY.array("most_strata", most_strata).tolist()
        rows = _evenly(rows, m.sum(axis=1), most_rows)
        columns = _evenly(columns, traced, most_columns)
    while len(columns) > 1 and not _sum(traced, columns).all():
        columns = _join_thinnest(columns, traced, traced + u + unknown)

    if len(rows) > 1 and len(columns) > 1:
        shared = _sum(m.T, columns).T * (1 + _sum(unknown, columns) / _sum(traced, columns))
        while len(rows) > 1:
            table = _sum(a, rows), _sum(shared, rows), _sum(u, columns)
            try:
                fit = darroch_ml(released=table[0], recaptured=table[1], unmarked=table[2])
            except NotEstimableError:
                rows = _join_thinnest(rows, shared.sum(axis=1), a)
            else:
                return PooledDarroch(fit, rows, columns, *table)
    raise NotEstimableError(
        "The recaptures do not support two or more strata on each side, however they are pooled."
    )


def _sum(counts: Floats, groups: Groups) -> Floats:
    return np.array([counts[list(group)].sum(axis=0) for group in groups])


def _evenly(groups: Groups, recaptured: Floats, most: float) -> Groups:
    """At most so many runs of neighbours, with about as many recaptures in each."""
    if len(groups) <= most:
        return groups
    found = _sum(recaptured, groups)
    run = np.minimum((found.cumsum() - found / 2) / max(found.sum(), 1) * most // 1, most - 1)
    strata = np.concatenate(groups)
    return tuple(tuple(strata[run == each].tolist()) for each in np.unique(run))


def _join_thinnest(groups: Groups, recaptured: Floats, handled: Floats) -> Groups:
    found = _sum(recaptured, groups)
    rate = found / _sum(handled, groups)
    thinnest = int(found.argmin())
    neighbours = [i for i in (thinnest - 1, thinnest + 1) if 0 <= i < len(groups)]
    first = min(thinnest, min(neighbours, key=lambda i: abs(rate[i] - rate[thinnest])))
    return (*groups[:first], groups[first] + groups[first + 1], *groups[first + 2 :])

"""Darroch's stratified estimator by constrained maximum likelihood, and its bootstrap."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import HOW_MANY, generator_from
from analysis.stats._darroch_solver import maximise_likelihood
from analysis.stats._results import Floats, NotEstimableError, Seed
from analysis.stats._strata import stratified_counts

_BOUNDARY = 1e-4


@dataclass(frozen=True)
class DarrochFit:
    """The constrained solution.

    `on_boundary` lists the marking strata, by position, that the constraint holds at no unmarked
    fish. The total is then still usable, but its split among strata is not.
    """

    value: float
    se: float
    by_marking_stratum: Floats
    on_boundary: tuple[int, ...]


def darroch_ml(*, released: ArrayLike, recaptured: ArrayLike, unmarked: ArrayLike) -> DarrochFit:
    """Abundance with no stratum below its own releases (Plante's model, as in SPAS).

    `released` is by marking stratum, `unmarked` by recovery stratum, and `recaptured` by both.
    There may be more recovery strata than marking strata. Raises `NotEstimableError` for a table
    that cannot be fitted as it stands; `darroch_pooled` pools it until it can.

    >>> chena = darroch_ml(
    ...     released=[260, 279, 73],
    ...     recaptured=[[19, 22, 1], [0, 28, 4], [0, 0, 4]],
    ...     unmarked=[121, 130, 60],
    ... )
    >>> round(chena.value), round(chena.se), chena.on_boundary
    (3187, 557, (1,))
    """
    a, m, u, _ = stratified_counts(released, recaptured, unmarked)
    if not m.size or np.linalg.matrix_rank(m) < a.size:
        raise NotEstimableError(
            "The recaptures cannot tell the marking strata apart. Pool some marking strata."
        )
    if not u.any():
        raise NotEstimableError("No unmarked fish was inspected.")
    (mu,), (b,), (converged,) = maximise_likelihood(m[None], u[None])
    if not converged:
        raise NotEstimableError("The likelihood has no clear maximum. Pool some strata.")
    b = np.where(b < _BOUNDARY, 0, b)
    abundance = a * (1 + b)
    return DarrochFit(
        value=float(abundance.sum()),
        se=math.sqrt(_variance(a, m, u, mu, b)),
        by_marking_stratum=abundance,
        on_boundary=tuple(np.flatnonzero(b == 0).tolist()),
    )


def darroch_replicates(
    *,
    released: ArrayLike,
    recaptured: ArrayLike,
    unmarked: ArrayLike,
    replicates: int = 1000,
    rng: Seed = None,
) -> Floats:
    """Bootstrap replicates of `darroch_ml`, from resampling the observed fish.

    Replicates that cannot be fitted are left out, so there may be fewer than were asked for.

    >>> draws = darroch_replicates(
    ...     released=[500, 500], recaptured=[[80, 20], [10, 40]], unmarked=[400, 500], rng=1
    ... )
    >>> len(draws)
    1000
    """
    a, m, u, _ = stratified_counts(released, recaptured, unmarked)
    HOW_MANY.require(replicates=replicates)
    histories = np.concatenate([m.ravel(), np.maximum(a - m.sum(axis=1), 0), u])
    if not m.any():
        raise NotEstimableError("With no recaptures there is nothing to resample.")
    drawn = generator_from(rng).multinomial(
        round(histories.sum()), histories / histories.sum(), size=int(replicates)
    )
    cells, never, catches = np.split(drawn.astype(float), [m.size, m.size + a.size], axis=1)
    tables = cells.reshape(len(drawn), *m.shape)
    usable = np.linalg.matrix_rank(tables) == a.size
    _, b, converged = maximise_likelihood(tables[usable], catches[usable])
    releases = (tables.sum(axis=2) + never)[usable]
    estimates: Floats = (releases * (1 + b)).sum(axis=1)[converged]
    return estimates


def _variance(a: Floats, m: Floats, u: Floats, mu: Floats, b: Floats) -> float:
    """The delta method on the observed information, with boundary parameters held fixed."""
    rows, columns = np.nonzero((m > 0) | (mu > _BOUNDARY))
    free = np.flatnonzero(b)
    expected = np.maximum(b @ mu, 1e-12)
    # How each recovery stratum's expected catch moves with each free μ, then with each free b.
    slopes = np.vstack([np.eye(u.size)[columns] * b[rows, None], mu[free]])
    information = (slopes * u / expected**2) @ slopes.T
    cells = rows.size
    information[:cells, :cells] += np.diag(m[rows, columns] / mu[rows, columns] ** 2)
    cross = (rows[:, None] == free) * (1 - u / expected)[columns, None]
    information[:cells, cells:] += cross
    information[cells:, :cells] += cross.T

    scale = np.concatenate([mu[rows, columns], b[free]])
    curvature, axes = np.linalg.eigh(information * np.outer(scale, scale))
    if curvature[0] < 1e-8:
        raise NotEstimableError("The likelihood is flat in some direction. Pool some strata.")
    gradient = axes.T @ (scale * np.concatenate([1 + b[rows], a[free]]))
    never_recaptured = (1 + b) ** 2 @ (a - m.sum(axis=1))
    # The Poisson model lets the run itself vary, by N; the run of one season is fixed.
    return max(float(gradient**2 @ (1 / curvature) + never_recaptured - a @ (1 + b)), 0)

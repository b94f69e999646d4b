"""Darroch's stratified estimator by constrained maximum likelihood, and its bootstrap."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import WHOLE_NUMBER, generator_from, stratified_counts
from analysis.stats._results import Comparison, Floats, NotEstimableError, Seed
from analysis.stats.abundance.darroch_solver import maximize
from analysis.stats.comparisons.difference import chapman_influence, difference_test

_BOUNDARY = 1e-4
_MAX_BATCH_CELLS = 200_000  # in the tables that the solver holds at once

Influence = tuple[Floats, Floats, Floats]


@dataclass(frozen=True)
class DarrochFit:
    """Darroch's estimate by constrained maximum likelihood, from `darroch_ml`.

    `on_boundary` lists the marking strata, by position, that the constraint holds at no unmarked
    fish. The total is then still usable, but its split among strata is not.

    `against_chapman` tests whether it differs from the pooled estimate of the same fish, allowing
    for their covariance: z, positive if this is the higher, and its two-sided P. `influence` is how
    far one more fish would move it: a recapture, a release that was not recaptured, and an
    unmarked fish, each by stratum. A fit that is built by hand may lack both.
    """

    value: float
    se: float
    by_marking_stratum: Floats
    on_boundary: tuple[int, ...]
    against_chapman: Comparison | None = None
    influence: Influence | None = field(default=None, repr=False)


def darroch_ml(*, released: ArrayLike, recaptured: ArrayLike, unmarked: ArrayLike) -> DarrochFit:
    """Estimate abundance with no stratum below its own releases (Plante's model, as in SPAS).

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
            "The recaptures cannot tell the marking strata apart.",
            advice="Pool some marking strata.",
        )
    if not u.any():
        raise NotEstimableError("No unmarked fish was inspected.")
    (mu,), (b,), (converged,) = maximize(m[None], u[None])
    if not converged:
        raise NotEstimableError("The likelihood has no clear maximum.", advice="Pool some strata.")
    b = np.where(b < _BOUNDARY, 0, b)
    abundance = a * (1 + b)
    variance, influence = _delta_method(a, m, u, mu, b)
    return DarrochFit(
        value=float(abundance.sum()),
        se=math.sqrt(variance),
        by_marking_stratum=abundance,
        on_boundary=tuple(np.flatnonzero(b == 0).tolist()),
        against_chapman=_against_chapman(a, m, u, float(abundance.sum()), influence),
        influence=influence,
    )


def darroch_replicates(
    *,
    released: ArrayLike,
    recaptured: ArrayLike,
    unmarked: ArrayLike,
    replicates: int = 1000,
    rng: Seed = None,
) -> Floats:
    """Draw bootstrap replicates of `darroch_ml`, after Buckland and Garthwaite (1991).

    Each redraws the estimated run from the capture histories, never-seen fish included. Replicates
    that cannot be fitted are left out, so there may be fewer than were asked for.

    >>> draws = darroch_replicates(
    ...     released=[500, 500], recaptured=[[80, 20], [10, 40]], unmarked=[400, 500], rng=1
    ... )
    >>> len(draws)
    1000
    """
    a, m, u, _ = stratified_counts(released, recaptured, unmarked)
    WHOLE_NUMBER.require(replicates=replicates)
    if not m.any():
        raise NotEstimableError("With no recaptures there is nothing to resample.")
    run = darroch_ml(released=a, recaptured=m, unmarked=u).value
    seen = _history_counts(a, m, u)
    histories = np.append(seen, max(run - seen.sum(), 0))
    generator, batch = generator_from(rng), max(_MAX_BATCH_CELLS // (a.size * m.size), 1)
    estimates = [np.zeros(0)]
    for done in range(0, int(replicates), batch):
        drawn = generator.multinomial(
            round(histories.sum()), histories / histories.sum(), min(batch, int(replicates) - done)
        )
        estimates.append(_refit(drawn[:, :-1].astype(float), *m.shape))
    return np.concatenate(estimates)


def _refit(histories: Floats, rows: int, columns: int) -> Floats:
    """Return the estimate for each row of resampled capture histories that can be fitted."""
    cells, never, catches = np.split(histories, [rows * columns, rows * columns + rows], axis=1)
    tables = cells.reshape(-1, rows, columns)
    usable = np.linalg.matrix_rank(tables) == rows
    _, b, converged = maximize(tables[usable], catches[usable])
    releases = (tables.sum(axis=2) + never)[usable]
    estimates: Floats = (releases * (1 + b)).sum(axis=1)[converged]
    return estimates


def _against_chapman(
    a: Floats, m: Floats, u: Floats, stratified: float, influence: Influence
) -> Comparison | None:
    """Test the stratified estimate against Chapman's estimate of the pooled counts."""
    if a.size == 1 or u.size == 1:  # nothing is stratified
        return None
    pooled, per_marked, per_inspected, per_recaptured = chapman_influence(
        *np.array([a.sum(), m.sum() + u.sum(), m.sum()])
    )
    recaptured, not_recaptured, unmarked = influence
    differences = [
        recaptured.ravel() - (per_marked + per_inspected + per_recaptured),
        not_recaptured - per_marked,
        unmarked - per_inspected,
    ]
    return difference_test(
        stratified - float(pooled), np.concatenate(differences), _history_counts(a, m, u)
    )


def _history_counts(a: Floats, m: Floats, u: Floats) -> Floats:
    """Return the counts of the observed capture histories: recaptured, not recaptured, unmarked."""
    return np.concatenate([m.ravel(), np.maximum(a - m.sum(axis=1), 0), u])


def _delta_method(
    a: Floats, m: Floats, u: Floats, mu: Floats, b: Floats
) -> tuple[float, Influence]:
    """Return the estimate's variance, and the influence of each count on the estimate.

    The variance comes from the observed information (the negative Hessian of the log-likelihood),
    with the parameters on the boundary held fixed.
    """
    rows, columns = np.nonzero((m > 0) | (mu > _BOUNDARY))
    free = np.flatnonzero(b)
    expected = np.maximum(b @ mu, 1e-12)
    # How each recovery stratum's expected catch moves with each free μ, then with each free b.
    jacobian = np.vstack([np.eye(u.size)[columns] * b[rows, None], mu[free]])
    information = (jacobian * u / expected**2) @ jacobian.T
    cells = rows.size
    information[:cells, :cells] += np.diag(m[rows, columns] / mu[rows, columns] ** 2)
    cross = (rows[:, None] == free) * (1 - u / expected)[columns, None]
    information[:cells, cells:] += cross
    information[cells:, :cells] += cross.T

    scale = np.concatenate([mu[rows, columns], b[free]])
    eigenvalues, eigenvectors = np.linalg.eigh(information * np.outer(scale, scale))
    if eigenvalues[0] < 1e-8:
        raise NotEstimableError(
            "The likelihood is flat in some direction.", advice="Pool some strata."
        )
    gradient = eigenvectors.T @ (scale * np.concatenate([1 + b[rows], a[free]]))
    never_recaptured = (1 + b) ** 2 @ (a - m.sum(axis=1))
    # The Poisson model lets the run itself vary, by N; the run of one season is fixed.
    variance = max(float(gradient**2 @ (1 / eigenvalues) + never_recaptured - a @ (1 + b)), 0)

    sensitivity = scale * (eigenvectors @ (gradient / eigenvalues))
    per_recapture = np.zeros_like(m)
    per_recapture[rows, columns] = sensitivity[:cells] / mu[rows, columns]
    return variance, (per_recapture, 1 + b, sensitivity @ jacobian / expected)

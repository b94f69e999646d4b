"""Maximises the stratified likelihood for a whole stack of tables at once.

The model is m_ij ~ Poisson(μ_ij) and u_j ~ Poisson(Σ_i b_i μ_ij), with μ and b not negative. Its
maximum is often on a boundary, where EM crawls, and a general optimiser would need a Python loop
over bootstrap replicates. So this is a primal-dual interior-point Newton method, written over
arrays whose axes are (table, marking stratum, recovery stratum).
"""

import numpy as np

from analysis.stats._results import Flags, Floats

_MAX_STEPS = 150
_MAX_HALVINGS = 20
_FINAL_BARRIER = 1e-9


def maximise_likelihood(m: Floats, u: Floats) -> tuple[Floats, Floats, Flags]:
    """μ, b and whether each table converged. The rows of each table must be independent."""
    mu = m.copy()
    b: Floats = np.full(m.shape[:2], -1.0)
    if m.shape[1] == m.shape[2]:
        b = np.linalg.solve(m.transpose(0, 2, 1), u[:, :, None])[:, :, 0].astype(float)
    # Where the closed form keeps to the constraint, it fits every count exactly.
    converged = np.asarray((b >= 0).all(axis=1))
    if (rest := ~converged).any():
        mu[rest], b[rest], converged[rest] = _highest_peak(m[rest], u[rest])
    return mu, b, converged


def _highest_peak(m: Floats, u: Floats) -> tuple[Floats, Floats, Flags]:
    """A sparse table can have several peaks, which differ in the marking stratum that supplies most
    of the unmarked fish. So each table is climbed from a start that favours each stratum in turn.
    """
    tables, strata, _ = m.shape
    m, u = np.repeat(m, strata, axis=0), np.repeat(u, strata, axis=0)[:, None, :]
    favour = np.tile(0.1 + np.eye(strata), (tables, 1))[:, :, None]
    start = favour * (u.sum(axis=2, keepdims=True) + 1) / (favour * m).sum((1, 2), keepdims=True)
    mu, b, converged = _climb(m, u, start)
    height = np.where(converged, _height(m, u, mu, b, np.zeros(1)).ravel(), -np.inf)
    best = height.reshape(tables, strata).argmax(axis=1) + strata * np.arange(tables)
    return mu[best], b[best, :, 0], converged[best]


def _climb(m: Floats, u: Floats, b: Floats) -> tuple[Floats, Floats, Flags]:
    barrier = np.full((len(m), 1, 1), 0.1)
    mu = m + barrier
    mu_dual, b_dual = np.ones_like(mu), barrier / b
    fitted_mu, fitted_b = mu.copy(), b.copy()
    converged = np.zeros(len(m), dtype=bool)
    tables = np.arange(len(m))

    for _ in range(_MAX_STEPS):
        mu_pull, b_pull = (m + barrier) / mu, barrier / b
        d_mu, d_b, gain = _newton_step(u, mu, b, mu_pull, b_pull, mu_dual / mu, b_dual / b)
        d_mu_dual = mu_pull - mu_dual * (1 + d_mu / mu)
        d_b_dual = b_pull - b_dual * (1 + d_b / b)
        primal = _step_length(d_mu / mu, d_b / b)
        dual = _step_length(d_mu_dual / mu_dual, d_b_dual / b_dual)
        height = _height(m, u, mu, b, barrier)
        for _ in range(_MAX_HALVINGS):
            reached = _height(m, u, mu + primal * d_mu, b + primal * d_b, barrier)
            overshot = reached < height - 1e-13 * np.abs(height)
            if not overshot.any():
                break
            primal = np.where(overshot, primal / 2, primal)
        mu, b = mu + primal * d_mu, b + primal * d_b
        mu_dual, b_dual = mu_dual + dual * d_mu_dual, b_dual + dual * d_b_dual

        centred = gain < 10 * barrier
        done = (centred & (barrier <= _FINAL_BARRIER)).ravel()
        barrier = np.where(centred, np.maximum(barrier / 20, _FINAL_BARRIER), barrier)
        if done.any():
            finished = tables[done]
            fitted_mu[finished], fitted_b[finished], converged[finished] = mu[done], b[done], True
            tables = tables[~done]
            m, u, mu, b, mu_dual, b_dual, barrier = (
                each[~done] for each in (m, u, mu, b, mu_dual, b_dual, barrier)
            )
        if not tables.size:
            break
    return fitted_mu, fitted_b, converged


def _height(m: Floats, u: Floats, mu: Floats, b: Floats, barrier: Floats) -> Floats:
    """The log-likelihood, plus the barrier that keeps μ and b off zero."""
    expected = (b * mu).sum(axis=1, keepdims=True)
    marked = ((m + barrier) * np.log(mu) - mu).sum(axis=2, keepdims=True) + barrier * np.log(b)
    unmarked = u * np.log(expected) - expected
    height: Floats = marked.sum(axis=1, keepdims=True) + unmarked.sum(axis=2, keepdims=True)
    return height


def _newton_step(
    u: Floats,
    mu: Floats,
    b: Floats,
    mu_pull: Floats,
    b_pull: Floats,
    mu_curvature: Floats,
    b_curvature: Floats,
) -> tuple[Floats, Floats, Floats]:
    """The step in μ and in b, and the gain in log-likelihood that it promises.

    μ is eliminated first. Its block of the information is, for each recovery stratum, a diagonal
    plus weight·bbᵀ, which the Sherman–Morrison formula inverts.
    """
    expected = (b * mu).sum(axis=1, keepdims=True)
    misfit, weight = u / expected - 1, u / expected**2
    mu_score = mu_pull - 1 + b * misfit
    b_score = b_pull + (mu * misfit).sum(axis=2, keepdims=True)

    spread = 1 / mu_curvature
    lever = b * spread
    damped = weight / (1 + weight * (b * lever).sum(axis=1, keepdims=True))
    coupling = mu + misfit * lever
    pulled = (lever * mu_score).sum(axis=1, keepdims=True)

    information = (coupling * damped) @ coupling.transpose(0, 2, 1)
    diagonal = b_curvature - (misfit**2 * spread).sum(axis=2, keepdims=True)
    information += diagonal * np.eye(b.shape[1])
    reduced = misfit * spread * mu_score - coupling * damped * pulled
    score = b_score + reduced.sum(axis=2, keepdims=True)

    # The likelihood is not concave in b. Turning negative curvature over keeps the step uphill.
    curvature, axes = np.linalg.eigh(b * information * b.transpose(0, 2, 1))
    along = axes.transpose(0, 2, 1) @ (b * score) / (np.abs(curvature[:, :, None]) + 1e-12)
    d_b = b * (axes @ along)

    shift = damped * (pulled + (coupling * d_b).sum(axis=1, keepdims=True))
    d_mu = spread * (mu_score + misfit * d_b) - lever * shift
    gain = (d_mu * mu_score).sum(axis=2, keepdims=True) + d_b * b_score
    return d_mu, d_b, gain.sum(axis=1, keepdims=True)


def _step_length(mu_change: Floats, b_change: Floats) -> Floats:
    """The longest step, up to a whole one, that leaves every value positive."""
    fall = np.minimum(mu_change, b_change).min(axis=(1, 2), keepdims=True)
    length: Floats = 0.99 / np.maximum(-fall, 0.99)
    return length

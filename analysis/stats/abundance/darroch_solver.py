"""The solver that maximises the stratified likelihood for a whole stack of tables at once.

The model is m_ij ~ Poisson(μ_ij) and u_j ~ Poisson(Σ_i b_i μ_ij), with μ and b not negative. Its
maximum is often on a boundary, where EM is slow, and a general optimiser would need a Python loop
over bootstrap replicates. So this is a primal-dual interior-point Newton method, written over
arrays whose axes are (table, marking stratum, recovery stratum).
"""

import numpy as np

from analysis.stats._results import Flags, Floats

_MAX_ITERATIONS = 150
_MAX_STEP_HALVINGS = 20
_FINAL_BARRIER = 1e-9


def maximize(m: Floats, u: Floats) -> tuple[Floats, Floats, Flags]:
    """Return the maximum likelihood μ and b of each table, and whether its fit converged.

    The rows of each table must be linearly independent.
    """
    mu = m.copy()
    b: Floats = np.full(m.shape[:2], -1.0)
    if m.shape[1] == m.shape[2]:
        b = np.linalg.solve(m.transpose(0, 2, 1), u[:, :, None])[:, :, 0].astype(float)
    # Where the closed form keeps to the constraint, it fits every count exactly.
    converged = np.asarray((b >= 0).all(axis=1))
    if (rest := ~converged).any():
        mu[rest], b[rest], converged[rest] = _maximize_multistart(m[rest], u[rest])
    return mu, b, converged


def _maximize_multistart(m: Floats, u: Floats) -> tuple[Floats, Floats, Flags]:
    """Fit each table from several starting values, and return its best fit.

    A sparse table can have several local maxima, which differ in the marking stratum that supplies
    most of the unmarked fish. So there is one start that favours each stratum.
    """
    tables, strata, _ = m.shape
    m, u = np.repeat(m, strata, axis=0), np.repeat(u, strata, axis=0)[:, None, :]
    favour = np.tile(0.1 + np.eye(strata), (tables, 1))[:, :, None]
    start = favour * (u.sum(axis=2, keepdims=True) + 1) / (favour * m).sum((1, 2), keepdims=True)
    mu, b, converged = _newton_raphson(m, u, start)
    log_likelihood = np.where(converged, _log_likelihood(m, u, mu, b, np.zeros(1)).ravel(), -np.inf)
    best = log_likelihood.reshape(tables, strata).argmax(axis=1) + strata * np.arange(tables)
    return mu[best], b[best, :, 0], converged[best]


def _newton_raphson(m: Floats, u: Floats, b: Floats) -> tuple[Floats, Floats, Flags]:
    """Run Newton-Raphson with step halving from the starting `b`, lowering the log barrier.

    Returns μ, b and whether each table converged. A table leaves the stack once it has.
    """
    barrier = np.full((len(m), 1, 1), 0.1)
    mu = m + barrier
    mu_dual, b_dual = np.ones_like(mu), barrier / b
    fitted_mu, fitted_b = mu.copy(), b.copy()
    converged = np.zeros(len(m), dtype=bool)
    tables = np.arange(len(m))

    for _ in range(_MAX_ITERATIONS):
        mu_log_slope, b_log_slope = (m + barrier) / mu, barrier / b
        d_mu, d_b, decrement = _newton_step(
            u, mu, b, mu_log_slope, b_log_slope, mu_dual / mu, b_dual / b
        )
        d_mu_dual = mu_log_slope - mu_dual * (1 + d_mu / mu)
        d_b_dual = b_log_slope - b_dual * (1 + d_b / b)
        primal_step = _step_length(d_mu / mu, d_b / b)
        dual_step = _step_length(d_mu_dual / mu_dual, d_b_dual / b_dual)
        current = _log_likelihood(m, u, mu, b, barrier)
        for _ in range(_MAX_STEP_HALVINGS):
            proposed = _log_likelihood(
                m, u, mu + primal_step * d_mu, b + primal_step * d_b, barrier
            )
            overshot = proposed < current - 1e-13 * np.abs(current)
            if not overshot.any():
                break
            primal_step = np.where(overshot, primal_step / 2, primal_step)
        mu, b = mu + primal_step * d_mu, b + primal_step * d_b
        mu_dual, b_dual = mu_dual + dual_step * d_mu_dual, b_dual + dual_step * d_b_dual

        centred = decrement < 10 * barrier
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


def _log_likelihood(m: Floats, u: Floats, mu: Floats, b: Floats, barrier: Floats) -> Floats:
    """Return the log-likelihood, plus the log barrier that keeps μ and b above zero."""
    expected = (b * mu).sum(axis=1, keepdims=True)
    marked = ((m + barrier) * np.log(mu) - mu).sum(axis=2, keepdims=True) + barrier * np.log(b)
    unmarked = u * np.log(expected) - expected
    total: Floats = marked.sum(axis=1, keepdims=True) + unmarked.sum(axis=2, keepdims=True)
    return total


def _newton_step(
    u: Floats,
    mu: Floats,
    b: Floats,
    mu_log_slope: Floats,
    b_log_slope: Floats,
    mu_curvature: Floats,
    b_curvature: Floats,
) -> tuple[Floats, Floats, Floats]:
    """Return the Newton step in μ and in b, and the squared Newton decrement.

    The decrement measures the gain in log-likelihood that the step predicts. The `log_slope`
    arguments are the derivatives of the terms in log μ and log b, barrier included.

    μ is eliminated first. Its block of the information (the negative Hessian) is, for each recovery
    stratum, a diagonal plus weight·bbᵀ, which the Sherman–Morrison formula inverts.
    """
    expected = (b * mu).sum(axis=1, keepdims=True)
    residual, weight = u / expected - 1, u / expected**2
    mu_gradient = mu_log_slope - 1 + b * residual
    b_gradient = b_log_slope + (mu * residual).sum(axis=2, keepdims=True)

    inverse_diagonal = 1 / mu_curvature
    scaled_b = b * inverse_diagonal
    rank_one_weight = weight / (1 + weight * (b * scaled_b).sum(axis=1, keepdims=True))
    coupling = mu + residual * scaled_b
    projected_gradient = (scaled_b * mu_gradient).sum(axis=1, keepdims=True)

    information = (coupling * rank_one_weight) @ coupling.transpose(0, 2, 1)
    diagonal = b_curvature - (residual**2 * inverse_diagonal).sum(axis=2, keepdims=True)
    information += diagonal * np.eye(b.shape[1])
    from_mu = (
        residual * inverse_diagonal * mu_gradient - coupling * rank_one_weight * projected_gradient
    )
    reduced_gradient = b_gradient + from_mu.sum(axis=2, keepdims=True)

    # The likelihood is not concave in b. Taking absolute eigenvalues keeps the step uphill.
    eigenvalues, eigenvectors = np.linalg.eigh(b * information * b.transpose(0, 2, 1))
    coordinates = (
        eigenvectors.transpose(0, 2, 1)
        @ (b * reduced_gradient)
        / (np.abs(eigenvalues[:, :, None]) + 1e-12)
    )
    d_b = b * (eigenvectors @ coordinates)

    rank_one_term = rank_one_weight * (
        projected_gradient + (coupling * d_b).sum(axis=1, keepdims=True)
    )
    d_mu = inverse_diagonal * (mu_gradient + residual * d_b) - scaled_b * rank_one_term
    decrement = (d_mu * mu_gradient).sum(axis=2, keepdims=True) + d_b * b_gradient
    return d_mu, d_b, decrement.sum(axis=1, keepdims=True)


def _step_length(mu_change: Floats, b_change: Floats) -> Floats:
    """Return the longest step, up to a whole one, that leaves every value positive.

    The arguments are relative changes. This is the fraction-to-the-boundary rule, at 0.99.
    """
    lowest_change = np.minimum(mu_change, b_change).min(axis=(1, 2), keepdims=True)
    length: Floats = 0.99 / np.maximum(-lowest_change, 0.99)
    return length

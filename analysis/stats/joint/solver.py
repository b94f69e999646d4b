"""The quasi-Newton (BFGS) solver that maximises the joint model's penalised likelihood.

Fisher scoring is slow where strata mix freely, since the expected information is then far from the
observed. So the information only initialises the inverse Hessian, and BFGS updates refine it.

A sparse table can have a second local maximum of nearly the same likelihood. The solver has one
fixed start, so the same fish always reach the same maximum.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve, cholesky

from analysis.stats._results import Floats, NotEstimableError
from analysis.stats.joint.likelihood import JointLikelihood, Probabilities

_MAX_ITERATIONS, _MAX_STEP_HALVINGS, _MAX_STEP_LENGTH = 500, 30, 1.5
_RESET_HESSIAN_AT = 0, 15, *range(75, _MAX_ITERATIONS, 60)
_TOLERANCE = 1e-6  # the squared length of a step, in standard errors


@dataclass(frozen=True)
class Optimum:
    """The model at the maximum of its penalised likelihood.

    `scores` is the gradient of log(cell ÷ P), by pattern, cell and parameter, where P is the
    probability of being seen. `cholesky_factor` is the lower Cholesky factor of the information
    plus the penalty, which is the inverse of the parameters' covariance matrix V.
    """

    probabilities: Probabilities
    scores: Floats
    cholesky_factor: Floats


def maximize(likelihood: JointLikelihood) -> Optimum:
    """Maximise the likelihood by BFGS, with step halving until the Armijo condition holds.

    Raises `NotEstimableError` if it does not converge.
    """
    theta = likelihood.initial_parameters()
    probabilities = likelihood.probabilities(theta)
    log_likelihood = likelihood.log_likelihood(theta, probabilities)
    gradient = likelihood.gradient(theta, probabilities)
    scale = np.concatenate([np.abs(design).max(axis=(0, 1)) for design in likelihood.designs])
    for iteration in range(_MAX_ITERATIONS):
        if iteration in _RESET_HESSIAN_AT:
            factor = _optimum_at(likelihood, probabilities).cholesky_factor
            inverse_hessian = cho_solve((factor, True), np.eye(theta.size))
        step = inverse_hessian @ gradient
        if step @ gradient < _TOLERANCE + 1e-13 * abs(log_likelihood):
            return _optimum_at(likelihood, probabilities)
        step *= min(1, _MAX_STEP_LENGTH / np.abs(step * scale).max())
        for _ in range(_MAX_STEP_HALVINGS):
            probabilities = likelihood.probabilities(theta + step)
            proposed = likelihood.log_likelihood(theta + step, probabilities)
            if proposed - log_likelihood > 1e-3 * (step @ gradient):
                break
            step /= 2
        else:
            break
        theta, log_likelihood, previous_gradient = theta + step, proposed, gradient
        gradient = likelihood.gradient(theta, probabilities)
        inverse_hessian = _bfgs_update(inverse_hessian, step, previous_gradient - gradient)
    raise _not_converged()


def _optimum_at(likelihood: JointLikelihood, probabilities: Probabilities) -> Optimum:
    """Compute the scores, and the Cholesky factor of the information, at these probabilities."""
    scores = likelihood.scores(probabilities)
    try:
        factor = cholesky(likelihood.information(probabilities, scores), lower=True)
    except ValueError:  # includes LinAlgError
        raise _not_converged() from None
    return Optimum(probabilities, scores, factor)


def _bfgs_update(inverse_hessian: Floats, step: Floats, gradient_change: Floats) -> Floats:
    """Apply the BFGS update, unless the likelihood was not concave along the step.

    The Hessian is that of the negative log-likelihood, and so is the change in gradient.
    """
    curvature = step @ gradient_change
    if curvature <= 1e-6 * (step @ step):
        return inverse_hessian
    predicted_step = inverse_hessian @ gradient_change
    change = np.outer(
        step / curvature,
        step * (1 + gradient_change @ predicted_step / curvature) / 2 - predicted_step,
    )
    updated: Floats = inverse_hessian + change + change.T
    return updated


def _not_converged() -> NotEstimableError:
    return NotEstimableError(
        "The joint model did not settle on an answer.",
        advice="Pool some strata, and check the lengths.",
    )

"""Climbs the joint model's likelihood.

Fisher scoring crawls where strata mix freely, since the expected information is then far from the
observed. So the information only seeds the curvature, and BFGS updates learn the rest.

A sparse table can have a second peak of nearly the same height. The climb is from one fixed start,
so the same fish always reach the same peak.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_solve, cholesky

from analysis.stats._results import Floats, NotEstimableError
from analysis.stats.joint.likelihood import Chances, JointLikelihood

_MAX_STEPS, _MAX_HALVINGS, _LONGEST_STEP = 500, 30, 1.5
_RESEED_AT = 0, 15, *range(75, _MAX_STEPS, 60)
_SETTLED = 1e-6  # the squared length of a step, in standard errors
_UNSETTLED = "The joint model did not settle on an answer. Pool some strata, and check the lengths."


@dataclass(frozen=True)
class Peak:
    """The fitted model.

    `scores` is the gradient of log(cell ÷ P), by pattern, cell and parameter. `root` is the lower
    Cholesky factor of the information plus the penalty, which is the inverse of V.
    """

    chances: Chances
    scores: Floats
    root: Floats


def climb(likelihood: JointLikelihood) -> Peak:
    theta = likelihood.start()
    chances = likelihood.chances(theta)
    height, gradient = likelihood.height(theta, chances), likelihood.gradient(theta, chances)
    scale = np.concatenate([np.abs(design).max(axis=(0, 1)) for design in likelihood.designs])
    for taken in range(_MAX_STEPS):
        if taken in _RESEED_AT:
            inverse = cho_solve((_peak(likelihood, chances).root, True), np.eye(theta.size))
        step = inverse @ gradient
        if step @ gradient < _SETTLED + 1e-13 * abs(height):
            return _peak(likelihood, chances)
        step *= min(1, _LONGEST_STEP / np.abs(step * scale).max())
        for _ in range(_MAX_HALVINGS):
            chances = likelihood.chances(theta + step)
            reached = likelihood.height(theta + step, chances)
            if reached - height > 1e-3 * (step @ gradient):
                break
            step /= 2
        else:
            break
        theta, height, before = theta + step, reached, gradient
        gradient = likelihood.gradient(theta, chances)
        inverse = _updated(inverse, step, before - gradient)
    raise NotEstimableError(_UNSETTLED)


def _peak(likelihood: JointLikelihood, chances: Chances) -> Peak:
    scores = likelihood.scores(chances)
    try:
        return Peak(chances, scores, cholesky(likelihood.information(chances, scores), lower=True))
    except ValueError:  # LinAlgError is one
        raise NotEstimableError(_UNSETTLED) from None


def _updated(inverse: Floats, step: Floats, fall: Floats) -> Floats:
    """The BFGS update, unless the likelihood was not concave along the step."""
    curvature = step @ fall
    if curvature <= 1e-6 * (step @ step):
        return inverse
    implied = inverse @ fall
    change = np.outer(step / curvature, step * (1 + fall @ implied / curvature) / 2 - implied)
    updated: Floats = inverse + change + change.T
    return updated

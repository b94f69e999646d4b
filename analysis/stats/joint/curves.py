"""Selectivity curves: each event's probability of catching a fish, against its length."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from analysis.stats._results import Floats, NotEstimableError
from analysis.stats.joint.estimate import critical_z
from analysis.stats.joint.model import FittedModel


@dataclass(frozen=True)
class CatchCurve:
    """The `chance` of being caught at each `length`, in mm, from `JointFit.catch_curve`.

    `low` and `high` are a pointwise band, at the fit's confidence level.
    If the model has no lengths, `length` is None and there is one chance, for fish of any size.
    """

    length: Floats | None
    chance: Floats
    low: Floats
    high: Floats


def catch_curve(
    model: FittedModel, event: int, stratum: int | None, sex: int | None, level: float
) -> CatchCurve:
    """Return an event's capture probability by length, with a band made on the logit scale."""
    patterns = model.patterns
    chance, gradient = _probability_by_pattern(model, int(event) - 1, stratum)
    run = model.likelihood.seen * (1 + model.odds)
    if sex is not None:
        run = run * (patterns.sex == sex)
        if not run.any():
            raise NotEstimableError("Too few fish were sexed to give a chance for each sex.")
    lengths = np.unique(patterns.length[(run > 1e-9) & ~np.isnan(patterns.length)])
    weights_by_length = (patterns.length == lengths[:, None]) * run if lengths.size else run[None]
    weights_by_length /= weights_by_length.sum(axis=1, keepdims=True)
    mean = (weights_by_length @ chance).clip(1e-12, 1 - 1e-12)
    se = np.linalg.norm(model.whiten(weights_by_length @ gradient), axis=1) / (mean * (1 - mean))
    low, high = expit(logit(mean) + np.outer([-1, 1], critical_z(level) * se))
    return CatchCurve(lengths if lengths.size else None, mean, low, high)


def _probability_by_pattern(
    model: FittedModel, event_index: int, stratum: int | None
) -> tuple[Floats, Floats]:
    """Return each pattern's capture probability and its gradient in the parameters.

    It is for one stratum, or if that is None, the mean over the strata weighted by the run.
    """
    likelihood, probabilities = model.likelihood, model.optimum.probabilities
    p = (probabilities.marking, probabilities.inspection)[event_index]
    members = (likelihood.in_row, likelihood.in_column)[event_index]
    gradient = np.zeros((len(p), likelihood.size))
    if stratum is None:
        weights = probabilities.movement @ members
        chance = (weights * p).sum(axis=1)
        shift = probabilities.movement * (p @ members.T - chance[:, None])
        gradient[:, likelihood.blocks[2]] = (shift[:, None] @ likelihood.designs[2])[:, 0]
    else:
        groups = (model.marking_groups, model.recovery_groups)[event_index]
        weights = np.array([stratum in group for group in groups], dtype=float)
        if not weights.any():
            raise NotEstimableError(f"Stratum {stratum} of event {event_index + 1} has no fish.")
        chance = p @ weights
    derivatives = weights * p * (1 - p)
    gradient[:, likelihood.blocks[event_index]] = (
        derivatives[:, None] @ likelihood.designs[event_index]
    )[:, 0]
    return chance, gradient

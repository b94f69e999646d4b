"""Each event's chance of catching a fish, against its length."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from analysis.stats._results import Floats, NotEstimableError
from analysis.stats.joint.estimate import normal_limit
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
    patterns = model.patterns
    chance, gradient = _by_pattern(model, int(event) - 1, stratum)
    run = model.likelihood.seen * (1 + model.odds)
    if sex is not None:
        run = run * (patterns.sex == sex)
        if not run.any():
            raise NotEstimableError("Too few fish were sexed to give a chance for each sex.")
    lengths = np.unique(patterns.length[(run > 1e-9) & ~np.isnan(patterns.length)])
    mix = (patterns.length == lengths[:, None]) * run if lengths.size else run[None]
    mix /= mix.sum(axis=1, keepdims=True)
    mean = (mix @ chance).clip(1e-12, 1 - 1e-12)
    se = np.linalg.norm(model.whiten(mix @ gradient), axis=1) / (mean * (1 - mean))
    low, high = expit(logit(mean) + np.outer([-1, 1], normal_limit(level) * se))
    return CatchCurve(lengths if lengths.size else None, mean, low, high)


def _by_pattern(model: FittedModel, side: int, stratum: int | None) -> tuple[Floats, Floats]:
    """The chance in one stratum, or over all as the run is spread, and its gradient."""
    likelihood, chances = model.likelihood, model.peak.chances
    p = (chances.marking, chances.inspection)[side]
    members = (likelihood.in_row, likelihood.in_column)[side]
    gradient = np.zeros((len(p), likelihood.size))
    if stratum is None:
        weights = chances.movement @ members
        chance = (weights * p).sum(axis=1)
        shift = chances.movement * (p @ members.T - chance[:, None])
        gradient[:, likelihood.blocks[2]] = (shift[:, None] @ likelihood.designs[2])[:, 0]
    else:
        groups = (model.marking_groups, model.recovery_groups)[side]
        weights = np.array([stratum in group for group in groups], dtype=float)
        if not weights.any():
            raise NotEstimableError(f"Stratum {stratum} of event {side + 1} has no fish.")
        chance = p @ weights
    slopes = weights * p * (1 - p)
    gradient[:, likelihood.blocks[side]] = (slopes[:, None] @ likelihood.designs[side])[:, 0]
    return chance, gradient

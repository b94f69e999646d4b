"""Tests of a joint estimate against Chapman's and Darroch's estimates of the same fish."""

import numpy as np

from analysis.stats._results import Comparison, Flags, Floats, Ints
from analysis.stats.abundance.darroch_pooled import PooledDarroch
from analysis.stats.comparisons.difference import chapman_influence, difference_test
from analysis.stats.joint.model import FittedModel
from analysis.stats.joint.pooling import group_indexes


def against_chapman(model: FittedModel, group: Flags, part: Ints) -> Comparison | None:
    """Test a group's joint estimate against the sum of its parts' Chapman estimates."""
    fish = model.fish
    chosen = group & (part >= 0)
    part = np.where(chosen, part, 0)
    events = fish.released & chosen, fish.inspected & chosen, fish.recaptured & chosen
    marked, inspected, recaptured = (
        np.bincount(part, fish.count * caught).astype(float) for caught in events
    )
    if not recaptured.any():
        return None
    estimates, *derivatives = chapman_influence(marked, inspected, recaptured)
    influence = np.sum(
        [
            derivative[part] * in_event
            for derivative, in_event in zip(derivatives, events, strict=True)
        ],
        0,
    )
    return _test_difference(model, group, float(estimates.sum()), influence)


def against_darroch(model: FittedModel, group: Flags, darroch: PooledDarroch) -> Comparison | None:
    """Test a group's joint estimate against Darroch's estimate."""
    if darroch.fit.influence is None:
        return None
    fish = model.fish
    row = group_indexes(darroch.marking_groups, fish.marking_stratum)
    column = group_indexes(darroch.recovery_groups, fish.recovery_stratum)
    if (group & ((fish.released & (row < 0)) | (fish.inspected & (column < 0)))).any():
        raise ValueError("Darroch's table must number its strata as the joint model's fish do.")
    recaptured, not_recaptured, unmarked = darroch.fit.influence
    # An untraced recapture turns one of the releases from not recaptured to recaptured.
    origins = darroch.recaptured / darroch.recaptured.sum(axis=0)
    untraced = (origins * (recaptured - not_recaptured[:, None])).sum(axis=0)
    influence = np.select(
        [fish.untraced, fish.recaptured, fish.released, fish.unmarked],
        [untraced[column], recaptured[row, column], not_recaptured[row], unmarked[column]],
    )
    return _test_difference(model, group, darroch.fit.value, influence * group)


def _test_difference(
    model: FittedModel, group: Flags, other: float, influence: Floats
) -> Comparison | None:
    """Test a group's joint estimate against `other`, given each entry's influence on that."""
    fish = model.fish
    joint = (fish.distinct * group) @ (1 + model.odds_of_kind[model.patterns.kind])
    influence_difference = model.influence(group.astype(float)) - influence
    return difference_test(float(joint - other), influence_difference, fish.count)

"""Pooling of neighbouring strata, where there are too many for the joint model."""

import numpy as np

from analysis.stats._results import Floats, Ints
from analysis.stats.abundance.darroch_pooled import Groups

_MAX_STRATA = 12


def pool_strata(stratum: Ints, count: Floats) -> Groups:
    """Group the strata that hold fish, pooling neighbours until there are few enough groups.

    At each step the group with the fewest fish joins its smaller neighbour.

    A stratum with no recapture needs no pooling, since the penalty draws it toward the others.
    """
    caught = np.bincount(stratum, count)
    groups: list[tuple[int, ...]] = [(each,) for each in np.flatnonzero(caught).tolist()]
    fish: list[float] = caught[caught > 0].tolist()
    while len(groups) > _MAX_STRATA:
        smallest = fish.index(min(fish))
        neighbours = [i for i in (smallest - 1, smallest + 1) if 0 <= i < len(groups)]
        first = min(smallest, min(neighbours, key=fish.__getitem__))
        groups[first : first + 2] = [groups[first] + groups[first + 1]]
        fish[first : first + 2] = [fish[first] + fish[first + 1]]
    return tuple(groups)


def group_indexes(groups: Groups, stratum: Ints) -> Ints:
    """Return the index of the group that holds each stratum, or -1 if none does."""
    position = np.full(max(stratum.max(initial=0), *map(max, groups)) + 2, -1)
    for index, group in enumerate(groups):
        position[list(group)] = index
    return position[stratum]

"""Joins neighbouring strata where they are too many for the joint model."""

import numpy as np

from analysis.stats._results import Floats, Ints
from analysis.stats.abundance.darroch_pooled import Groups

_MOST_STRATA = 12


def pool(stratum: Ints, count: Floats) -> Groups:
    """The strata that hold fish. While too many, the thinnest joins its thinner neighbour.

    A stratum with no recapture needs no pooling, since the penalty draws it toward the others.
    """
    caught = np.bincount(stratum, count)
    groups: list[tuple[int, ...]] = [(each,) for each in np.flatnonzero(caught).tolist()]
    fish: list[float] = caught[caught > 0].tolist()
    while len(groups) > _MOST_STRATA:
        thinnest = fish.index(min(fish))
        neighbours = [i for i in (thinnest - 1, thinnest + 1) if 0 <= i < len(groups)]
        first = min(thinnest, min(neighbours, key=fish.__getitem__))
        groups[first : first + 2] = [groups[first] + groups[first + 1]]
        fish[first : first + 2] = [fish[first] + fish[first + 1]]
    return tuple(groups)


def positions(groups: Groups, stratum: Ints) -> Ints:
    """The group that holds each stratum, or -1."""
    position = np.full(max(stratum.max(initial=0), *map(max, groups)) + 2, -1)
    for index, group in enumerate(groups):
        position[list(group)] = index
    return position[stratum]

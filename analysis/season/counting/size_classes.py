"""Which size class a fish is in: by its length, by what was written, or by its ocean age."""

from dataclasses import dataclass

import numpy as np

from analysis.season._arrays import UNKNOWN, Flags, Floats, Ints
from analysis.season._table import FormRows
from analysis.season.counting.ages import ocean_ages
from fieldforms.protocol import Protocol

# An unaged fish goes by the aged fish within the first of these reaches that holds enough of them.
_REACHES_MM = (10, 20, 40)
_ENOUGH_AGED = 10


def by_length(table: FormRows, length: Floats, protocol: Protocol) -> Ints:
    classes = protocol.size_classes
    written = table.choice("size_class", protocol.class_names)
    if len(classes) == 1 and classes[0].min_mm == 0:  # it holds every fish, measured or not
        written = np.zeros_like(written)
    measured = np.searchsorted([each.min_mm for each in classes], length, "right") - 1
    return np.where(np.isnan(length), written, measured)


@dataclass(frozen=True)
class Unclassed:
    """Both events' fish. `history` is the same for those that count alike in M, C and R."""

    length: Floats
    sex: Ints
    age: Ints
    history: Ints
    by_length: Ints
    counts_once: Flags


def by_age(fish: Unclassed, protocol: Protocol) -> Ints:
    """An aged fish goes by its ocean age, and an unaged one as the aged fish of its length do.

    To class the unaged by the length limits would lose to the next class every fish that is long
    for its age. The limits serve only where too few fish of that length are aged.
    """
    ocean, limits = ocean_ages(fish.age), protocol.min_ocean_ages
    found = np.where(ocean == UNKNOWN, fish.by_length, np.searchsorted(limits, ocean, "right") - 1)
    measured = ~np.isnan(fish.length)
    aged = (ocean != UNKNOWN) & measured & fish.counts_once
    unaged = np.flatnonzero((ocean == UNKNOWN) & measured)
    unaged = unaged[np.lexsort([fish.length[unaged], fish.sex[unaged], fish.history[unaged]])]

    # For each class and unaged fish, the chance that it is of that class or a larger one.
    chances = np.full((len(limits), unaged.size), np.nan)
    for sexes in [[sex] for sex in np.unique(fish.sex) if sex != UNKNOWN] + [np.unique(fish.sex)]:
        key = np.flatnonzero(aged & np.isin(fish.sex, sexes))
        wanting = np.isnan(chances[0]) & np.isin(fish.sex[unaged], sexes)
        chances[:, wanting] = _age_length_key(
            fish.length[key], found[key], fish.length[unaged[wanting]], len(limits)
        )
    keyed = ~np.isnan(chances[0])
    # Rounding the running sum gives each history its due to within a fish, and needs no lot.
    due = np.floor(chances[:, keyed].cumsum(axis=1) + 0.5)
    found[unaged[keyed]] = np.diff(due, prepend=0).sum(axis=0).astype(np.int64) - 1
    return found


def _age_length_key(lengths: Floats, classes: Ints, wanted: Floats, count: int) -> Floats:
    order = np.argsort(lengths, kind="stable")
    at_least = classes[order] >= np.arange(count)[:, np.newaxis]
    running = np.pad(at_least.cumsum(axis=1), ((0, 0), (1, 0)))
    chances = np.full((count, wanted.size), np.nan)
    for reach in reversed(_REACHES_MM):
        first = lengths[order].searchsorted(wanted - reach, "left")
        last = lengths[order].searchsorted(wanted + reach, "right")
        enough = last - first >= _ENOUGH_AGED
        near = running[:, last[enough]] - running[:, first[enough]]
        chances[:, enough] = near / (last - first)[enough]
    return chances

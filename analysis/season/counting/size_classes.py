"""The assignment of fish to size classes: by length, by what was written, or by ocean age."""

from dataclasses import dataclass

import numpy as np

from analysis.season._arrays import UNKNOWN, Floats, Ints, Mask
from analysis.season._table import FormRows
from analysis.season.counting.ages import ocean_ages
from fieldforms.protocol import Protocol

# An unaged fish is classed from the aged fish in the narrowest window that holds enough of them.
_WINDOWS_MM = (10, 20, 40)
_MIN_AGED = 10


def by_length(table: FormRows, length: Floats, protocol: Protocol) -> Ints:
    """Return each fish's size class from its length, or as written if it was not measured."""
    classes = protocol.size_classes
    written = table.choice("size_class", protocol.class_names)
    if len(classes) == 1 and classes[0].min_mm == 0:  # it holds every fish, measured or not
        written = np.zeros_like(written)
    measured = np.searchsorted([each.min_mm for each in classes], length, "right") - 1
    return np.where(np.isnan(length), written, measured)


@dataclass(frozen=True)
class Unclassed:
    """Both events' fish, ready to be classed by age.

    `history` is the same for fish that count alike in M, C and R.
    """

    length: Floats
    sex: Ints
    age: Ints
    history: Ints
    by_length: Ints
    counts_once: Mask


def by_age(fish: Unclassed, protocol: Protocol) -> Ints:
    """Return each fish's size class from its ocean age, or from an age-length key if unaged.

    Classing unaged fish by the length limits would move every fish that is long for its age into
    the next class. The limits serve only where too few fish of that length are aged.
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
        pending = np.isnan(chances[0]) & np.isin(fish.sex[unaged], sexes)
        chances[:, pending] = _age_length_key(
            fish.length[key], found[key], fish.length[unaged[pending]], len(limits)
        )
    keyed = ~np.isnan(chances[0])
    # Rounding the cumulative sum gives each history its expected count to within one fish, with no
    # random draw.
    due = np.floor(chances[:, keyed].cumsum(axis=1) + 0.5)
    found[unaged[keyed]] = np.diff(due, prepend=0).sum(axis=0).astype(np.int64) - 1
    return found


def _age_length_key(lengths: Floats, classes: Ints, wanted: Floats, count: int) -> Floats:
    """Return the share of aged fish near each `wanted` length that are in each class or above.

    The share is NaN where too few fish are aged.
    """
    order = np.argsort(lengths, kind="stable")
    at_least = classes[order] >= np.arange(count)[:, np.newaxis]
    running = np.pad(at_least.cumsum(axis=1), ((0, 0), (1, 0)))
    chances = np.full((count, wanted.size), np.nan)
    for window in reversed(_WINDOWS_MM):
        first = lengths[order].searchsorted(wanted - window, "left")
        last = lengths[order].searchsorted(wanted + window, "right")
        enough = last - first >= _MIN_AGED
        near = running[:, last[enough]] - running[:, first[enough]]
        chances[:, enough] = near / (last - first)[enough]
    return chances

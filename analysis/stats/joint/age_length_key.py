"""An age-length key: a fish of unknown age or other category takes the shares of similar fish."""

from dataclasses import dataclass

import numpy as np

from analysis.stats._results import Floats, Ints
from analysis.stats.joint.fish import SeenFish
from analysis.stats.joint.model import FittedModel, GroupTotals

_STEP_MM, _STEPS = 50, 60
_MIN_DONORS = 5


@dataclass(frozen=True)
class KeyedGroups:
    """The keyed totals, with one entry for each category in each size class.

    `totals` has those entries first, and then one for each size class.
    """

    size_class: Ints
    category: Ints
    sampled: Floats
    totals: GroupTotals


def apply_key(model: FittedModel, category: Ints) -> KeyedGroups:
    """Estimate the fish of each category in each class, including the key's sampling error.

    `category` has a code for each fish, which is -1 if unknown.
    """
    fish, patterns = model.fish, model.patterns
    cells, cell = _factorize(_key_cells(fish))
    width = int(category.max()) + 2
    # A lot is the fish of one kind in one cell of the key, and a unit those of one category too.
    lots, lot = _factorize(cell * len(patterns.shares) + patterns.kind)
    units, unit = _factorize(lot * width + category + 1)
    unit_cell, unit_kind = np.divmod(lots[units // width], len(patterns.shares))
    unit_category, unit_class = units % width - 1, patterns.class_of_kind[unit_kind]
    sampled, distinct = (np.bincount(unit, n).astype(float) for n in (fish.count, fish.distinct))

    # A group is one category in one size class. Fish of a known category are donors to the rest.
    known = unit_category >= 0
    size_class, categories = np.divmod(
        np.unique((unit_class * width + unit_category)[known]), width
    )
    own = (unit_class == size_class[:, None]) & (unit_category == categories[:, None])
    in_cell = (unit_cell[:, None] == np.arange(cells.size)).astype(float)
    known_fish = (sampled * known) @ in_cell
    donors = _donors(cells, known_fish)
    sample = np.maximum(donors @ known_fish, 1)
    # A donor counts for all the fish that it stands for: an unsexed fish's donors, for one, may
    # have had quite different chances of being seen.
    expansion = 1 + model.odds_of_kind[unit_kind]
    expanded = (own * sampled * expansion) @ in_cell @ donors.T
    by_donors = np.maximum(expanded.sum(axis=0), 1e-9)
    shares = expanded / by_donors
    of_known, of_unknown = ((distinct * expansion * which) @ in_cell for which in (known, ~known))

    # The shares depend on the donors' expansions, and so on the error of the fit.
    borrowed = (donors * (of_unknown / by_donors)[:, None])[:, unit_cell]
    weight_derivatives = (own * borrowed.sum(axis=0) - shares @ borrowed) * sampled * known
    in_class = unit_class == np.arange(fish.classes)[:, None]
    totals = model.totals(
        np.vstack([np.where(known, own, shares[:, unit_cell]), in_class]),
        unit_kind,
        distinct,
        np.vstack([weight_derivatives, np.zeros(in_class.shape)]),
    )

    # A known fish represents its own expansion, whose error is in `totals`, and its borrowers.
    lent = (of_unknown / sample) @ donors
    spread = (2 * of_known * lent + known_fish * lent**2) * sample / np.maximum(sample - 1, 1)
    spread = np.maximum(spread - known_fish * lent, 0)
    groups = size_class.size
    totals.covariance[:groups, :groups] += np.diag(shares @ spread) - (shares * spread) @ shares.T

    certain = np.append(own @ distinct, totals.seen[groups:])
    rest = totals.seen + totals.unseen - certain
    return KeyedGroups(
        size_class, categories, own @ sampled, GroupTotals(certain, rest, totals.covariance)
    )


def _key_cells(fish: SeenFish) -> Ints:
    """Encode each fish's class, sex, length step and mark as one number, with 0 for unknown."""
    step = np.nan_to_num(np.minimum(fish.length // _STEP_MM, _STEPS - 2), nan=-1).astype(np.int64)
    cells: Ints = ((fish.size_class * 3 + fish.sex + 1) * _STEPS + step + 1) * 2 + fish.marked
    return cells


def _factorize(key: Ints) -> tuple[Ints, Ints]:
    """Return the distinct keys and each entry's position among them, without sorting."""
    occurs = np.bincount(key) > 0
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[key]


def _donors(cells: Ints, known_fish: Floats) -> Floats:
    """Return a matrix that flags, for each cell, the cells whose known fish it borrows from.

    That is itself, and if need be the nearest lengths of its class and sex, then the other sex.
    """
    size_class, sex, step, marked = np.unravel_index(cells, (cells[-1] + 1, 3, _STEPS, 2))
    distance = np.where(step > 0, np.abs(step[:, None] - step), _STEPS) * (step > 0)[:, None]
    distance += 2 * _STEPS * ((sex[:, None] != sex) & (sex > 0)[:, None])
    # A missing length or sex affected the fish's chance of a mark, so the mark is informative.
    distance += (marked[:, None] != marked) & ((sex == 0) | (step == 0))[:, None]
    same_class = size_class[:, None] == size_class
    order = distance.argsort(axis=1)
    reached = np.take_along_axis(same_class * known_fish, order, axis=1).cumsum(axis=1)
    last = (reached >= np.minimum(_MIN_DONORS, reached[:, -1:])).argmax(axis=1)
    max_distance = np.take_along_axis(distance, order, axis=1)[np.arange(cells.size), last]
    donors: Floats = (same_class & (distance <= max_distance[:, None])).astype(float)
    return donors

"""The fish that the joint model is fitted to, validated and coded."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import PROBABILITY, NumberKind, stratified_counts
from analysis.stats._results import Flags, Floats, Ints, NotEstimableError

_CODE = NumberKind("a whole number up to 999, or -1 if unknown", -1, 999, whole=True)
_CLASS = NumberKind("from 0 to 999 (leave out a fish in no size class)", 0, 999, whole=True)
_SEX = NumberKind("0 or 1, or -1 if unknown", -1, 1, whole=True)
_FLAG = NumberKind("true or false", 0, 1, whole=True)
_LENGTH = NumberKind("a length in mm, or NaN if unmeasured", 0, 1e6, allows_nan=True)


@dataclass(frozen=True)
class SeenFish:
    """The fish seen in either event, as arrays in which each entry stands for `count` fish.

    An unknown length is NaN, and an unknown code is -1.
    """

    marked: Flags
    inspected: Flags
    marking_stratum: Ints
    recovery_stratum: Ints
    length: Floats
    sex: Ints
    size_class: Ints
    count: Floats

    @cached_property
    def recaptured(self) -> Flags:
        return self.marked & self.inspected

    @cached_property
    def untraced(self) -> Flags:
        """Return which entries are recaptures whose marking stratum is unknown."""
        return self.recaptured & (self.marking_stratum < 0)

    @cached_property
    def released(self) -> Flags:
        return self.marked & ~self.untraced

    @cached_property
    def unmarked(self) -> Flags:
        return self.inspected & ~self.marked

    @cached_property
    def distinct(self) -> Floats:
        """Return `count` with each fish counted once.

        An untraced recapture counts as 0, since it is already among the releases.
        """
        return self.count * (self.released | self.unmarked)

    @cached_property
    def classes(self) -> int:
        """Return the number of size classes."""
        return int(self.size_class.max(initial=0)) + 1


def codes_or_default(
    name: str, given: ArrayLike | None, size: int, default: int = -1, kind: NumberKind = _CODE
) -> Ints:
    """Return a validated integer code for each fish, or `default` for all if none are given."""
    return np.full(size, default) if given is None else validate_codes(name, given, size, kind)


def validate_codes(name: str, given: ArrayLike, size: int, kind: NumberKind = _CODE) -> Ints:
    """Return a validated integer code for each fish."""
    return _per_fish(kind, name, given, size).astype(np.int64)


def validate_weights(given: ArrayLike, fish: SeenFish) -> Floats:
    """Return each fish's validated share in a group, from 0 to 1."""
    return _per_fish(PROBABILITY, "weights", given, fish.count.size)


def from_entries(
    marked: ArrayLike,
    inspected: ArrayLike,
    marking_stratum: ArrayLike | None,
    recovery_stratum: ArrayLike | None,
    length: ArrayLike | None,
    sex: ArrayLike | None,
    size_class: ArrayLike | None,
) -> SeenFish:
    """Validate the arguments of `joint_model`, and return them as `SeenFish`."""
    size = marked.size if isinstance(marked, np.ndarray) else _FLAG.array("marked", marked).size
    fish = SeenFish(
        _per_fish(_FLAG, "marked", marked, size) == 1,
        _per_fish(_FLAG, "inspected", inspected, size) == 1,
        codes_or_default("marking_stratum", marking_stratum, size, default=0),
        codes_or_default("recovery_stratum", recovery_stratum, size, default=0),
        np.full(size, np.nan) if length is None else _per_fish(_LENGTH, "length", length, size),
        codes_or_default("sex", sex, size, kind=_SEX),
        codes_or_default("size_class", size_class, size, default=0, kind=_CLASS),
        np.ones(size),
    )
    if (fish.marked & ~fish.inspected & (fish.marking_stratum < 0)).any():
        raise NotEstimableError("A release has no marking stratum. Give such fish their own.")
    if (fish.inspected & (fish.recovery_stratum < 0)).any():
        raise NotEstimableError(
            "An inspected fish has no recovery stratum. Give such fish their own."
        )
    return fish


def from_table(
    released: ArrayLike, recaptured: ArrayLike, unmarked: ArrayLike, untraced: ArrayLike | None
) -> SeenFish:
    """Convert a stratified table of counts to `SeenFish`, with an entry for each non-empty cell."""
    a, m, u, unknown = stratified_counts(released, recaptured, unmarked, untraced)
    # A last row and column, coded -1, hold the fish that one event did not place.
    table = np.block([[m, np.maximum(a - m.sum(axis=1), 0)[:, None]], [u, np.zeros(1)]])
    rows, columns = np.meshgrid([*range(a.size), -1], [*range(u.size), -1], indexing="ij")
    marking = np.append(rows, np.full(u.size, -1)).astype(np.int64)
    recovery = np.append(columns, np.arange(u.size)).astype(np.int64)
    count = np.append(table, unknown)
    marked = np.append(rows >= 0, np.ones(u.size, dtype=bool))
    non_empty = count > 0
    size = int(non_empty.sum())
    return SeenFish(
        marked[non_empty],
        recovery[non_empty] >= 0,
        marking[non_empty],
        recovery[non_empty],
        np.full(size, np.nan),
        np.full(size, -1),
        np.zeros(size, dtype=np.int64),
        count[non_empty],
    )


def _per_fish(kind: NumberKind, name: str, given: object, size: int) -> Floats:
    """Validate an argument that must have one value for each fish."""
    if isinstance(given, np.ndarray) and given.dtype.kind in "bi":
        kind = replace(kind, whole=False)  # the test is slow, and these cannot fail it
    values = kind.array(name, given)
    if values.shape != (size,):
        raise NotEstimableError(f"{name} must be a list with an entry for each of {size} fish.")
    return values

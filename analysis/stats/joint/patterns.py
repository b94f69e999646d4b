"""Covariate patterns: the groups of fish, of one length bin and sex, that the model treats alike.

A missing length or sex is imputed fractionally: the fish is shared among patterns in the
proportions of its own size class and capture history. Whether it was measured may then depend on
the event, and so on its mark.
"""

from dataclasses import dataclass

import numpy as np

from analysis.stats._results import Flags, Floats, Ints
from analysis.stats.joint.fish import SeenFish
from analysis.stats.joint.spline import spline_basis

_BIN_MM = 20
_MAX_BINS = 60
_OUTER_BINS = 3  # beyond the 1st and 99th percentiles, so that a mistyped length has no leverage
_SLOPE_SD, _SPLINE_SD, _SEX_SD, _CLASS_SD = 1.0, 1.2, 1.5, 1.5
_MIN_KNOWN_SHARE = 0.2
_FALLBACK_WEIGHT = 1e-3  # in fish, of a wider sample, which matters only if there is no other
_NOT_SEEN_AGAIN, _RECAPTURED, _UNMARKED, _NEITHER = range(4)


@dataclass(frozen=True)
class Patterns:
    """The covariate patterns of a season's fish, and how each fish is shared among them.

    A kind is the fish with the same capture history, size class, length bin and sex, where the last
    two may be unknown. `kind` gives each entry's. `shares` has a row for each kind and a column for
    each pattern.

    `covariates` has a row for each pattern, and each column is scaled by its penalty's SD. `z` is
    centred length, in units of 100 mm. `length` is NaN for a class in `without_length`, and `sex`
    is -1 if it is not a term. `imputation_weight` is the weight that imputing each kind has in a
    variance, and 0 if nothing was imputed.
    """

    kind: Ints
    shares: Floats
    class_of_kind: Ints
    history_of_kind: Ints
    imputation_weight: Floats
    length: Floats
    sex: Ints
    z: Floats
    covariates: Floats
    without_length: tuple[int, ...]

    def by_kind(self, weights: Floats) -> Floats:
        """Sum the entries' weights by kind."""
        return np.bincount(self.kind, weights, len(self.shares)).astype(float, copy=False)


def find_patterns(fish: SeenFish) -> Patterns:
    """Group the fish into covariate patterns, and build the patterns' covariates."""
    history = np.where(
        fish.marked,
        np.where(fish.inspected, _RECAPTURED, _NOT_SEEN_AGAIN),
        np.where(fish.inspected, _UNMARKED, _NEITHER),
    )
    in_class = history * fish.classes + fish.size_class
    measured = ~np.isnan(fish.length)
    # Fish by history, class, and whether they were measured.
    known = np.bincount(in_class * 2 + measured, fish.count, 8 * fish.classes).reshape(4, -1, 2)
    lengthless = _mostly_unknown(known.astype(float)) | ~known[:_NEITHER, :, 1].any(axis=0)
    by_sex = _sex_is_a_term(fish, history)

    measured &= ~lengthless[fish.size_class]
    bins, centres, span = _length_bins(fish.length[measured], (fish.distinct > 0)[measured])
    # Each class without lengths has a bin of its own, after the others. Slot 0 is for the unknown.
    own_bin = np.where(lengthless, centres.size + np.cumsum(lengthless), 0)
    slot = own_bin[fish.size_class]
    slot[measured] = bins + 1
    # A kind is the fish of one history, class, slot and sex, whose 0 is also for the unknown.
    shape = 4, fish.classes, centres.size + int(lengthless.sum()) + 1, 3 if by_sex else 2
    key = (in_class * shape[2] + slot) * shape[3] + (fish.sex + 1 if by_sex else 1)
    tally = np.bincount(key, fish.count, int(np.prod(shape))).astype(float)
    kinds = np.flatnonzero(tally)
    shares = _impute_shares(tally.reshape(shape), kinds)
    used = np.flatnonzero(shares.any(axis=0))
    shares = shares[:, used]
    kind = (np.cumsum(tally > 0) - 1)[key]

    pattern_bin, sex = np.divmod(used, shape[3] - 1)
    length = np.append(centres, np.full(lengthless.sum(), np.nan))[pattern_bin]
    seen = np.bincount(kind, fish.distinct, kinds.size) @ shares
    z, terms = _length_terms(length, seen, span)
    if by_sex:
        terms.append(_SEX_SD * (sex - np.average(sex, weights=seen)))
    if np.unique(pattern_bin).size > 1:
        terms += [_CLASS_SD * (pattern_bin == b) for b in np.unique(pattern_bin[np.isnan(length)])]
    history_of_kind, class_of_kind, *_ = np.unravel_index(kinds, shape)
    return Patterns(
        kind=kind,
        shares=shares,
        class_of_kind=class_of_kind,
        history_of_kind=history_of_kind,
        imputation_weight=_imputation_weights(tally.reshape(shape)).ravel()[kinds],
        length=length,
        sex=sex if by_sex else np.full(sex.size, -1),
        z=z,
        covariates=np.column_stack([np.empty((z.size, 0)), *terms]),
        without_length=tuple(np.flatnonzero(lengthless & known.any(axis=(0, 2))).tolist()),
    )


def _sex_is_a_term(fish: SeenFish, history: Ints) -> bool:
    """Return whether both sexes were seen, and enough fish were sexed."""
    tally = np.bincount(history * 3 + fish.sex + 1, fish.count, 12).reshape(4, 3)
    unsexed, sexed = tally[:, 0], tally[:, 1:]
    both_seen = sexed[:_NEITHER].sum(axis=0).all()
    return bool(both_seen and not _mostly_unknown(np.column_stack([unsexed, sexed.sum(axis=1)])))


def _mostly_unknown(tally: Floats) -> Flags:
    """Return whether a trait is known for too few marked, or too few unmarked, fish.

    The first axis of `tally` is the capture history, and the last is (unknown, known).
    """
    by_mark = np.stack([tally[_NOT_SEEN_AGAIN] + tally[_RECAPTURED], tally[_UNMARKED]])
    return np.asarray((by_mark[..., 1] < _MIN_KNOWN_SHARE * by_mark.sum(axis=-1)).any(axis=0))


def _length_bins(length: Floats, counted: Flags) -> tuple[Ints, Floats, tuple[float, float]]:
    """Return each fish's bin, the bins' centres, and the 1st and 99th percentiles of length."""
    if not length.size:
        return np.zeros(0, dtype=np.int64), np.zeros(0), (0, 0)
    millimetres = length.astype(np.int64)
    below = np.bincount(millimetres, counted).cumsum()
    low, high = np.searchsorted(below, below[-1] * np.array([0.01, 0.99])).tolist()
    width = _BIN_MM * (1 + (high - low) // (_BIN_MM * _MAX_BINS))
    first, last = low // width - _OUTER_BINS, high // width + _OUTER_BINS
    bins = (millimetres // width).clip(first, last) - first
    return bins, (np.arange(first, last + 1) + 0.5) * width, (low, high)


def _impute_shares(tally: Floats, kinds: Ints) -> Floats:
    """Return each kind's share in each length bin and sex.

    `tally` is by history, class, bin and sex.
    """
    history, size_class, slot, sex = np.unravel_index(kinds, tally.shape)
    bins, sexes = tally.shape[2] - 1, tally.shape[3] - 1

    measured = tally[:, :, 1:].copy()
    measured[..., 0] = measured.sum(axis=3)  # an unsexed fish may be like any other
    in_class = _normalize(measured[..., :1].sum(axis=0), axis=1)
    by_bin = _normalize(measured + _FALLBACK_WEIGHT * in_class, axis=2)[history, size_class, :, sex]
    by_bin[slot > 0] = np.eye(bins)[slot[slot > 0] - 1]

    sexed = tally[:, :, 1:, 1:].sum(axis=1)
    overall = _normalize(tally[..., 1:].sum(axis=(0, 1, 2)), axis=0)
    in_bin = _normalize(sexed.sum(axis=0) + _FALLBACK_WEIGHT * overall, axis=1)
    by_sex = _normalize(sexed + _FALLBACK_WEIGHT * in_bin, axis=2)[history]
    by_sex[sex > 0] = np.eye(sexes)[sex[sex > 0] - 1, None]
    shares: Floats = (by_bin[:, :, None] * by_sex).reshape(kinds.size, -1)
    return shares


def _imputation_weights(tally: Floats) -> Floats:
    """Return the weight of each kind's imputation in a variance.

    m fish that are imputed from n others add the variance of m(1 + m/n), as in double sampling.
    """
    fish = tally.sum(axis=(2, 3), keepdims=True)
    inflation = np.zeros_like(tally)
    inflation[..., :1] = fish / tally[..., 1:].sum(axis=(2, 3), keepdims=True).clip(1)
    by_length = fish / tally[:, :, 1:].sum(axis=(2, 3), keepdims=True).clip(1)
    inflation[:, :, :1] = np.maximum(inflation[:, :, :1], by_length)
    inflation[_NEITHER] = 0
    return tally * inflation


def _normalize(counts: Floats, axis: int) -> Floats:
    shares: Floats = counts / np.maximum(counts.sum(axis=axis, keepdims=True), 1e-300)
    return shares


def _length_terms(
    length: Floats, seen: Floats, span: tuple[float, float]
) -> tuple[Floats, list[Floats]]:
    """Return centred length z, and its linear and spline covariates."""
    z, measured = np.zeros(length.size), ~np.isnan(length)
    if not seen[measured].any():
        return z, []
    mean = np.average(length[measured], weights=seen[measured])
    z[measured] = (length[measured] - mean) / 100
    terms = [_SLOPE_SD * z]
    if span[1] - span[0] >= 2 * _BIN_MM:
        basis = spline_basis(
            z[measured], seen[measured], (span[0] - mean) / 100, (span[1] - mean) / 100
        )
        terms.append(np.zeros((z.size, basis.shape[1])))
        terms[-1][measured] = _SPLINE_SD * basis
    return z, terms

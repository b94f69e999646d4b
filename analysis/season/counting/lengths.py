"""The lengths that the analysis believes."""

import numpy as np

from analysis.season._arrays import Flags, Floats
from analysis.season._table import FormRows


def believed_lengths(
    fish: FormRows, accepted: FormRows, possible_mm: tuple[int, int]
) -> tuple[Floats, Flags]:
    """Each fish's length or NaN, and where one is set aside as impossible.

    A person can vouch for such a length, by accepting its flag.
    """
    length = np.rint(fish.numbers("length_mm"))
    impossible = (length < possible_mm[0]) | (length > possible_mm[1])
    if impossible.any() and len(accepted):
        rows = np.flatnonzero(impossible & (length > 0))
        ids = accepted.ids(np.arange(len(accepted)))
        vouched = set(zip(ids, accepted.numbers("length_mm").tolist(), strict=True))
        pairs = zip(fish.ids(rows), length[rows].tolist(), strict=True)
        impossible[rows] = [pair not in vouched for pair in pairs]
    return np.where(impossible, np.nan, length), impossible

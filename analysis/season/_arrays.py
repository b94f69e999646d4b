"""Array types and helpers. Labels and serial numbers are integer codes, and days are ordinals."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Texts = NDArray[np.str_]

UNKNOWN = -1
"""The code of a cell that is blank, not examined, or none of the expected values."""


@dataclass(frozen=True)
class Labelled:
    """A categorical column. Each row's code is a position in `labels`, or UNKNOWN."""

    codes: Ints
    labels: list[str]

    def isin(self, labels: Sequence[str]) -> Mask:
        """Return a mask of the rows whose label is one of `labels`."""
        return self.recode(labels) > UNKNOWN

    def recode(self, labels: Sequence[str]) -> Ints:
        """Return each row's position in another list of labels, or UNKNOWN."""
        positions = {label: position for position, label in enumerate(labels)}
        lookup = [positions.get(label, UNKNOWN) for label in self.labels]
        return np.array([*lookup, UNKNOWN])[self.codes]


def encode_together(*columns: tuple[Ints, Texts]) -> list[Ints]:
    """Encode columns of serial numbers so that a number has the same code in all of them.

    A blank becomes UNKNOWN.
    """
    # The blank is put first, so that it sorts first.
    everything = np.concatenate([[""], *(distinct for _, distinct in columns)])
    ranks = np.unique(everything, return_inverse=True)[1][1:] - 1
    parts = np.split(ranks, np.cumsum([len(distinct) for _, distinct in columns]))
    return [part[codes] for part, (codes, _) in zip(parts, columns, strict=False)]


def look_up(keys: Ints, known: Ints, values: Ints) -> Ints:
    """Return the value for each of `keys`, from the parallel arrays `known` and `values`.

    The value is UNKNOWN if the key is UNKNOWN, is not listed, or is listed with different values.
    """
    listed = (known != UNKNOWN) & (values != UNKNOWN)
    codes, distinct = pd.factorize(np.concatenate([known[listed], keys]))
    entries, found = codes[: listed.sum()], np.full(len(distinct), UNKNOWN)
    found[entries] = values[listed]
    found[entries[found[entries] != values[listed]]] = UNKNOWN
    return found[codes[len(entries) :]]


def iso_date(day: float) -> str:
    """Format an ordinal day as an ISO date."""
    return datetime.date.fromordinal(round(day)).isoformat()

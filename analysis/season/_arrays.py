"""The arrays that the analysis works on. A label or a serial is a code, and a day an ordinal."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Texts = NDArray[np.str_]

UNKNOWN = -1
"""The code of a cell that is blank, not examined, or none of the expected values."""


@dataclass(frozen=True)
class Labelled:
    """A code for each row, which is a position in `labels` or UNKNOWN."""

    codes: Ints
    labels: list[str]

    def among(self, labels: Sequence[str]) -> Flags:
        return self.recode(labels) > UNKNOWN

    def recode(self, labels: Sequence[str]) -> Ints:
        """Each row's position in another list of labels."""
        positions = {label: position for position, label in enumerate(labels)}
        lookup = [positions.get(label, UNKNOWN) for label in self.labels]
        return np.array([*lookup, UNKNOWN])[self.codes]


def coded_alike(*columns: tuple[Ints, Texts]) -> list[Ints]:
    """Columns of serials as codes, so that one number has one code in all. A blank is UNKNOWN."""
    # The blank is put first, so that it sorts first.
    everything = np.concatenate([[""], *(distinct for _, distinct in columns)])
    ranks = np.unique(everything, return_inverse=True)[1][1:] - 1
    parts = np.split(ranks, np.cumsum([len(distinct) for _, distinct in columns]))
    return [part[codes] for part, (codes, _) in zip(parts, columns, strict=False)]


def look_up(keys: Ints, known: Ints, values: Ints) -> Ints:
    """The value listed for each key. UNKNOWN if the key is, or is not listed, or is so two ways."""
    listed = (known != UNKNOWN) & (values != UNKNOWN)
    codes, distinct = pd.factorize(np.concatenate([known[listed], keys]))
    entries, found = codes[: listed.sum()], np.full(len(distinct), UNKNOWN)
    found[entries] = values[listed]
    found[entries[found[entries] != values[listed]]] = UNKNOWN
    return found[codes[len(entries) :]]


def iso_date(day: float) -> str:
    return datetime.date.fromordinal(round(day)).isoformat()

"""Turning arrays into the text of a form."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from analysis.simulation import _river as river
from analysis.simulation._run import Flags, Ints
from analysis.simulation._scenario import Scenario

Cells = NDArray[np.object_]

_CLOCK = [f"{minute // 60:02}:{minute % 60:02}" for minute in range(24 * 60)]


def sheet(**columns: Any) -> pd.DataFrame:
    """A form whose first column sets its length. A single value fills its column."""
    rows = len(next(iter(columns.values())))
    cells = np.empty((rows, len(columns) + 1), dtype=object)
    for position, values in enumerate([*columns.values(), ""]):
        cells[:, position] = text(values)
    return pd.DataFrame(cells, columns=[*columns, "comment"], dtype=object)


def text(values: ArrayLike, where: Flags | None = None) -> Cells:
    """Y or N for a flag, digits for a number, and a blank outside `where`."""
    array = np.asarray(values)
    if array.dtype == bool:
        array = named("NY", array)
    elif array.dtype != object:
        array = array.astype(str).astype(object)
    return array if where is None else np.where(where, array, "")


def named(names: Sequence[str], codes: ArrayLike) -> Cells:
    cells: Cells = np.array([*names], dtype=object)[np.asarray(codes, dtype=int)]
    return cells


def dates(days: ArrayLike, scenario: Scenario) -> Cells:
    calendar = [
        river.date_of(day, scenario).isoformat()
        for day in range(river.survey_days(scenario).stop + 1)
    ]
    return named(calendar, days)


def times(minutes: ArrayLike) -> Cells:
    return named(_CLOCK, minutes)


def count_up(series: Ints, counted: Flags) -> Ints:
    """1, 2, 3, … down the counted rows of each series."""
    numbers = np.zeros(len(series), dtype=np.int64)
    for each in np.unique(series):
        rows = counted & (series == each)
        numbers[rows] = np.arange(rows.sum()) + 1
    return numbers

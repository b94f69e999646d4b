"""Conversion of arrays to the text cells of a form."""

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


def build_form(**columns: Any) -> pd.DataFrame:
    """Build a form of text cells from its columns, and add a blank comment column.

    The first column sets the number of rows. A single value fills its whole column.
    """
    rows = len(next(iter(columns.values())))
    cells = np.empty((rows, len(columns) + 1), dtype=object)
    for position, values in enumerate([*columns.values(), ""]):
        cells[:, position] = format_cells(values)
    return pd.DataFrame(cells, columns=[*columns, "comment"], dtype=object)


def format_cells(values: ArrayLike, where: Flags | None = None) -> Cells:
    """Format values as cells: Y or N for a flag, digits for a number, blank outside `where`."""
    array = np.asarray(values)
    if array.dtype == bool:
        array = names_of("NY", array)
    elif array.dtype != object:
        array = array.astype(str).astype(object)
    return array if where is None else np.where(where, array, "")


def names_of(names: Sequence[str], codes: ArrayLike) -> Cells:
    """Return the name at each code's position in `names`."""
    cells: Cells = np.array([*names], dtype=object)[np.asarray(codes, dtype=int)]
    return cells


def format_dates(days: ArrayLike, scenario: Scenario) -> Cells:
    """Format days of the season, counted from 0, as ISO dates."""
    calendar = [
        river.date_of(day, scenario).isoformat()
        for day in range(river.survey_days(scenario).stop + 1)
    ]
    return names_of(calendar, days)


def format_times(minutes: ArrayLike) -> Cells:
    """Format minutes after midnight as HH:MM."""
    return names_of(_CLOCK, minutes)


def number_rows(series: Ints, counted: Flags) -> Ints:
    """Give the `counted` rows 1, 2, 3, … within each series, and the others 0."""
    numbers = np.zeros(len(series), dtype=np.int64)
    for each in np.unique(series):
        rows = counted & (series == each)
        numbers[rows] = np.arange(rows.sum()) + 1
    return numbers

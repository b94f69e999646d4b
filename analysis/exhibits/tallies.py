"""Helpers for counting and formatting the rows of a fish listing."""

import datetime as dt
import math
from collections import Counter
from typing import Any

import pandas as pd

from analysis.exhibits.assessment import SEXES, Assessment
from analysis.formatting import day, decimal, natural_sort_key, sentence

ANY_SEX = SEXES | {"": "Not sexed"}


def tally(rows: pd.DataFrame, *columns: str) -> Counter[tuple[Any, ...]]:
    """Count the rows that have each combination of values in these columns."""
    return Counter(zip(*(rows[column].tolist() for column in columns), strict=True))


def grouped(rows: pd.DataFrame, column: str) -> dict[str, pd.DataFrame]:
    """Group rows by a column, such as site or gear, in the natural order of its values."""
    groups = {str(name): some for name, some in rows.groupby(column)}
    return {name: groups[name] for name in sorted(groups, key=natural_sort_key)}


def size_headings(assessment: Assessment, rows: pd.DataFrame) -> dict[str, str]:
    """Return a heading for each size class and for unsized fish, or none if there is only one."""
    headings = {name: sentence(name) for name in assessment.classes}
    if (rows["size_class"] == "").any():
        headings[""] = "No size class"
    return headings if len(headings) > 1 else {}


def sex_headings(rows: pd.DataFrame) -> dict[str, str]:
    return ANY_SEX if (rows["sex"] == "").any() else SEXES


def date(ordinal: int) -> str:
    return day(dt.date.fromordinal(ordinal))


def clock(minute: float) -> str:
    """Format a minute of the day as "07:25", or NaN as an empty string."""
    return "" if math.isnan(minute) else f"{int(minute) // 60:02}:{int(minute) % 60:02}"


def ratio(part: float, whole: float | None, places: int = 3) -> str:
    return decimal(part / whole if whole else None, places)

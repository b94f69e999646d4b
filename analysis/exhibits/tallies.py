"""What the tables of listed fish share."""

import datetime as dt
import math
from collections import Counter
from typing import Any

import pandas as pd

from analysis.exhibits.assessment import SEXES, Assessment
from analysis.formatting import day, decimal, natural_sort_key, sentence

ANY_SEX = SEXES | {"": "Not sexed"}


def tally(rows: pd.DataFrame, *columns: str) -> Counter[tuple[Any, ...]]:
    return Counter(zip(*(rows[column].tolist() for column in columns), strict=True))


def grouped(rows: pd.DataFrame, column: str) -> dict[str, pd.DataFrame]:
    """The rows of each site or gear, in the order of their names."""
    groups = {str(name): some for name, some in rows.groupby(column)}
    return {name: groups[name] for name in sorted(groups, key=natural_sort_key)}


def size_headings(assessment: Assessment, rows: pd.DataFrame) -> dict[str, str]:
    """A heading for each class, and one for fish in none. With nothing to tell apart, none."""
    headings = {name: sentence(name) for name in assessment.classes}
    if (rows["size_class"] == "").any():
        headings[""] = "No size class"
    return headings if len(headings) > 1 else {}


def sex_headings(rows: pd.DataFrame) -> dict[str, str]:
    return ANY_SEX if (rows["sex"] == "").any() else SEXES


def date(ordinal: int) -> str:
    return day(dt.date.fromordinal(ordinal))


def clock(minute: float) -> str:
    return "" if math.isnan(minute) else f"{int(minute) // 60:02}:{int(minute) % 60:02}"


def ratio(part: float, whole: float | None, places: int = 3) -> str:
    return decimal(part / whole if whole else None, places)

"""M, C and R alone, for those who cannot wait for an estimate."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from analysis.season._protocol import StudyDesign
from analysis.season._table import SeasonTables
from analysis.season.counting.census import Census, Headcount


def headcount(
    tables: Mapping[str, pd.DataFrame], protocol: Mapping[str, Any]
) -> dict[str, Headcount]:
    """The fish marked, inspected and recaptured, by the name of their size class.

    It takes the `tables` and `protocol` that `analyse` does, and counts the same fish, but
    estimates nothing. Raises `SeasonError` for a cell that cannot be read.
    """
    design = StudyDesign(protocol)
    census = Census(SeasonTables(tables, None), design)
    return {
        name: census.headcount(census.size_class(position))
        for position, name in enumerate(design.class_names)
    }

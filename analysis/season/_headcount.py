"""M, C and R alone, for those who cannot wait for an estimate."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from analysis.season._census import Census
from analysis.season._protocol import StudyDesign
from analysis.season._table import SeasonTables


def headcount(
    tables: Mapping[str, pd.DataFrame], protocol: Mapping[str, Any]
) -> dict[str, tuple[int, ...]]:
    """The fish marked, inspected and recaptured in each size class, as `analyse` counts them."""
    design = StudyDesign(protocol)
    census = Census(SeasonTables(tables, None), design)
    return {
        name: tuple(map(len, census.histories(census.size_class(position))))
        for position, name in enumerate(design.class_names)
    }

"""M, C and R alone, for those who cannot wait for an estimate."""

from collections.abc import Mapping

import pandas as pd

from analysis.season._protocol import ProtocolLike, as_protocol
from analysis.season._table import SeasonTables
from analysis.season.counting.census import Census, Headcount


def headcount(tables: Mapping[str, pd.DataFrame], protocol: ProtocolLike) -> dict[str, Headcount]:
    """The fish marked, inspected and recaptured, by the name of their size class.

    It takes the `tables` and `protocol` that `analyse` does, and counts the same fish, but
    estimates nothing. Raises `SeasonError` for a cell that cannot be read.
    """
    protocol = as_protocol(protocol)
    census = Census(SeasonTables(tables, None), protocol)
    return {
        name: census.headcount(census.size_class(position))
        for position, name in enumerate(protocol.class_names)
    }

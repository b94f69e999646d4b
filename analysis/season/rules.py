"""Rules of the analysis that the application applies to figures outside a season's result.

Past years' summaries and planned runs need them. They are no part of the library.
"""

from analysis.season._table import NOT_RECORDED
from analysis.season.biology.cwt import compare_clipped_shares
from analysis.season.counting.census import COUNTED_TABLES
from analysis.season.diagnostics.objectives import against_goal
from analysis.season.diagnostics.precision import inspections_needed
from analysis.season.experiment.experiment import CONSISTENCY_TEST_NAMES
from analysis.season.experiment.recaptures import recaptures_are_few
from analysis.season.experiment.stage import is_marking_under_way

__all__ = [
    "CONSISTENCY_TEST_NAMES",
    "COUNTED_TABLES",
    "NOT_RECORDED",
    "against_goal",
    "compare_clipped_shares",
    "inspections_needed",
    "is_marking_under_way",
    "recaptures_are_few",
]

"""Rules of the analysis that the application's pages apply too. They are no part of the library."""

from analysis.season._advice import without_advice
from analysis.season._analyse import left_out_cautions
from analysis.season.biology.cwt import compare_clipped_shares
from analysis.season.counting.census import COUNTED_TABLES
from analysis.season.diagnostics.goal import against_goal, bounds_spanned
from analysis.season.experiment.experiment import consistency_tests_by_name
from analysis.season.experiment.stage import marking_goes_on

__all__ = [
    "COUNTED_TABLES",
    "against_goal",
    "bounds_spanned",
    "compare_clipped_shares",
    "consistency_tests_by_name",
    "left_out_cautions",
    "marking_goes_on",
    "without_advice",
]

"""A season's whole analysis, as one pure function of its tables and its protocol.

Tables become fish, the fish are counted and tested, the tests choose an estimator, and one
bootstrap runs through it all. `analysis.season.result` gives the shape of what comes out.
"""

from analysis.season._analyse import analyse, left_out_cautions
from analysis.season._census import LEFT_OUT_REASONS
from analysis.season._choice import choosable_estimators
from analysis.season._experiment import consistency_tests
from analysis.season._fish_behind import COUNTS, fish_behind
from analysis.season._goal import against_goal, goal_class
from analysis.season._headcount import headcount
from analysis.season._listing import BYCATCH, Listing, list_fish
from analysis.season._stage import marking_goes_on
from analysis.season._table import SeasonError
from analysis.season.estimators import ESTIMATORS
from analysis.season.result import Result

__all__ = [
    "BYCATCH",
    "COUNTS",
    "ESTIMATORS",
    "LEFT_OUT_REASONS",
    "Listing",
    "Result",
    "SeasonError",
    "against_goal",
    "analyse",
    "choosable_estimators",
    "consistency_tests",
    "fish_behind",
    "goal_class",
    "headcount",
    "left_out_cautions",
    "list_fish",
    "marking_goes_on",
]

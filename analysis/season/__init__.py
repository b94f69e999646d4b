"""A season's whole analysis, as one pure function of its tables and its protocol.

Tables become fish, the fish are counted and tested, the tests choose an estimator, and one
bootstrap runs through it all. `analysis.season.result` gives the shape of what comes out.

The names below are the library. `listing`, `rules` and `estimators` serve the application, and may
change with it.
"""

from analysis.season._analyse import analyse
from analysis.season._errors import SeasonError
from analysis.season._fish_behind import COUNTS, fish_behind
from analysis.season.counting.census import LEFT_OUT_REASONS, Headcount, headcount
from analysis.season.estimators import ESTIMATORS
from analysis.season.result import Result

__all__ = [
    "COUNTS",
    "ESTIMATORS",
    "LEFT_OUT_REASONS",
    "Headcount",
    "Result",
    "SeasonError",
    "analyse",
    "fish_behind",
    "headcount",
]

"""A season's whole analysis, as one pure function of its tables and its protocol.

The subpackages run in this order. `counting` turns rows into M, C and R. `experiment` tests the
assumptions. `estimators` chooses a method for each size class and fits it. `biology` describes the
run, and `diagnostics` judges the estimates. Any of them may use `cautions`.
`analysis.season.result` gives the shape of what comes out.

The names below are the library. `listing`, `rules`, `cautions` and `estimators` serve the
application, and may change with it.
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

"""A season's whole analysis, as one pure function of its tables and its protocol.

Tables become fish, the fish are counted and tested, the tests choose an estimator, and one
bootstrap runs through it all. `analysis.season.result` gives the shape of what comes out.
"""

from analysis.season._analyse import analyse
from analysis.season._census import LEFT_OUT_REASONS
from analysis.season._fish_behind import COUNTS, fish_behind
from analysis.season._table import SeasonError
from analysis.season.result import Result

__all__ = ["COUNTS", "LEFT_OUT_REASONS", "Result", "SeasonError", "analyse", "fish_behind"]

"""The harvest above the marking site, and the marks that left the experiment.

A harvest takes marked and unmarked fish alike, and comes off the inriver estimate. To take its
marks out of M as well would take it off twice.
"""

import math
import re

import numpy as np

from analysis.season._arrays import UNKNOWN
from analysis.season._table import SeasonTables
from fieldforms.protocol import Protocol

CAUSES = ("harvested", "left the river", "died", "other")
_FISHERY = re.compile(r"harvest|fisher|subsist|sport|angl|creel|personal use|commerc|\bkept\b")
_NOT_UPRIVER = re.compile(
    r"\b(sea|marine|ocean|salt ?water|troll\w*|estuary|inlet|below|down ?(stream|river)|"
    r"(an)?other river|not)\b"
)


class UpriverHarvest:
    """That of the goal's class. Its arrays have an entry for each row of the exclusions."""

    def __init__(self, tables: SeasonTables, protocol: Protocol) -> None:
        table, exclusions = tables["harvest"], tables["exclusions"]
        unclassed = table.labelled("size_class", blank="").among([""])
        self.some_unclassed = bool(unclassed.any()) and len(protocol.class_names) > 1
        rows = unclassed | (table.choice("size_class", [protocol.goal_class_name]) == 0)
        fish, se = (np.nan_to_num(table.numbers(column)[rows]) for column in ("fish", "se"))
        self.fish, self.se = math.fsum(fish), math.sqrt(math.fsum(se**2))

        cause = exclusions.choice("cause", CAUSES)
        by_reason = exclusions.parse("reason", _cause_in, UNKNOWN)
        harvested = np.where(cause == UNKNOWN, by_reason, cause) == CAUSES.index("harvested")
        # With no harvest on record, taking its marks out of M is what allows for it.
        #: Marks that stay in M, since they went with a harvest that is on record.
        self.took_mark = harvested & (self.fish > 0)
        self.told_by_reason = self.took_mark & (cause == UNKNOWN)
        #: Marks that may have gone with it, for all that their rows say.
        self.may_have_taken = (cause == UNKNOWN) & (by_reason == UNKNOWN) & (self.fish > 0)


def _cause_in(reason: str) -> int:
    """For a row with no cause, as all were before there was such a column."""
    if _NOT_UPRIVER.search(reason := reason.casefold()):
        return CAUSES.index("left the river")
    return CAUSES.index("harvested") if _FISHERY.search(reason) else UNKNOWN

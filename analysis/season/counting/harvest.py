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

# Rows of release 0.1.0 have only a reason, and keep their figures through these words. Nothing else
# reads a meaning into free text, and each such row has a caution and a flag.
_FISHERY_WORDS = (
    r"harvest(s|ed|ing|ers?)?|(sport)?fisher(s|y|ies|m[ae]n)?|subsistence|sport(s|sm[ae]n|fish|"
    r"fishing)?|angl(ers?|ed|ing)|creel(ed)?|personal use|commercial(ly)?|kept"
)
_FISHERY = re.compile(rf"\b({_FISHERY_WORDS})\b")
_NOT_UPRIVER = re.compile(
    r"\b(sea|marine|ocean|salt ?water|troll(s|ed|ers?|ing)?|estuary|inlet|below|"
    r"down ?(stream|river)|(an)?other river|"
    # "Not harvested" and "not upriver" deny it. "Tag not returned" does not.
    r"not( (been|caught|taken|in|by|from|an?|the))* "
    rf"({_FISHERY_WORDS}|up ?(stream|river)|above|(this )?river))\b"
)


class UpriverHarvest:
    """The harvest of the goal's size class, and its bearing on the excluded marks.

    Each mask has an entry for each row of the exclusions.
    """

    def __init__(self, tables: SeasonTables, protocol: Protocol) -> None:
        table, exclusions = tables["harvest"], tables["exclusions"]
        unclassed = table.labelled("size_class", blank="").isin([""])
        self.some_unclassed = bool(unclassed.any()) and len(protocol.class_names) > 1
        rows = unclassed | (table.choice("size_class", [protocol.goal_class_name]) == 0)
        fish, se = (np.nan_to_num(table.numbers(column)[rows]) for column in ("fish", "se"))
        self.fish, self.se = math.fsum(fish), math.sqrt(math.fsum(se**2))

        cause = exclusions.choice("cause", CAUSES)
        no_cause = cause == UNKNOWN
        by_reason = exclusions.parse("reason", _describes_upriver_harvest, False)
        harvested = np.where(no_cause, by_reason, cause == CAUSES.index("harvested"))
        # With no harvest on record, taking its marks out of M is what allows for it.
        #: Marks that stay in M, since they went with a harvest that is on record.
        self.still_counts = harvested & (self.fish > 0)
        #: Those of them that have no cause, and are classified from their reason.
        self.inferred_from_reason = self.still_counts & no_cause
        #: The other marks with no cause. They leave M, but may have gone with the harvest.
        self.cause_unclear = no_cause & ~harvested & (self.fish > 0)


def _describes_upriver_harvest(reason: str) -> bool:
    """Return whether the whole words of a reason speak of a fishery above the marking site."""
    reason = reason.casefold()
    return bool(_FISHERY.search(reason)) and not _NOT_UPRIVER.search(reason)

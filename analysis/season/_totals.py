"""The total over size classes."""

import math

from analysis.formatting import listed
from analysis.season._abundance import add, figure
from analysis.season._choice import SizeClassEstimate
from analysis.season.result import Total


def total(classes: list[SizeClassEstimate], cautions: list[str]) -> Total:
    abundances = [each.abundance for each in classes if each.abundance]
    lacks = [each.name for each in classes if each.abundance is None]
    if not abundances:
        cautions.append("No size class has an estimate, so there is no total and no escapement.")
    elif lacks:
        cautions.append(f"The total lacks {listed(lacks)} fish, which have no estimate.")
    if shaky := [each.name for each in classes if each.abundance and each.rests_on_few_recaptures]:
        cautions.append(f"The estimate of {listed(shaky)} fish rests on 7 recaptures or fewer.")
    independent = math.hypot(*(each.summary.se for each in abundances))
    return {
        **figure(add(abundances) if abundances else None),
        "se_independent": independent if abundances else None,
        "classes": [each.name for each in classes if each.abundance],
        "lacks": lacks,
    }

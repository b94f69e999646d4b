"""The total over size classes."""

import math

from analysis import stats
from analysis.formatting import of_classes
from analysis.season.estimators.choice import SizeClassEstimate, whole_run
from analysis.season.experiment.abundance import add, figure
from analysis.season.result import Total


def total(classes: list[SizeClassEstimate], cautions: list[str]) -> Total:
    abundances = [each.abundance for each in classes if each.abundance]
    run = add(abundances) if abundances else None
    names = [each.name for each in classes if each.abundance]
    if (fit := whole_run(classes)) and (together := fit.total()):
        run, names = together
    lacks = [each.name for each in classes if each.name not in names]
    if vague := [each.name for each in classes if each.name in names and not each.abundance]:
        cautions.append(f"The total includes {of_classes(vague)}, which alone have no estimate.")
    if run is None:
        cautions.append("No size class has an estimate, so there is no total and no escapement.")
    elif lacks:
        cautions.append(f"The total lacks {of_classes(lacks)}, which have no estimate.")
    if shaky := [each.name for each in classes if each.abundance and each.rests_on_few_recaptures]:
        few = f"{stats.FEW_RECAPTURES} recaptures or fewer"
        cautions.append(f"The estimate of {of_classes(shaky)} rests on {few}.")
    independent = math.hypot(*(each.summary.se for each in abundances))
    return {
        **figure(run),
        "se_independent": independent if abundances else None,
        "classes": names,
        "lacks": lacks,
    }

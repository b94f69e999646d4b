"""The total over size classes."""

import math

from analysis.formatting import class_phrase
from analysis.season.cautions import Caution, catalog
from analysis.season.estimators.choice import SizeClassEstimate, whole_run
from analysis.season.experiment.abundance import add, figure
from analysis.season.result import Total


def total(classes: list[SizeClassEstimate], cautions: list[Caution]) -> Total:
    abundances = [each.abundance for each in classes if each.abundance]
    run = add(abundances) if abundances else None
    names = [each.name for each in classes if each.abundance]
    if (fit := whole_run(classes)) and (together := fit.total()):
        run, names = together
    lacks = [each.name for each in classes if each.name not in names]
    if vague := [each.name for each in classes if each.name in names and not each.abundance]:
        cautions.append(catalog.TOTAL_INCLUDES_UNESTIMATED(classes=class_phrase(vague)))
    if run is None:
        cautions.append(catalog.NO_TOTAL())
    elif lacks:
        cautions.append(catalog.TOTAL_LACKS_CLASSES(classes=class_phrase(lacks)))
    if shaky := [each.name for each in classes if each.abundance and each.rests_on_few_recaptures]:
        cautions.append(catalog.TOTAL_FEW_RECAPTURES(classes=class_phrase(shaky)))
    independent = math.hypot(*(each.summary.se for each in abundances))
    return {
        **figure(run),
        "se_independent": independent if abundances else None,
        "classes": names,
        "lacks": lacks,
    }

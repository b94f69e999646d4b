"""How precise the estimate is, and how many more fish would make it precise enough."""

import math
from dataclasses import dataclass

from analysis import stats
from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.formatting import fish, percent

USUAL_AIMS = (0.4, 0.25, 0.15, 0.1)


@dataclass(frozen=True)
class Precision:
    """`met` is None with no objective, or with no estimate to hold against it."""

    sentences: list[str]
    met: bool | None = None
    table: Table | None = None


def precision(assessment: Assessment, *, forecast: float | None = None) -> Precision:
    """Until there is an estimate to rely on, the plan's `forecast` of the run stands in for it."""
    objectives, size = assessment.protocol.objectives, assessment.goal_class
    aim, often = objectives.relative_precision, f"{100 * objectives.confidence:g}% of the time"
    stated = f"The objective is to be within {100 * aim:g}%, {often}." if aim else ""
    if not (judged := assessment.escapement["precision"]):
        return Precision([s for s in (stated, _outlook(assessment, forecast)) if s])

    achieved, met = judged["achieved"], judged["met"]
    cv = percent((size["se"] or 0) / (size["estimate"] or 1), 0)
    what = "inriver estimate" if assessment.escapement["harvest"] else "estimate"
    sentences = [f"The {what} is within {percent(achieved)} of the truth, {often} (CV {cv})."]
    if aim and met:
        sentences.append(f"That meets the objective of {100 * aim:g}%.")
    elif aim:
        sentences.append(f"That is short of the objective of {100 * aim:g}%.")
    else:
        sentences.append("This season has no objective for precision.")
    if assessment.finished or not assessment.estimator.from_recaptures:
        return Precision(sentences, met)
    if aim and not met:
        more = _more_fish(assessment, aim, achieved)
        sentences.append(
            f"Inspect about {fish(more)} more {assessment.unit} to meet it."
            if more
            else "It cannot be met even by inspecting the whole run."
        )
    table = Table("Inspections for a closer estimate", ["To be within", "More fish to inspect"])
    for each in sorted({*USUAL_AIMS, *filter(None, [aim])}, reverse=True):
        if each < achieved and (more := _more_fish(assessment, each, achieved)):
            table.add(f"{100 * each:g}%", fish(more))
    return Precision(sentences, met, table)


def _more_fish(assessment: Assessment, aim: float, achieved: float) -> int | None:
    """None if it would take more fish than there are."""
    size = assessment.goal_class
    run, inspected = size["estimate"] or 0, size["inspected"]
    needed = _needed(assessment, run, aim) if assessment.estimator.pooled else None
    if needed is None or needed <= inspected:
        # Robson and Regier's formula is for Chapman's estimate, and a bootstrap can be wider than
        # it expects. Then the variance that was found is taken to fall as 1/C − 1/N.
        needed = 1 / ((1 / inspected - 1 / run) * (aim / achieved) ** 2 + 1 / run)
    return math.ceil(needed - inspected) if inspected < needed < run else None


def _outlook(assessment: Assessment, forecast: float | None) -> str:
    size, aim = assessment.goal_class, assessment.protocol.objectives.relative_precision
    run = forecast or size["estimate"]
    needed = _needed(assessment, run, aim) if run and aim and not assessment.finished else None
    if needed is None:
        return "Precision cannot be judged without an estimate to rely on."
    basis = "the plan's forecast" if forecast else "the unreliable figure so far"
    more = math.ceil(needed) - size["inspected"]
    return (
        f"If the run is near {basis}, {fish(run)}, the marks now out call for "
        f"{fish(math.ceil(needed))} inspected fish" + (f": {fish(more)} more." if more > 0 else ".")
    )


def _needed(assessment: Assessment, run: float, aim: float) -> float | None:
    try:
        return stats.inspections_needed(
            abundance=run,
            marked=assessment.goal_class["marked"],
            accuracy=aim,
            confidence_level=assessment.protocol.objectives.confidence,
        )
    except stats.NotEstimableError:
        return None

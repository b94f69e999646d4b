"""The overview's text on precision, and on the inspections that would improve it."""

import math
from dataclasses import dataclass

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.formatting import fish, percent
from analysis.season.rules import inspections_needed


@dataclass(frozen=True)
class Precision:
    """The overview's card on precision. `met` is None with no objective or no reliable estimate."""

    sentences: list[str]
    met: bool | None = None
    table: Table | None = None


def precision(assessment: Assessment, *, forecast: float | None = None) -> Precision:
    """Describe the estimate's precision against the objective.

    Until there is a reliable estimate, the plan's `forecast` of the run is used in its place.
    """
    objectives = assessment.protocol.objectives
    aim, often = objectives.relative_precision, f"{100 * objectives.confidence:g}% of the time"
    stated = f"The objective is to be within {100 * aim:g}%, {often}." if aim else ""
    if not (judged := assessment.escapement["precision"]):
        return Precision([s for s in (stated, _outlook(assessment, forecast)) if s])

    achieved, met = judged["achieved"], judged["met"]
    cv = percent(judged["cv"], 0)
    what = "inriver estimate" if assessment.escapement["harvest"] else "estimate"
    sentences = [f"The {what} is within {percent(achieved)} of the truth, {often} (CV {cv})."]
    if aim and met:
        sentences.append(f"That meets the objective of {100 * aim:g}%.")
    elif aim:
        sentences.append(f"That is short of the objective of {100 * aim:g}%.")
    else:
        sentences.append("This season has no objective for precision.")
    table = Table("Inspections for a closer estimate", ["To be within", "More fish to inspect"])
    for each in judged["more_inspections"]:
        if each["fish"]:
            table.add(f"{100 * each['aim']:g}%", fish(each["fish"]))
        if each["aim"] == aim:
            sentences.append(
                f"Inspect about {fish(each['fish'])} more {assessment.unit} to meet it."
                if each["fish"]
                else "It cannot be met even by inspecting the whole run."
            )
    return Precision(sentences, met, table or None)


def _outlook(assessment: Assessment, forecast: float | None) -> str:
    """Return a sentence on the inspections needed, for a season with no reliable estimate."""
    size, aim = assessment.goal_class, assessment.protocol.objectives.relative_precision
    run = forecast or size["estimate"]
    needed = None
    if run and aim and not assessment.over:
        needed = inspections_needed(assessment.protocol, run=run, marked=size["marked"], aim=aim)
    if needed is None:
        return "Precision cannot be judged without an estimate to rely on."
    basis = "the plan's forecast" if forecast else "the unreliable figure so far"
    more = math.ceil(needed) - size["inspected"]
    return (
        f"If the run is near {basis}, {fish(run)}, the marks now out call for "
        f"{fish(math.ceil(needed))} inspected fish" + (f": {fish(more)} more." if more > 0 else ".")
    )

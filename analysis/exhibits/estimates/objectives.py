"""The study's objectives in words. The result says whether each was met."""

from typing import NamedTuple

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.formatting import counted, fish, percent, sentence
from analysis.season.result import Met, Objective


class ObjectiveText(NamedTuple):
    aim: str
    outcome: str
    met: Met


def describe_objectives(assessment: Assessment) -> list[ObjectiveText]:
    return [
        ObjectiveText(*_WORDINGS[each["code"]](assessment, each), each["met"])
        for each in assessment.result["objectives"]
    ]


def objectives_table(assessment: Assessment) -> Table:
    table = Table("Objectives, and whether each was met", ["Objective", "Outcome", "Met"], labels=3)
    for aim, outcome, met in describe_objectives(assessment):
        pending = met == "no" and not assessment.over
        table.add(sentence(aim), outcome, "Not yet" if pending else sentence(met))
    return table


def _escapement(assessment: Assessment, objective: Objective) -> tuple[str, str]:
    escapement, outcome = assessment.escapement, "No estimate"
    if escapement["estimate"] is not None:
        outcome = fish(escapement["estimate"])
        if not escapement["reliable"]:
            outcome += ", unreliable"
        elif objective["with_doubts"]:
            outcome += ", with doubts"
    return f"estimate the escapement of {assessment.stock()}", outcome


def _precision(assessment: Assessment, objective: Objective) -> tuple[str, str]:
    planned, judged = assessment.protocol.objectives, assessment.escapement["precision"]
    aim = (
        f"estimate the inriver abundance to within {100 * (planned.relative_precision or 0):g}% of "
        f"its true value {100 * planned.confidence:g}% of the time"
    )
    return aim, f"Within {percent(judged['achieved'])}" if judged else "No reliable estimate"


def _marked(assessment: Assessment, objective: Objective) -> tuple[str, str]:
    planned, marked = assessment.protocol.objectives.marks, assessment.goal_class["marked"]
    return f"mark {fish(planned)} {assessment.unit}", f"{marked:,} marked"


def _inspected(assessment: Assessment, objective: Objective) -> tuple[str, str]:
    planned, done = assessment.protocol.objectives.inspected, assessment.goal_class["inspected"]
    return f"inspect {fish(planned)} {assessment.unit}", f"{done:,} inspected"


def _composition(assessment: Assessment, objective: Objective) -> tuple[str, str]:
    run = [row for row in assessment.result["composition"] if row["size_class"] is None]
    aged = sum(row["n"] for row in run if row["age"] and not row["sex"])
    sexed = sum(row["n"] for row in run if row["sex"] and not row["age"])
    outcome = f"{aged:,} fish aged and {sexed:,} fish sexed"
    if objective["met"] == "in part":
        outcome += "; the sample is not shown to be fair"
    elif objective["with_doubts"]:
        unreliable = assessment.fish_of(*assessment.result["unreliable_weights"])
        outcome += f"; it rests on the unreliable estimate for {unreliable}"
    return "estimate the age and sex composition of the run", outcome


def _eggs(assessment: Assessment, objective: Objective) -> tuple[str, str]:
    eggs = assessment.result["egg_production"]
    outcome = f"{fish(eggs['estimate'])} eggs" if eggs else "No estimate"
    return "estimate potential egg production", outcome


def _wire_tags(assessment: Assessment, objective: Objective) -> tuple[str, str]:
    broods = assessment.result["cwt"]
    done = sum(brood["fraction"] is not None for brood in broods)
    return (
        "estimate the fraction of each brood that carries a coded wire tag",
        f"{done} of {counted(len(broods), 'brood')}",
    )


# Each gives the aim, and what came of it.
_WORDINGS = {
    "escapement": _escapement,
    "precision": _precision,
    "marked": _marked,
    "inspected": _inspected,
    "composition": _composition,
    "egg_production": _eggs,
    "cwt": _wire_tags,
}

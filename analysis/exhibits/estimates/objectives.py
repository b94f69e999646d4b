"""The study's objectives, and what came of each."""

from typing import NamedTuple

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.biology.composition import shaky_classes
from analysis.exhibits.drawing.table import Table
from analysis.formatting import counted, fish, percent, sentence


class Objective(NamedTuple):
    """`met` is None for one that was met in part."""

    aim: str
    outcome: str
    met: bool | None


def aims(assessment: Assessment) -> list[Objective]:
    found = [
        _escapement(assessment),
        precision(assessment),
        *_sample_sizes(assessment),
        _composition(assessment),
        _eggs(assessment),
        _wire_tags(assessment),
    ]
    return [each for each in found if each]


def objectives(assessment: Assessment) -> Table:
    table = Table("Objectives, and whether each was met", ["Objective", "Outcome", "Met"], labels=3)
    unmet = "No" if assessment.result["stage"]["over"] else "Not yet"
    for aim, outcome, met in aims(assessment):
        table.add(sentence(aim), outcome, {True: "Yes", None: "In part", False: unmet}[met])
    return table


def precision(assessment: Assessment) -> Objective | None:
    planned, judged = assessment.protocol.objectives, assessment.escapement["precision"]
    if not planned.relative_precision:
        return None
    aim = (
        f"estimate the inriver abundance to within {100 * planned.relative_precision:g}% of "
        f"its true value {100 * planned.confidence:g}% of the time"
    )
    outcome = f"Within {percent(judged['achieved'])}" if judged else "No reliable estimate"
    return Objective(aim, outcome, bool(judged and judged["met"]))


def _escapement(assessment: Assessment) -> Objective:
    escapement, outcome = assessment.escapement, "No estimate"
    if escapement["estimate"] is not None:
        outcome = fish(escapement["estimate"])
        if not escapement["reliable"]:
            outcome += ", unreliable"
        elif escapement["doubts"] or assessment.in_doubt():
            outcome += ", with doubts"
    aim = f"estimate the escapement of {assessment.stock()}"
    return Objective(aim, outcome, escapement["reliable"])


def _sample_sizes(assessment: Assessment) -> list[Objective]:
    planned, size = assessment.protocol.objectives, assessment.goal_class
    return [
        Objective(f"{verb} {target:,} {assessment.unit}", f"{done:,} {verb}ed", done >= target)
        for verb, target, done in (
            ("mark", planned.marks, size["marked"]),
            ("inspect", planned.inspected, size["inspected"]),
        )
        if target
    ]


def _composition(assessment: Assessment) -> Objective:
    aim = "estimate the age and sex composition of the run"
    run = [row for row in assessment.result["composition"] if row["size_class"] is None]
    aged = sum(row["n"] for row in run if row["age"] and not row["sex"])
    sexed = sum(row["n"] for row in run if row["sex"] and not row["age"])
    outcome = f"{aged:,} fish aged and {sexed:,} fish sexed"
    if not (aged and sexed):
        return Objective(aim, outcome, False)
    if assessment.standings()["composition"] != "passed":
        return Objective(aim, f"{outcome}; the sample is not shown to be fair", None)
    if shaky := shaky_classes(assessment):
        outcome += f"; it rests on the unreliable estimate for {assessment.fish_of(*shaky)}"
    return Objective(aim, outcome, True)


def _eggs(assessment: Assessment) -> Objective | None:
    if not assessment.protocol.fecundity:
        return None
    laid = assessment.result["egg_production"]
    outcome = f"{fish(laid['estimate'])} eggs" if laid else "No estimate"
    sound = bool(laid) and assessment.escapement["reliable"]
    return Objective("estimate potential egg production", outcome, sound)


def _wire_tags(assessment: Assessment) -> Objective | None:
    """A look at the adipose fin does not imply it. Checking for a wire does."""
    broods = assessment.result["cwt"]
    if not any(brood["checked"] or brood["heads_taken"] for brood in broods):
        return None
    done = sum(brood["fraction"] is not None for brood in broods)
    return Objective(
        "estimate the fraction of each brood that carries a coded wire tag",
        f"{done} of {counted(len(broods), 'brood')}",
        None if 0 < done < len(broods) else bool(done),
    )

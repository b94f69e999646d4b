"""Verdicts on a season: its status against the goal, and whether it met each objective."""

from collections.abc import Sequence

from analysis.season.result import Bound, Met, Objective, ObjectiveCode, Result, Status
from fieldforms.protocol import Protocol


def against_goal(number: float, goal: Sequence[float] | None) -> Status | None:
    """Return whether a number of fish is below, within or above a goal, or None with no goal.

    The number is rounded first, so that the status agrees with the figure printed beside it.
    """
    if not goal:
        return None
    if round(number) < goal[0]:
        return "below"
    return "above" if len(goal) > 1 and round(number) > goal[1] else "within"


def bounds_spanned(interval: Sequence[float], goal: Sequence[float]) -> list[Bound]:
    """Return the goal's bounds that lie inside the interval, and so leave the status uncertain."""
    low, high = (against_goal(limit, goal) for limit in interval)
    spanned: dict[Bound, bool] = {
        "lower": low == "below" and high != "below",
        "upper": high == "above" and low != "above",
    }
    return [bound for bound in spanned if spanned[bound]]


def judge_objectives(result: Result, protocol: Protocol) -> list[Objective]:
    """Return the objectives that the protocol states or the fieldwork implies, each judged."""
    escapement, planned = result["escapement"], protocol.objectives
    size = result["classes"][escapement["size_class"]]
    doubted = bool(escapement["doubts"] or size["in_doubt"])
    objectives = [_objective("escapement", _met(escapement["reliable"]), doubted=doubted)]
    if planned.relative_precision:
        precision = escapement["precision"]
        objectives.append(_objective("precision", _met(precision and precision["met"])))
    if planned.marks:
        objectives.append(_objective("marked", _met(size["marked"] >= planned.marks)))
    if planned.inspected:
        objectives.append(_objective("inspected", _met(size["inspected"] >= planned.inspected)))
    objectives.append(_composition(result))
    if protocol.fecundity:
        sound = result["egg_production"] and escapement["reliable"]
        objectives.append(_objective("egg_production", _met(sound)))
    # A look at the adipose fin does not imply this objective. Checking for a wire does.
    if any(brood["checked"] or brood["heads_taken"] for brood in result["cwt"]):
        done = [brood["fraction"] is not None for brood in result["cwt"]]
        objectives.append(
            _objective("cwt", "yes" if all(done) else "in part" if any(done) else "no")
        )
    return objectives


def _composition(result: Result) -> Objective:
    run = [row for row in result["composition"] if row["size_class"] is None and row["n"]]
    aged = any(row["age"] and not row["sex"] for row in run)
    sexed = any(row["sex"] and not row["age"] for row in run)
    if not (aged and sexed):
        return _objective("composition", "no")
    findings = result["classes"][result["escapement"]["size_class"]]["assumptions"]
    if not any(
        each["topic"] == "composition" and each["standing"] == "passed" for each in findings
    ):
        return _objective("composition", "in part")
    doubted = bool(result["unreliable_weights"])
    return _objective("composition", "yes", doubted=doubted)


def _objective(code: ObjectiveCode, met: Met, *, doubted: bool = False) -> Objective:
    return {"code": code, "met": met, "with_doubts": met == "yes" and doubted}


def _met(condition: object) -> Met:
    return "yes" if condition else "no"

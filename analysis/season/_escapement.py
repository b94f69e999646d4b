"""The escapement of the goal's class, and the one verdict on it that every output repeats."""

from collections.abc import Sequence
from statistics import NormalDist

from analysis import stats
from analysis.season._advice import Advice
from analysis.season._arrays import Floats
from analysis.season._protocol import random_stream
from analysis.season.diagnostics.goal import against_goal, bounds_spanned
from analysis.season.diagnostics.range import escapement_range
from analysis.season.estimators.choice import SizeClassEstimate
from analysis.season.experiment.abundance import Abundance, figure
from analysis.season.result import ClassResult, Escapement, RelativePrecision
from fieldforms.protocol import Protocol


def escapement(
    goal: SizeClassEstimate, size: ClassResult, peak_count: int | None, doubts: list[str]
) -> Escapement:
    """`size` is the goal class's result. `doubts` are the season's own, and this may add one."""
    season, inriver = goal.experiment.season, goal.abundance
    protocol, harvest = season.protocol, season.census.harvest
    result: Escapement = {
        "size_class": protocol.goal_class_name,
        "harvest": harvest.fish,
        "harvest_se": harvest.se,
        **figure(None),
        "reliable": False,
        "doubts": [],
        "range": None,
        "goal": _as_list(protocol.escapement_goal),
        "inriver_goal": _as_list(protocol.inriver_goal),
        "goal_assured": False,
        "status": None,
        "bounds_spanned": None,
        "chance_of_goal": None,
        "inriver_status": None,
        "precision": None,
        "peak_count": peak_count,
        "expansion_factor": None,
        "expansion_factor_se": None,
    }
    if inriver and harvest.fish >= inriver.value:
        doubts.insert(
            0,
            f"The harvest of {harvest.fish:,.0f} is no less than the inriver estimate of "
            f"{inriver.value:,.0f}, so there is no escapement estimate. {Advice.CHECK_HARVEST}",
        )
    elif inriver:
        replicates = inriver.replicates - harvest.fish
        if harvest.se:
            replicates -= random_stream(protocol, "harvest").normal(0, harvest.se, replicates.size)
        result["estimate"] = estimate = inriver.value - harvest.fish
        se, interval = inriver.summary.se, [limit - harvest.fish for limit in inriver.summary.ci]
        if harvest.se:
            summary = stats.bootstrap_summary(replicates, estimate=estimate)
            se, interval = summary.se, [*summary.ci]
        result["se"], result["ci"] = se, [max(limit, 0) for limit in interval]
        if size["reliable"]:
            _give_verdicts(result, replicates, inriver, protocol)
            result["range"] = [float(max(limit, size["inspected"])) for limit in interval]
    if not result["reliable"]:
        result["range"] = escapement_range(goal)
    if result["range"] and result["goal"]:
        result["goal_assured"] = against_goal(result["range"][0] or 0, result["goal"]) != "below"
    result["doubts"] = size["cautions"] + doubts
    return result


def _give_verdicts(
    result: Escapement, replicates: Floats, inriver: Abundance, protocol: Protocol
) -> None:
    estimate, se, interval = result["estimate"], result["se"], result["ci"]
    assert estimate and se is not None and interval  # noqa: PT018
    result["reliable"] = True
    result["inriver_status"] = against_goal(inriver.value, protocol.inriver_goal)
    result["precision"] = _precision(inriver, protocol)
    if goal := result["goal"]:
        result["status"] = against_goal(estimate, goal)
        result["bounds_spanned"] = bounds_spanned(interval, goal)
        result["chance_of_goal"] = float((replicates >= goal[0]).mean())
    if count := result["peak_count"]:
        result["expansion_factor"], result["expansion_factor_se"] = estimate / count, se / count


def _precision(inriver: Abundance, protocol: Protocol) -> RelativePrecision:
    confidence, objective = protocol.objectives.confidence, protocol.objectives.relative_precision
    achieved = NormalDist().inv_cdf((1 + confidence) / 2) * inriver.summary.se / inriver.value
    met = achieved <= objective if objective else None
    return {"achieved": achieved, "confidence": confidence, "objective": objective, "met": met}


def _as_list(goal: Sequence[float] | None) -> list[float] | None:
    return None if goal is None else list(goal)

"""The escapement of the goal's class, and the one verdict on it that every output repeats."""

from collections.abc import Sequence

from analysis import stats
from analysis.season._arrays import Floats
from analysis.season._protocol import random_stream
from analysis.season.cautions import Caution, Cautions, catalog
from analysis.season.diagnostics.objectives import against_goal, bounds_spanned
from analysis.season.diagnostics.precision import relative_precision
from analysis.season.diagnostics.range import escapement_range
from analysis.season.estimators.choice import SizeClassEstimate
from analysis.season.experiment.abundance import figure
from analysis.season.result import Escapement


def harvest_cautions(goal: SizeClassEstimate) -> list[Caution]:
    """Return a caution if the harvest leaves nothing of the goal class's estimate."""
    inriver, harvest = goal.abundance, goal.experiment.season.census.harvest.fish
    if inriver and harvest >= inriver.value:
        return [catalog.HARVEST_EXCEEDS_RUN(harvest=harvest, inriver=inriver.value)]
    return []


def escapement(goal: SizeClassEstimate, peak_count: int | None, cautions: Cautions) -> Escapement:
    """Return the goal class's estimate net of harvest, given the cautions that bear on it."""
    season, inriver = goal.experiment.season, goal.abundance
    protocol, harvest = season.protocol, season.census.harvest
    result: Escapement = {
        "size_class": protocol.goal_class_name,
        "harvest": harvest.fish,
        "harvest_se": harvest.se,
        **figure(None),
        "reliable": cautions.reliable,
        "doubts": cautions.messages,
        "range": None,
        "goal": _as_list(protocol.escapement_goal),
        "inriver_goal": _as_list(protocol.inriver_goal),
        "goal_assured": False,
        "status": None,
        "bounds_spanned": None,
        "chance_of_goal": None,
        "inriver_status": None,
        "inriver_bounds_spanned": None,
        "precision": None,
        "peak_count": peak_count,
        "expansion_factor": None,
        "expansion_factor_se": None,
    }
    if inriver and harvest.fish < inriver.value:
        replicates = inriver.replicates - harvest.fish
        if harvest.se:
            replicates -= random_stream(protocol, "harvest").normal(0, harvest.se, replicates.size)
        result["estimate"] = estimate = inriver.value - harvest.fish
        se, interval = inriver.summary.se, [limit - harvest.fish for limit in inriver.summary.ci]
        if harvest.se:
            summary = stats.bootstrap_summary(replicates, estimate=estimate)
            se, interval = summary.se, [*summary.ci]
        result["se"], result["ci"] = se, [max(limit, 0) for limit in interval]
        if cautions.reliable:
            _give_verdicts(result, replicates, goal)
            result["range"] = [
                float(max(limit, len(goal.experiment.inspected))) for limit in interval
            ]
    if not result["reliable"]:
        result["range"] = escapement_range(goal)
    if result["range"] and result["goal"]:
        result["goal_assured"] = against_goal(result["range"][0] or 0, result["goal"]) != "below"
    return result


def _give_verdicts(result: Escapement, replicates: Floats, size: SizeClassEstimate) -> None:
    """Fill in the keys that only a reliable estimate has."""
    estimate, se, interval = result["estimate"], result["se"], result["ci"]
    assert estimate and se is not None and interval and size.abundance  # noqa: PT018
    result["precision"] = relative_precision(size)
    if goal := result["inriver_goal"]:
        result["inriver_status"] = against_goal(size.abundance.value, goal)
        result["inriver_bounds_spanned"] = bounds_spanned(figure(size.abundance)["ci"] or (), goal)
    if goal := result["goal"]:
        result["status"] = against_goal(estimate, goal)
        result["bounds_spanned"] = bounds_spanned(interval, goal)
        result["chance_of_goal"] = float((replicates >= goal[0]).mean())
    if count := result["peak_count"]:
        result["expansion_factor"], result["expansion_factor_se"] = estimate / count, se / count


def _as_list(goal: Sequence[float] | None) -> list[float] | None:
    return None if goal is None else list(goal)

"""The total over size classes, and the escapement of the class that the goal concerns."""

import math

import numpy as np

from analysis import stats
from analysis.formatting import against_goal, listed
from analysis.season._abundance import add, figure
from analysis.season._assumptions import CountedSeason
from analysis.season._choice import SizeClassEstimate
from analysis.season.result import Escapement, Total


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


def escapement(
    season: CountedSeason, classes: list[SizeClassEstimate], cautions: list[str]
) -> Escapement:
    protocol = season.protocol
    inriver = classes[protocol.class_names.index(protocol.goal_class)].abundance
    harvest, harvest_se = _harvest(season, cautions)
    goal, peak_count = protocol.escapement_goal, _peak_count(season)
    result: Escapement = {
        "size_class": protocol.goal_class,
        "harvest": harvest,
        "harvest_se": harvest_se,
        **figure(None),
        "goal": goal,
        "status": None,
        "chance_of_goal": None,
        "inriver_goal": protocol.inriver_goal,
        "inriver_status": against_goal(inriver.value, protocol.inriver_goal) if inriver else None,
        "peak_count": peak_count,
        "expansion_factor": None,
        "expansion_factor_se": None,
    }
    if inriver is None:
        if any(each.abundance for each in classes):
            cautions.append(
                f"There is no escapement until {protocol.goal_class} fish have an estimate."
            )
        return result
    if harvest >= inriver.value:
        cautions.append(
            f"The harvest of {harvest:,.0f} is no less than the inriver estimate of "
            f"{inriver.value:,.0f}, so there is no escapement estimate. Check both."
        )
        return result

    replicates = inriver.replicates - harvest
    if harvest_se:
        replicates -= protocol.rng("harvest").normal(0, harvest_se, replicates.size)
    result["estimate"] = estimate = inriver.value - harvest
    summary = stats.bootstrap_summary(replicates, estimate=estimate)
    result["se"], result["ci"] = summary.se, [max(limit, 0) for limit in summary.ci]
    if goal:
        result["status"] = against_goal(estimate, goal)
        result["chance_of_goal"] = float((replicates >= goal[0]).mean())
    if peak_count:
        result["expansion_factor"] = estimate / peak_count
        result["expansion_factor_se"] = summary.se / peak_count
    return result


def _harvest(season: CountedSeason, cautions: list[str]) -> tuple[float, float]:
    protocol, table = season.protocol, season.tables["harvest"]
    unclassed = table.labelled("size_class", blank="").among([""])
    if unclassed.any() and len(protocol.class_names) > 1:
        cautions.append(f"Harvest with no size class is counted as {protocol.goal_class} fish.")
    rows = unclassed | (table.choice("size_class", [protocol.goal_class]) == 0)
    fish, se = (np.nan_to_num(table.numbers(column)[rows]) for column in ("fish", "se"))
    return math.fsum(fish), math.sqrt(math.fsum(se**2))


def _peak_count(season: CountedSeason) -> int | None:
    """The protocol's count, or else the sum of each stream's highest survey, live and dead."""
    if season.protocol.peak_count is not None:
        return season.protocol.peak_count
    surveys = season.tables["peak_surveys"]
    if not len(surveys):
        return None
    streams = surveys.labelled("site")
    peaks = np.zeros(len(streams.labels))
    counts = np.nansum([surveys.numbers("live"), surveys.numbers("dead")], axis=0)
    np.maximum.at(peaks, streams.codes, counts)
    return int(peaks.sum())

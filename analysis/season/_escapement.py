"""The escapement of the goal's class, and the one verdict on it that every output repeats."""

import math
from statistics import NormalDist

import numpy as np

from analysis import stats
from analysis.season._abundance import Abundance, figure
from analysis.season._experiment import CountedSeason
from analysis.season._goal import against_goal
from analysis.season._protocol import StudyDesign
from analysis.season._table import Floats
from analysis.season.result import ClassResult, Escapement, RelativePrecision


def escapement(
    season: CountedSeason, inriver: Abundance | None, size: ClassResult, cautions: list[str]
) -> Escapement:
    """`inriver` and `size` are those of the goal's class."""
    protocol = season.protocol
    doubts: list[str] = []
    harvest, harvest_se = _harvest(season, doubts)
    peak_count = _peak_count(season)
    result: Escapement = {
        "size_class": protocol.goal_class,
        "harvest": harvest,
        "harvest_se": harvest_se,
        **figure(None),
        "reliable": False,
        "doubts": [],
        "goal": protocol.escapement_goal,
        "inriver_goal": protocol.inriver_goal,
        "status": None,
        "status_in_doubt": None,
        "chance_of_goal": None,
        "inriver_status": None,
        "precision": None,
        "peak_count": peak_count,
        "expansion_factor": None,
        "expansion_factor_se": None,
    }
    if inriver and harvest >= inriver.value:
        doubts.insert(
            0,
            f"The harvest of {harvest:,.0f} is no less than the inriver estimate of "
            f"{inriver.value:,.0f}, so there is no escapement estimate. Check both.",
        )
    elif inriver:
        replicates = inriver.replicates - harvest
        if harvest_se:
            replicates -= protocol.rng("harvest").normal(0, harvest_se, replicates.size)
        result["estimate"] = estimate = inriver.value - harvest
        summary = stats.bootstrap_summary(replicates, estimate=estimate)
        result["se"], result["ci"] = summary.se, [max(limit, 0) for limit in summary.ci]
        if peak_count:
            result["expansion_factor"] = estimate / peak_count
            result["expansion_factor_se"] = summary.se / peak_count
        if size["reliable"]:
            _give_verdicts(result, replicates, inriver, protocol)
    cautions += doubts
    result["doubts"] = size["cautions"] + doubts
    return result


def _give_verdicts(
    result: Escapement, replicates: Floats, inriver: Abundance, protocol: StudyDesign
) -> None:
    result["reliable"] = True
    result["inriver_status"] = against_goal(inriver.value, protocol.inriver_goal)
    result["precision"] = _precision(inriver, protocol)
    if (goal := result["goal"]) and result["estimate"] and (interval := result["ci"]):
        result["status"] = against_goal(result["estimate"], goal)
        result["status_in_doubt"] = interval[0] < goal[0] <= interval[1]
        result["chance_of_goal"] = float((replicates >= goal[0]).mean())


def _precision(inriver: Abundance, protocol: StudyDesign) -> RelativePrecision:
    confidence, objective = protocol.precision_confidence, protocol.precision_objective
    achieved = NormalDist().inv_cdf((1 + confidence) / 2) * inriver.summary.se / inriver.value
    met = achieved <= objective if objective else None
    return {"achieved": achieved, "confidence": confidence, "objective": objective, "met": met}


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

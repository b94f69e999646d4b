"""The precision of the inriver estimate, and the further inspections that would improve it."""

import math
from statistics import NormalDist

from analysis import stats
from analysis.season.estimators.choice import SizeClassEstimate
from analysis.season.result import MoreInspections, RelativePrecision
from fieldforms.protocol import Protocol

_DEFAULT_AIMS = (0.4, 0.25, 0.15, 0.1)


def relative_precision(goal: SizeClassEstimate) -> RelativePrecision:
    """Return the precision of the goal class's estimate, against the protocol's objective."""
    inriver, season = goal.abundance, goal.experiment.season
    assert inriver
    objectives = season.protocol.objectives
    confidence, objective = objectives.confidence, objectives.relative_precision
    achieved = NormalDist().inv_cdf((1 + confidence) / 2) * inriver.summary.se / inriver.value
    more: list[MoreInspections] = []
    if goal.used.from_recaptures and not season.stage.over:
        aims = sorted({*_DEFAULT_AIMS, *filter(None, [objective])}, reverse=True)
        more = [
            {"aim": aim, "fish": _more_inspections(goal, inriver.value, aim, achieved)}
            for aim in aims
            if aim < achieved
        ]
    return {
        "achieved": achieved,
        "confidence": confidence,
        "objective": objective,
        "met": achieved <= objective if objective else None,
        "cv": inriver.summary.se / inriver.value,
        "more_inspections": more,
    }


def inspections_needed(protocol: Protocol, *, run: float, marked: int, aim: float) -> float | None:
    """Return the C that gives Chapman's estimate a relative precision of `aim`, if any can."""
    try:
        return stats.inspections_needed(
            abundance=run,
            marked=marked,
            accuracy=aim,
            confidence_level=protocol.objectives.confidence,
        )
    except stats.NotEstimableError:
        return None


def _more_inspections(
    goal: SizeClassEstimate, run: float, aim: float, achieved: float
) -> int | None:
    """Return the fish still to inspect, or None if it would take more fish than there are."""
    marked, inspected, _ = goal.experiment.counts.values()
    needed = None
    if goal.used.pooled:
        protocol = goal.experiment.season.protocol
        needed = inspections_needed(protocol, run=run, marked=marked, aim=aim)
    if needed is None or needed <= inspected:
        # Robson and Regier's formula is for Chapman's estimate, and a bootstrap can be wider than
        # it expects. Then the variance that was found is taken to fall as 1/C − 1/N.
        needed = 1 / ((1 / inspected - 1 / run) * (aim / achieved) ** 2 + 1 / run)
    return math.ceil(needed - inspected) if inspected < needed < run else None

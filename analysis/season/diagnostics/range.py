"""The range for the finished escapement, while there is no estimate to rely on."""

import numpy as np

from analysis import stats
from analysis.season.estimators.choice import SizeClassEstimate
from analysis.season.experiment.experiment import Experiment
from analysis.season.experiment.sampling_cautions import count_blank_marks, measured_by_mark


def escapement_range(goal: SizeClassEstimate) -> list[float | None] | None:
    """Return [low, high] for the escapement, net of the harvest so far, or None with no fish.

    If `high` is None, `low` is a one-sided limit.
    """
    experiment, census = goal.experiment, goal.experiment.season.census
    harvest, on_the_grounds = census.harvest.fish, len(experiment.group.second)
    handled = experiment.handled
    if not (handled or on_the_grounds):
        return None
    low, high = _inriver(goal)
    low = max(max(low, handled) - harvest, on_the_grounds)
    return [float(low), high - harvest if high is not None and high - harvest > low else None]


def _inriver(goal: SizeClassEstimate) -> tuple[float, float | None]:
    """Return the limits of the inriver run, widened for each known source of bias."""
    experiment = goal.experiment
    # A class that is scaled from others stands or falls with their recaptures.
    basis = goal.used.experiments_behind()
    estimates = [each for each in (goal.abundance, experiment.pooled) if each]
    thin = any(each.few_recaptures or each.saturated for each in basis)
    if measured_by_mark(experiment):
        return 0, None
    if thin or not (goal.abundance and basis):
        return _exact_lower_limit(experiment), None

    if not goal.used.from_recaptures:
        estimates = estimates[:1]
    open_ended = experiment.season.stage.may_rise or any(each.releases_missing for each in basis)
    # In mid-season the tests may choose either estimator, so the range spans both.
    level = 0.9 if open_ended else 0.95
    limits = np.array(
        [stats.percentile_interval(e.replicates, confidence_level=level) for e in estimates]
    )
    on_time = sum(_inspected_in_time(each) + 1 for each in basis)
    share = on_time / sum(len(each.inspected) + 1 for each in basis)
    shift = experiment.season.length_shift
    excess = (shift and shift["effect"]) or 0
    if_unmarked = 1 + count_blank_marks(experiment) / max(len(experiment.inspected), 1)
    low, high = limits.min() * share - max(excess, 0), limits.max() * if_unmarked - min(excess, 0)
    return float(low), None if open_ended else float(high)


def _exact_lower_limit(experiment: Experiment) -> float:
    marked, _, recaptured = experiment.counts.values()
    inspected = _inspected_in_time(experiment)
    try:
        low = stats.abundance_lower_bound(marked=marked, inspected=inspected, recaptured=recaptured)
    except stats.NotEstimableError:
        return 0
    return experiment.season.marks_stayed.at_least(low)


def _inspected_in_time(experiment: Experiment) -> int:
    """Return C, less the unmarked fish that arrived within the last handling delay.

    The marked fish that travelled with them cannot have arrived yet.
    """
    season, rows = experiment.season, experiment.inspected
    cutoff = (season.stage.today or 0) - season.stage.delay_days
    too_late = (season.census.second.day[rows] > cutoff) & ~season.census.has_mark[rows]
    return len(rows) - (int(too_late.sum()) if season.stage.delay_days else 0)

"""The cautions that block any estimate from recaptures, whichever estimator made it."""

from analysis import stats
from analysis.formatting import counted
from analysis.season._arrays import UNKNOWN
from analysis.season.cautions import Caution, catalog
from analysis.season.experiment.experiment import Experiment
from analysis.season.experiment.length_shift import length_shift_caution


def sampling_cautions(experiment: Experiment) -> list[Caution]:
    return [
        *incomplete_records(experiment),
        *thin_counts(experiment),
        *measured_by_mark(experiment),
        *marks_blank(experiment),
        *_large_length_shift(experiment),
    ]


def incomplete_records(experiment: Experiment) -> list[Caution]:
    """Return a caution for each sign that marks or recaptures have yet to come in."""
    cautions = experiment.season.stage.cautions()
    if experiment.releases_missing:
        unknown, read = experiment.unreleased_tags
        recovered = counted(read, "recovered tag")
        return [catalog.RELEASES_MISSING(unknown=unknown, recovered=recovered), *cautions]
    return cautions


def thin_counts(experiment: Experiment) -> list[Caution]:
    """Return cautions if recaptures are few, or if every fish of an event was one."""
    cautions = []
    if experiment.few_recaptures:
        cautions.append(catalog.FEW_RECAPTURES(recaptured=len(experiment.recaptured)))
    if experiment.saturated:
        cautions.append(catalog.SATURATED())
    return cautions


def measured_by_mark(experiment: Experiment) -> list[Caution]:
    """Return a caution if crews measured marked and unmarked fish at different rates.

    Otherwise, leaving out the fish with no size does no harm.
    """
    census = experiment.season.census
    examined = census.new_in_second & (census.second.mark != UNKNOWN)
    unsized = census.second.unsized
    counts = [
        [int((examined & kind & size).sum()) for size in (unsized, ~unsized)]
        for kind in (census.has_mark, ~census.has_mark)
    ]
    test = stats.chi_square(counts)
    if test is None or test.p >= 0.002:
        return []
    marked, unmarked = (without / (without + sized) for without, sized in counts)
    if abs(marked - unmarked) < 0.05:
        return []
    direction = "high" if marked > unmarked else "low"
    return [catalog.MEASURED_BY_MARK(marked=marked, unmarked=unmarked, direction=direction)]


def count_blank_marks(experiment: Experiment) -> int:
    """Count the event-2 fish with nothing written about their marks.

    Crews often leave the cell of an unmarked fish blank, so these may belong in C.
    """
    census, rows = experiment.season.census, experiment.group.second
    return int((census.new_in_second & census.second.mark_blank)[rows].sum())


def marks_blank(experiment: Experiment) -> list[Caution]:
    """Return a caution if counting blank marks as unmarked would move the estimate over an SE."""
    blank, pooled = count_blank_marks(experiment), experiment.pooled
    if not pooled or pooled.value * blank <= pooled.se_analytic * len(experiment.inspected):
        return []
    return [catalog.MARKS_BLANK(fish=blank, bias=blank / (len(experiment.inspected) + blank))]


def _large_length_shift(experiment: Experiment) -> list[Caution]:
    """Return a caution if a shift in lengths moves the class over an SE, and is not decided on."""
    shift, pooled = experiment.season.length_shift, experiment.pooled
    if not (shift and pooled) or experiment.season.protocol.decisions.length_shift_mm is not None:
        return []
    if abs(shift["effects"].get(experiment.label, 0)) <= pooled.se_analytic:
        return []
    return [length_shift_caution(shift, experiment.label).blocking(True)]

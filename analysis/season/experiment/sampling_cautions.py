"""Why an estimate from recaptures must not be acted on, whichever estimator made it."""

from analysis import stats
from analysis.formatting import counted
from analysis.season._advice import Advice
from analysis.season._arrays import UNKNOWN
from analysis.season.experiment.experiment import Experiment
from analysis.season.experiment.length_shift import shift_in_words


def objections_to(experiment: Experiment) -> list[str]:
    return [
        *unfinished(experiment),
        *thin_counts(experiment),
        *measured_by_mark(experiment),
        *marks_blank(experiment),
        *_shifted(experiment),
    ]


def thin_counts(experiment: Experiment) -> list[str]:
    objections = []
    if experiment.few_recaptures:
        objections.append(
            f"The estimate is unreliable with {stats.FEW_RECAPTURES} recaptures or fewer, and it "
            f"rests on {len(experiment.recaptured)}."
        )
    if experiment.saturated:
        objections.append(
            "Every marked fish was recaptured, or every inspected fish was marked, so the standard "
            f"error understates the doubt. {Advice.CHECK_UNMARKED}"
        )
    return objections


def unfinished(experiment: Experiment) -> list[str]:
    objections = experiment.season.stage.objections()
    if experiment.releases_missing:
        unknown, read = experiment.unreleased_tags
        objections.insert(
            0,
            f"No release is on record for {unknown:,} of {counted(read, 'recovered tag')}. If the "
            "marking crew's records are missing, the estimate is too low. "
            f"{Advice.CORRECT_MISREAD_TAGS}",
        )
    return objections


def measured_by_mark(experiment: Experiment) -> list[str]:
    """Leaving out unsized fish does no harm, unless crews measured by whether a fish was marked."""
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
    return [
        f"On the spawning grounds, {marked:.0%} of marked fish and {unmarked:.0%} of unmarked fish "
        "have no length or size class. They are left out, which makes the estimate too "
        f"{'high' if marked > unmarked else 'low'}. {Advice.GIVE_SIZES}"
    ]


def fish_with_blank_marks(experiment: Experiment) -> int:
    """Crews often leave the cell of an unmarked fish blank, and so these may belong in C."""
    census, rows = experiment.season.census, experiment.group.second
    return int((census.new_in_second & census.second.mark_blank)[rows].sum())


def marks_blank(experiment: Experiment) -> list[str]:
    """So many that counting them as unmarked would move the estimate by over an SE."""
    blank, pooled = fish_with_blank_marks(experiment), experiment.pooled
    if not pooled or pooled.value * blank <= pooled.se_analytic * len(experiment.inspected):
        return []
    return [
        f"Nothing says whether {blank:,} fish on the spawning grounds were marked, so they are "
        "left out. If they were unmarked, the estimate is "
        f"{blank / (len(experiment.inspected) + blank):.0%} too low. {Advice.GIVE_MARKS}"
    ]


def _shifted(experiment: Experiment) -> list[str]:
    """A shift in lengths that moves a class by over an SE, until the leader decides."""
    shift, pooled = experiment.season.length_shift, experiment.pooled
    if not (shift and pooled) or experiment.season.protocol.decisions.length_shift_mm is not None:
        return []
    grave = abs(shift["effects"].get(experiment.label, 0)) > pooled.se_analytic
    return [shift_in_words(shift, experiment.label)] if grave else []

"""What a reader must be told before trusting a size class's estimate."""

from analysis import stats
from analysis.formatting import counted
from analysis.season._advice import Advice
from analysis.season.estimators.choice import SizeClassEstimate
from analysis.season.estimators.splits import propose_split
from analysis.season.experiment.experiment import Experiment
from analysis.season.experiment.length_shift import shift_in_words
from analysis.season.experiment.sampling_cautions import measured_by_mark, unfinished


def objections(estimate: SizeClassEstimate) -> list[str]:
    """Why a class has no estimate that may be acted on. A class with no objection is reliable."""
    if estimate.abundance:
        return [*estimate.used.objections(), *_too_low(estimate)]
    experiment = estimate.experiment
    return [*measured_by_mark(experiment), *unfinished(experiment), *_no_estimate(estimate)]


def class_cautions(estimate: SizeClassEstimate) -> list[str]:
    """The gravest come first."""
    cautions = [*objections(estimate)]
    cautions += [remark for each in estimate.tried for remark in each.remarks]
    for part in estimate.parts:
        where = f"Among {part.label}: " if estimate.used.strata else ""
        cautions += [where + text for text in (part.abundance.cautions if part.abundance else ())]
    cautions += [*_some_releases_missing(estimate), *_tags_of_dead_fish(estimate)]
    cautions += [*_length_shift(estimate), *_not_used(estimate), *_assumptions(estimate)]
    return list(dict.fromkeys(cautions))


def lower_bound(estimate: SizeClassEstimate) -> int | None:
    marked, inspected, recaptured = estimate.experiment.counts.values()
    if estimate.used.at_least is not None or recaptured or not marked or not inspected:
        return estimate.used.at_least
    bound = stats.abundance_lower_bound(marked=marked, inspected=inspected)
    return estimate.experiment.season.marks_stayed.at_least(bound)


def _no_estimate(estimate: SizeClassEstimate) -> list[str]:
    marked, inspected, recaptured = estimate.experiment.counts.values()
    if recaptured > marked:
        return _too_low(estimate)
    if (least := estimate.used.at_least) is not None:
        return [f"There are at least {least:,} fish. Too few were caught to say how many more."]
    if not estimate.used.from_recaptures:
        return estimate.used.remarks
    if not marked:
        return ["No estimate: no fish of this class has been marked."]
    if not inspected:
        return ["No estimate yet: no fish of this class has been inspected for marks."]
    season, proviso = estimate.experiment.season, ""
    if (harvest := season.census.harvest.fish) and estimate.name == season.protocol.goal_class_name:
        proviso = f" in the river, before a harvest of {harvest:,.0f}"
    if season.stage.delay_days:
        proviso += ", unless handling has held the marked fish back"
    return [
        "No estimate yet: no marked fish has been recaptured. With 95% confidence there are at "
        f"least {lower_bound(estimate):,} fish{proviso}."
    ]


def _too_low(estimate: SizeClassEstimate) -> list[str]:
    marked, _, recaptured = estimate.experiment.counts.values()
    if recaptured > marked:
        return [
            f"There are more recaptures ({recaptured:,}) than marked fish ({marked:,}), so there "
            "is no mark-recapture estimate. The marking crew's records may not have arrived."
        ]
    seen = estimate.experiment.handled
    if estimate.abundance and estimate.abundance.value < seen - 0.5:
        return [f"The estimate is too low: the crews have handled {seen:,} different fish."]
    return []


def _some_releases_missing(estimate: SizeClassEstimate) -> list[str]:
    """Too few to be an objection, and more than the usual misread tag or two."""
    unknown, read = estimate.experiment.unreleased_tags
    if estimate.experiment.releases_missing or unknown < max(3, 0.04 * read):
        return []
    return [
        f"No release is on record for {unknown:,} of {counted(read, 'recovered tag')}. If that is "
        f"for want of the marking crew's records, the estimate is {unknown / read:.0%} too low."
    ]


def _length_shift(estimate: SizeClassEstimate) -> list[str]:
    season = estimate.experiment.season
    shift, is_goal = season.length_shift, estimate.name == season.protocol.goal_class_name
    return [shift_in_words(shift, estimate.name)] if shift and shift["by_site"] and is_goal else []


def _tags_of_dead_fish(estimate: SizeClassEstimate) -> list[str]:
    census, recaptured = estimate.experiment.season.census, estimate.experiment.recaptured
    if not (found := int(census.tag_of_dead_fish[recaptured].sum())):
        return []
    return [
        f"Recovered tags whose fish died or was sacrificed in event 1: {found:,}. Each counts as a "
        f"recapture, though not as a marked fish. {Advice.CHECK_DEAD_FISH}"
    ]


def _not_used(estimate: SizeClassEstimate) -> list[str]:
    wanted, used, cautions = estimate.wanted, estimate.used, []
    if wanted is not used and estimate.abundance is not None:
        shown = "the pooled estimate" if used.pooled else used.phrase
        cautions.append(f"These fish do not support {wanted.phrase}, so {shown} is shown.")
    for each in estimate.tried:
        if each.asked_for() and each is not wanted and estimate.abundance is not None:
            cautions.append(
                f"The leader also chose {each.phrase}. That is not used, since {wanted.phrase} "
                "was chosen by name."
            )
        if each is not used:
            cautions += each.side_remarks(wanted=each is wanted, chosen=used)
    return cautions


def _assumptions(estimate: SizeClassEstimate) -> list[str]:
    if estimate.abundance is None or not estimate.used.from_recaptures:
        return []
    cautions = []
    for part in estimate.parts:
        experiment = part.experiment
        where = f"Among {part.label}: " if estimate.used.strata else ""
        allowed_for = "length" in estimate.used.remedies and not estimate.used.strata
        if not experiment.fair_events and not allowed_for:
            why = "the estimate is not split by length or sex"
            if estimate.used.strata:
                why = "the split has not removed that"
            elif propose_split(experiment) is None:
                why = f"no split leaves more than {stats.FEW_RECAPTURES} recaptures on each side"
            cautions.append(
                f"{where}Neither event sampled all lengths and sexes alike, and {why}. Abundance "
                "and composition may be biased."
            )
        if part.abundance is experiment.pooled and (failure := _consistency_failure(experiment)):
            cautions.append(f"{where}{failure}, so the pooled estimate may be biased.")
    return cautions


def _consistency_failure(experiment: Experiment) -> str:
    if experiment.inconsistent:
        return "All three consistency tests fail"
    made = [test for test in experiment.consistency.values() if test["p"] is not None]
    if made and all(test["significant"] for test in made) and not experiment.few_recaptures:
        return "Each consistency test that could be made fails"
    return ""

"""The cautions on one size class's estimate."""

from analysis import stats
from analysis.formatting import counted
from analysis.season.cautions import Caution, catalog
from analysis.season.estimators.choice import SizeClassEstimate
from analysis.season.estimators.splits import propose_split
from analysis.season.experiment.experiment import Experiment
from analysis.season.experiment.length_shift import length_shift_caution
from analysis.season.experiment.sampling_cautions import incomplete_records, measured_by_mark


def class_cautions(estimate: SizeClassEstimate) -> list[Caution]:
    """Return every caution on a class. It is reliable if none of them blocks."""
    if estimate.abundance:
        own = [*estimate.used.cautions, *_impossible_counts(estimate)]
    else:
        experiment = estimate.experiment
        own = [*measured_by_mark(experiment), *incomplete_records(experiment)]
        own += [*(_impossible_counts(estimate) or _no_estimate(estimate)), *estimate.used.cautions]
    return [
        *own,
        *_why_not_fitted(estimate),
        *_some_releases_missing(estimate.experiment),
        *_tags_of_dead_fish(estimate.experiment),
        *_length_shift(estimate),
        *_unused_estimators(estimate),
        *_failed_assumptions(estimate),
    ]


def lower_bound(estimate: SizeClassEstimate) -> int | None:
    """Return the fewest fish that a class with no estimate can have, if that is known."""
    marked, inspected, recaptured = estimate.experiment.counts.values()
    if estimate.fit.at_least is not None or recaptured or not marked or not inspected:
        return estimate.fit.at_least
    bound = stats.abundance_lower_bound(marked=marked, inspected=inspected)
    return estimate.experiment.season.marks_stayed.at_least(bound)


def _no_estimate(estimate: SizeClassEstimate) -> list[Caution]:
    if (at_least := estimate.fit.at_least) is not None:
        return [catalog.LOWER_LIMIT_ONLY(at_least=at_least)]
    if not estimate.used.from_recaptures:  # its fit says why
        return []
    marked, inspected, _ = estimate.experiment.counts.values()
    if not marked:
        return [catalog.NO_MARKS()]
    if not inspected:
        return [catalog.NO_INSPECTIONS()]
    season, proviso = estimate.experiment.season, ""
    if (harvest := season.census.harvest.fish) and estimate.name == season.protocol.goal_class_name:
        proviso = f" in the river, before a harvest of {harvest:,.0f}"
    if season.stage.delay_days:
        proviso += ", unless handling has held the marked fish back"
    return [catalog.NO_RECAPTURES(at_least=lower_bound(estimate) or 0, proviso=proviso)]


def _impossible_counts(estimate: SizeClassEstimate) -> list[Caution]:
    marked, _, recaptured = estimate.experiment.counts.values()
    if recaptured > marked:
        return [catalog.MORE_RECAPTURES_THAN_MARKS(recaptured=recaptured, marked=marked)]
    handled = estimate.experiment.handled
    if estimate.abundance and estimate.abundance.value < handled - 0.5:
        return [catalog.BELOW_FISH_HANDLED(handled=handled)]
    return []


def _why_not_fitted(estimate: SizeClassEstimate) -> list[Caution]:
    """Return the cautions of an estimator that was wanted, but had to be replaced."""
    if estimate.wanted is estimate.used:
        return []
    return [each.blocking(False) for each in estimate.wanted.cautions]


def _some_releases_missing(experiment: Experiment) -> list[Caution]:
    """Return a caution for more unknown tags than a misreading or two, but too few to block."""
    unknown, read = experiment.unreleased_tags
    if experiment.releases_missing or unknown < max(3, 0.04 * read):
        return []
    recovered = counted(read, "recovered tag")
    return [
        catalog.SOME_RELEASES_MISSING(unknown=unknown, recovered=recovered, bias=unknown / read)
    ]


def _tags_of_dead_fish(experiment: Experiment) -> list[Caution]:
    tags = int(experiment.season.census.tag_of_dead_fish[experiment.recaptured].sum())
    return [catalog.TAGS_OF_DEAD_FISH(tags=tags)] if tags else []


def _length_shift(estimate: SizeClassEstimate) -> list[Caution]:
    season = estimate.experiment.season
    shift = season.length_shift
    if shift and shift["by_site"] and estimate.name == season.protocol.goal_class_name:
        return [length_shift_caution(shift, estimate.name)]
    return []


def _unused_estimators(estimate: SizeClassEstimate) -> list[Caution]:
    wanted, used, cautions = estimate.wanted, estimate.used, []
    if wanted is not used and estimate.abundance:
        shown = "the pooled estimate" if used.pooled else used.phrase
        cautions.append(catalog.ESTIMATOR_UNSUPPORTED(wanted=wanted.phrase, used=shown))
    for each in estimate.candidates:
        if each.is_requested() and each is not wanted and estimate.abundance:
            cautions.append(catalog.ESTIMATOR_OVERRULED(implied=each.phrase, named=wanted.phrase))
        if each is not used:
            cautions += each.cautions_if_unused(wanted=each is wanted, used=used)
    return [each.blocking(False) for each in cautions]


def _failed_assumptions(estimate: SizeClassEstimate) -> list[Caution]:
    if estimate.abundance is None or not estimate.used.from_recaptures:
        return []
    cautions, is_split = [], bool(estimate.fit.strata)
    allows_for_length = "length" in estimate.used.remedies and not is_split
    for part in estimate.parts:
        experiment, found = part.experiment, []
        if not experiment.fair_events and not allows_for_length:
            found.append(_both_events_selective(experiment, is_split=is_split))
        if part.abundance is experiment.pooled:
            found += _consistency_failure(experiment)
        cautions += [each.with_context(stratum=part.label) if is_split else each for each in found]
    return cautions


def _both_events_selective(experiment: Experiment, *, is_split: bool) -> Caution:
    why = "the estimate is not split by length or sex"
    if is_split:
        why = "the split has not removed that"
    elif propose_split(experiment) is None:
        why = f"no split leaves more than {stats.FEW_RECAPTURES} recaptures on each side"
    return catalog.BOTH_EVENTS_SELECTIVE(why=why)


def _consistency_failure(experiment: Experiment) -> list[Caution]:
    if experiment.inconsistent:
        failure = "All three consistency tests fail"
    elif experiment.no_consistency_test_passes and not experiment.few_recaptures:
        failure = "Each consistency test that could be made fails"
    else:
        return []
    return [catalog.CONSISTENCY_TESTS_FAIL(failure=failure)]

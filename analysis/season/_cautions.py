"""What a reader must be told before trusting a size class's estimate."""

from scipy.special import stdtrit

from analysis import stats
from analysis.formatting import counted
from analysis.season._choice import SizeClassEstimate
from analysis.season._table import UNKNOWN
from analysis.season._trail import METHOD_NAMES


def class_cautions(estimate: SizeClassEstimate) -> list[str]:
    """The gravest come first."""
    cautions = [*_too_few(estimate), *estimate.cautions]
    for part in estimate.parts:
        where = f"Among {part.label}: " if estimate.strata else ""
        cautions += [where + text for text in (part.abundance.cautions if part.abundance else ())]
    return [*cautions, *_missing_releases(estimate), *_fallback(estimate), *_assumptions(estimate)]


def lower_bound(estimate: SizeClassEstimate) -> int | None:
    marked, inspected, recaptured = estimate.experiment.counts.values()
    if recaptured or not marked or not inspected:
        return None
    return stats.abundance_lower_bound(marked=marked, inspected=inspected)


def _too_few(estimate: SizeClassEstimate) -> list[str]:
    marked, inspected, recaptured = estimate.experiment.counts.values()
    if recaptured > marked:
        return [
            f"There are more recaptures ({recaptured:,}) than marked fish ({marked:,}), so there "
            "is no mark-recapture estimate. The marking crew's rows may not have arrived."
        ]
    if estimate.abundance is not None:
        seen = marked + inspected - recaptured
        if estimate.abundance.value < seen - 0.5:
            return [f"The estimate is too low: the crews have handled {seen:,} different fish."]
        return []
    if estimate.method == "fraction":
        return []
    if not marked:
        return ["No estimate: no fish of this class has been marked."]
    if not inspected:
        return ["No estimate yet: no fish of this class has been inspected for marks."]
    return [
        "No estimate yet: no marked fish has been recaptured. With 95% confidence there are at "
        f"least {lower_bound(estimate):,} fish."
    ]


def _missing_releases(estimate: SizeClassEstimate) -> list[str]:
    census, recaptured = estimate.experiment.season.census, estimate.experiment.recaptured
    tagged = recaptured[census.second.tag[recaptured] != UNKNOWN]
    unknown = int((census.release[tagged] == UNKNOWN).sum())
    # A misread tag or two is usual, and does no harm.
    if not unknown or unknown < min(max(2, 0.1 * tagged.size), 0.5 * tagged.size):
        return []
    return [
        f"No release is on record for {unknown:,} of {counted(tagged.size, 'recovered tag')}. If "
        "the marking crew's rows are missing, the estimate is too low."
    ]


def _fallback(estimate: SizeClassEstimate) -> list[str]:
    cautions = []
    wanted, rate = estimate.asked or estimate.recommended, estimate.catch_rate
    if wanted != estimate.method and estimate.abundance is not None:
        cautions.append(
            f"These fish do not support {METHOD_NAMES[wanted]}, so the pooled estimate is shown."
        )
    if rate and estimate.method == "cpue" and rate["years"] <= stats.FEW_YEARS:
        reach = stdtrit(rate["years"] - 1, 0.975) * rate["se"]
        cautions.append(
            f"The catch-rate model has only {rate['years']} past years, so its interval is too "
            f"narrow. Allowing for that, it is {reach:,.0f} fish either way."
        )
    if rate and not rate["final"] and (wanted == "cpue" or estimate.rests_on_few_recaptures):
        cautions.append(
            f"The survey catch rate so far suggests {rate['estimate']:,.0f} fish, but it holds "
            "only for a finished season."
        )
    return cautions


def _assumptions(estimate: SizeClassEstimate) -> list[str]:
    if estimate.abundance is None or estimate.method in ("fraction", "cpue"):
        return []
    cautions = []
    for part in estimate.parts:
        experiment, where = part.experiment, f"Among {part.label}: " if estimate.strata else ""
        if not experiment.fair_events:
            why = "the estimate is not split by length or sex"
            if estimate.strata:
                why = "the split has not removed that"
            elif estimate.proposed is None:
                why = "no split leaves more than 7 recaptures on each side"
            cautions.append(
                f"{where}Neither event sampled all lengths and sexes alike, and {why}. Abundance "
                "and composition may be biased."
            )
        if experiment.inconsistent and part.abundance and part.abundance.method == "chapman":
            cautions.append(
                f"{where}All three consistency tests fail, so the pooled estimate may be biased."
            )
    return cautions

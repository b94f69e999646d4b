from collections import ChainMap
from zoneinfo import ZoneInfo

from django.utils import timezone

from analysis.exhibits.assessment import Assessment
from analysis.formatting import day, listed, with_se
from analysis.models import Estimate
from analysis.report import effort, methods, results
from analysis.report.document import Block, Report
from analysis.season import ESTIMATORS
from analysis.years.records import Years
from fieldforms.models import Capture, Inspection

# By the words that cite each in the text. An estimator brings its own.
REFERENCES = {
    "Goodman's (1960)": "Goodman, L. A. 1960. On the exact variance of products. Journal of the "
    "American Statistical Association 55:708–713.",
    "Seber 1982": "Seber, G. A. F. 1982. The estimation of animal abundance and related "
    "parameters, second edition. Charles Griffin, London.",
    "Weller and Evans 2009": "Weller, J. L., and D. G. Evans. 2009. Estimation of the escapement "
    "of Chinook salmon in the Unuk River in 2006. Alaska Department of Fish and Game, Fishery "
    "Data Series No. 09-02, Anchorage.",
}


def compose(estimate: Estimate) -> Report:
    """The report of a stored estimate, which must have a result. It runs no bootstrap."""
    season = estimate.season
    assessment = Assessment.of(estimate)
    assert assessment
    years = Years(season.project, reporting=assessment)
    first, second = effort.event(Capture, season), effort.event(Inspection, season)
    computed = timezone.localtime(estimate.computed_at, ZoneInfo(season.protocol.timezone))
    provenance = (
        f"Computed on {day(computed, '%B %Y')} by Escapement {estimate.version}, from revision "
        f"{estimate.revision:,} of the season {season.slug}, with NumPy "
        f"{assessment.result['numpy_version']}."
    )
    report = Report(
        title=f"{season.project}: escapement in {season.year}",
        status=_status(estimate),
        provenance=[text for text in (season.protocol.about, provenance) if text],
    )

    report.heading("Abstract")
    _write_abstract(report, assessment, first, second)
    if first or second:
        report.heading("Methods")
        methods.write_sampling(report, assessment, first, second)
        methods.write_abundance(report, assessment)
        methods.write_tests(report, assessment)
        methods.write_composition(report, assessment)
        methods.write_expansion(report, assessment, years)
        report.heading("Results")
        results.write_catches(report, assessment)
        results.write_abundance(report, assessment)
        results.write_escapement(report, assessment, years)
        results.write_composition(report, assessment, years)
        results.write_timing_and_tags(report, assessment, years)

    text = " ".join(block.text for block in report.blocks)
    known = ChainMap(REFERENCES, *(dict(each.references) for each in ESTIMATORS.values()))
    if cited := sorted(entry for key, entry in known.items() if key in text):
        report.heading("References cited")
        report.blocks += [Block("reference", entry) for entry in cited]
    return report


def _status(estimate: Estimate) -> str:
    if estimate.stale:
        return "The season has changed since these figures were computed."
    return "" if estimate.season.locked else "The season is not locked, and its figures may change."


def _write_abstract(
    report: Report, assessment: Assessment, first: effort.Event | None, second: effort.Event | None
) -> None:
    if not (first or second):
        report.paragraph(
            "No fish has been entered for this season.", results.expansion_in_words(assessment)
        )
        return
    size, total = assessment.goal_class, assessment.result["total"]
    events = [f"caught for marking {first.dates}"] if first else []
    events += [f"sampled on the spawning grounds {second.dates}"] if second else []
    others = [
        f"{with_se(each)} for {assessment.fish_of(name)}"
        + ("" if each["reliable"] else " (unreliable)")
        for name in assessment.largest_first()[1:]
        if (each := assessment.classes[name])["estimate"] is not None
    ]
    report.write(f"In {assessment.season.year}, fish were {', and '.join(events)}.")
    if first and second:
        report.write(
            f"Of {size['inspected']:,} {assessment.unit} inspected, {size['recaptured']:,} were "
            f"recaptures from the {size['marked']:,} marked."
        )
    report.write(*results.escapement_in_words(assessment))
    if others:
        report.write(f"Inriver abundance is estimated at {listed(others)}.")
    if len(total["classes"]) > 1:
        report.write(f"The total is {with_se(total)}.")
    report.write(results.expansion_in_words(assessment), *results.composition_in_words(assessment))
    report.end_paragraph()

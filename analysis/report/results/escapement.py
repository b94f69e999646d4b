"""The escapement, against its goal, the peak count and past years."""

from collections.abc import Iterable

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.estimates.escapement import harvest, summary
from analysis.exhibits.estimates.escapement_text import (
    describe_goal_assured,
    known_range,
    spanned_bounds_clause,
)
from analysis.exhibits.field import fieldwork
from analysis.formatting import chance, decimal, fish, fish_interval, percent, with_se
from analysis.report import cautions
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.season.cautions import Caution
from analysis.years.exhibits.escapement import (
    escapement_chart,
    expansion_in_words,
    expansion_table,
    shortfalls_in_words,
)
from analysis.years.exhibits.report import experiments, peak_counts, peaks_by_stream


def describe_escapement(assessment: Assessment, cited: str = "") -> list[str]:
    """Return the sentences that give the escapement, and set it against its goals."""
    escapement, stock = assessment.escapement, assessment.stock()
    if escapement["estimate"] is None:
        return [f"The escapement of {stock} could not be estimated{cited}."]
    harvested = ""
    if escapement["harvest"]:
        harvested = f", after a harvest of {fish(escapement['harvest'])} above the marking site"
    figure = (
        f"{with_se(escapement)}{harvested}, with a 95% interval of "
        f"{fish_interval(escapement['ci'])}{cited}"
    )
    if escapement["reliable"]:
        sentences = [f"The escapement of {stock} is estimated at {figure}."]
    else:  # the warning comes first, since a reader may stop at the number
        sentences = [
            f"The estimate of the escapement of {stock} is unreliable, and is not compared with a "
            f"goal. It is {figure}."
        ]
    if (goal := escapement["goal"]) and (share := escapement["chance_of_goal"]) is not None:
        sentences += [
            f"That is {escapement['status']} the goal of {fish_interval(goal)}"
            f"{spanned_bounds_clause(escapement['bounds_spanned'])}.",
            f"The escapement was at least {fish(goal[0])} in {chance(share)} of "
            f"{assessment.draws}.",
        ]
    if escapement["inriver_status"]:
        sentences.append(_against_inriver_goal(assessment))
    return sentences


def _against_inriver_goal(assessment: Assessment) -> str:
    escapement, size = assessment.escapement, assessment.goal_class
    goal, spanned = escapement["inriver_goal"], escapement["inriver_bounds_spanned"]
    return (
        f"The inriver run of {fish(size['estimate'])} {assessment.unit} is "
        f"{escapement['inriver_status']} its goal of {fish_interval(goal)}"
        f"{spanned_bounds_clause(spanned)}."
    )


def describe_known_range(assessment: Assessment, *, stated: Iterable[Caution]) -> list[str]:
    """Return sentences on an unreliable escapement's range, unless a `stated` caution gave it."""
    escapement = assessment.escapement
    known = known_range(escapement, assessment.unit, over=assessment.over)
    if not (known and escapement["range"]):
        return []
    low, high = escapement["range"]
    limits = (each.context.get("at_least") for each in stated if not each.context.get("proviso"))
    if high is None and round(low or 0) in limits:
        return [describe_goal_assured(escapement)]
    return [f"The data show only that there were {known}.", describe_goal_assured(escapement)]


def describe_expansion(assessment: Assessment, cited: str = "") -> str:
    escapement = assessment.escapement
    if escapement["peak_count"] is None:
        return ""
    text = f"The peak count was {fish(escapement['peak_count'])}"
    if not (factor := escapement["expansion_factor"]):
        return f"{text}{cited}."
    return (
        f"{text}, or {percent(1 / factor)} of the escapement, which gives an expansion factor of "
        f"{decimal(factor)} (SE = {decimal(escapement['expansion_factor_se'])}){cited}."
    )


def write(report: Report, evidence: Evidence) -> None:
    assessment, years = evidence.assessment, evidence.years
    report.subheading("Escapement")
    table = summary(assessment)
    cited = report.cite(table, harvest(assessment, evidence.listing))
    # The doubts about the inriver estimate were given with it, just above.
    stated = assessment.cautions.of_class(assessment.goal_name)
    unstated = [each for each in assessment.escapement_cautions if each not in stated]
    report.write(*describe_escapement(assessment, cited))
    report.write(*cautions.render_with_tables(report, evidence, unstated))
    report.write(*describe_known_range(assessment, stated=unstated))
    if stated and assessment.goal_class["estimate"] is not None:
        report.write("The cautions on the inriver estimate apply here too.")
    report.end_paragraph()
    if assessment.escapement["peak_count"] is not None:
        cited = report.cite(table, fieldwork.peak_surveys(assessment))
        report.write(describe_expansion(assessment, cited))
    elif cited := report.cite(fieldwork.peak_surveys(assessment)):
        report.write(f"Not every stream was counted, so there is no peak count{cited}.")
    if years.factor:
        cited = report.cite(expansion_table(years))
        report.write(expansion_in_words(years, cited))
    report.end_paragraph()


def write_past_years(report: Report, evidence: Evidence) -> None:
    years = evidence.years
    if not (chart := escapement_chart(years)):
        return
    report.subheading("Comparison with past years")
    report.write(
        f"The record of escapements begins in {years.all[0].year}"
        f"{report.cite(chart, appendices=(chart.table,))}.",
        shortfalls_in_words(years, fell_short="fell short of the goal"),
    )
    if len((by_year := experiments(years)).rows) > 1:
        report.write(f"Each year's experiment is set beside this one{report.cite(by_year)}.")
    streams = peaks_by_stream(years)
    if cited := report.cite(peak_counts(years), streams and streams.table, streams):
        report.write(f"Peak counts give an index of the same years{cited}.")
    report.end_paragraph()

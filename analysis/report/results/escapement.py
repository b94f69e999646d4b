"""The escapement, against its goal and beside earlier years."""

from analysis.exhibits import fieldwork
from analysis.exhibits.assessment import Assessment
from analysis.exhibits.escapement import summary
from analysis.exhibits.known import goal_assured, known_so_far
from analysis.formatting import chance, decimal, fish, fish_interval, percent, with_se
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.years import exhibits, report_exhibits


def escapement_in_words(assessment: Assessment, cited: str = "") -> list[str]:
    escapement, stock = assessment.escapement, assessment.stock()
    known = known_so_far(escapement, assessment.unit, over=assessment.result["stage"]["over"])
    limits = []
    if known:
        limits = [f"The data show only that there were {known[0].lower()}{known[1:]}."]
        limits.append(goal_assured(escapement))
    if escapement["estimate"] is None:
        none = f"The escapement of {stock} could not be estimated{cited}."
        return [none, *escapement["doubts"], *limits]
    harvest = ""
    if escapement["harvest"]:
        harvest = f", after a harvest of {fish(escapement['harvest'])} above the marking site"
    sentences = [
        f"The escapement of {stock} is estimated at {with_se(escapement)}{harvest}, with a 95% "
        f"interval of {fish_interval(escapement['ci'])}{cited}."
    ]
    if not assessment.estimator.pooled:
        sentences.append(f"This is {assessment.estimator.phrase}.")
    if not escapement["reliable"]:
        sentences.append("That estimate is unreliable, and is not held against a goal.")
        return [*sentences, *escapement["doubts"], *limits]
    if (goal := escapement["goal"]) and escapement["chance_of_goal"] is not None:
        sentences.append(
            f"That is {escapement['status']} the goal of {fish_interval(goal)}, and "
            f"{chance(escapement['chance_of_goal'])} of {assessment.draws} reach its lower bound."
        )
    if escapement["inriver_status"]:
        sentences.append(
            f"The inriver run is {escapement['inriver_status']} its goal of "
            f"{fish_interval(escapement['inriver_goal'])}."
        )
    return [*sentences, *escapement["doubts"]]


def expansion_in_words(assessment: Assessment, cited: str = "") -> str:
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
    # The doubts about the inriver estimate were given with it, just above.
    told = assessment.goal_class["cautions"]
    of_rows = any(each not in told for each in assessment.escapement["doubts"])
    cited = report.cite(table, evidence.doubtful_records if of_rows else None)
    said = escapement_in_words(assessment, cited)
    report.write(*(each for each in said if each not in told))
    report.paragraph("The cautions on the inriver estimate apply here too." if told else "")
    if assessment.escapement["peak_count"] is not None:
        cited = report.cite(table, fieldwork.peak_surveys(assessment))
        report.write(expansion_in_words(assessment, cited))
    elif cited := report.cite(fieldwork.peak_surveys(assessment)):
        report.write(f"Not every stream was counted, so there is no peak count{cited}.")
    if years.factor:
        cited = report.cite(exhibits.expansion_table(years))
        report.write(f"{exhibits.expansion_in_words(years)[:-1]}{cited}.")
    report.end_paragraph()
    if not (chart := exhibits.escapement_chart(years)):
        return
    report.subheading("Comparison with past years")
    report.write(
        f"The record of escapements begins in {years.all[0].year}"
        f"{report.cite(chart, appendices=(chart.table,))}.",
        exhibits.shortfalls_in_words(years).replace("fell short", "fell short of the goal"),
    )
    if len((experiments := report_exhibits.experiments(years)).rows) > 1:
        report.write(f"Each year's experiment is set beside this one{report.cite(experiments)}.")
    streams = report_exhibits.peaks_by_stream(years)
    if cited := report.cite(report_exhibits.peak_counts(years), streams and streams.table, streams):
        report.write(f"Peak counts give an index of the same years{cited}.")
    report.end_paragraph()

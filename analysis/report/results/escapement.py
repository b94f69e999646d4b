"""The escapement, against its goal and the peak count."""

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.estimates.escapement import harvest, summary
from analysis.exhibits.estimates.known import (
    but_it_spans,
    goal_assured,
    known_so_far,
    range_in_words,
)
from analysis.exhibits.field import fieldwork
from analysis.formatting import chance, decimal, fish, fish_interval, percent, with_se
from analysis.report import cautions as doubts
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.season.rules import bounds_spanned
from analysis.years.exhibits import escapement as exhibits


def escapement_in_words(assessment: Assessment, doubted: list[str], cited: str = "") -> list[str]:
    """`doubted` are the doubts to give with it, as they are to be printed."""
    escapement, stock = assessment.escapement, assessment.stock()
    if escapement["estimate"] is None:
        none = f"The escapement of {stock} could not be estimated{cited}."
        return [none, *doubted, *_what_is_known(assessment, doubted)]
    harvested = ""
    if escapement["harvest"]:
        harvested = f", after a harvest of {fish(escapement['harvest'])} above the marking site"
    figure = (
        f"{with_se(escapement)}{harvested}, with a 95% interval of "
        f"{fish_interval(escapement['ci'])}{cited}"
    )
    if escapement["reliable"]:
        sentences = [f"The escapement of {stock} is estimated at {figure}."]
    else:  # said first, since a reader may stop at the number
        sentences = [
            f"The estimate of the escapement of {stock} is unreliable, and is not compared with a "
            f"goal. It is {figure}."
        ]
    if (goal := escapement["goal"]) and (share := escapement["chance_of_goal"]) is not None:
        sentences += [
            f"That is {escapement['status']} the goal of {fish_interval(goal)}"
            f"{but_it_spans(escapement['bounds_spanned'])}.",
            f"The escapement was at least {fish(goal[0])} in {chance(share)} of "
            f"{assessment.draws}.",
        ]
    if escapement["inriver_status"]:
        sentences.append(_against_inriver_goal(assessment))
    return [*sentences, *doubted, *_what_is_known(assessment, doubted)]


def _against_inriver_goal(assessment: Assessment) -> str:
    escapement, size = assessment.escapement, assessment.goal_class
    goal, interval = escapement["inriver_goal"], size["ci"]
    assert goal
    assert interval
    spanned = bounds_spanned(interval, goal)
    return (
        f"The inriver run of {fish(size['estimate'])} {assessment.unit} is "
        f"{escapement['inriver_status']} its goal of {fish_interval(goal)}{but_it_spans(spanned)}."
    )


def _what_is_known(assessment: Assessment, doubted: list[str]) -> list[str]:
    escapement = assessment.escapement
    known = known_so_far(escapement, assessment.unit, over=assessment.result["stage"]["over"])
    if not (known and escapement["range"]):
        return []
    if any(f"{range_in_words(escapement['range'])} fish." in each for each in doubted):
        return [goal_assured(escapement)]
    only = f"The data show only that there were {known[0].lower()}{known[1:]}."
    return [only, goal_assured(escapement)]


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
    cited = report.cite(table, harvest(assessment, evidence.listing))
    # The doubts about the inriver estimate were given with it, just above.
    told = assessment.goal_class["cautions"]
    untold = [each for each in assessment.escapement["doubts"] if each not in told]
    doubted = doubts.with_tables(report, evidence, untold)
    report.write(*escapement_in_words(assessment, doubted, cited))
    if told and assessment.goal_class["estimate"] is not None:
        report.write("The cautions on the inriver estimate apply here too.")
    report.end_paragraph()
    if assessment.escapement["peak_count"] is not None:
        cited = report.cite(table, fieldwork.peak_surveys(assessment))
        report.write(expansion_in_words(assessment, cited))
    elif cited := report.cite(fieldwork.peak_surveys(assessment)):
        report.write(f"Not every stream was counted, so there is no peak count{cited}.")
    if years.factor:
        cited = report.cite(exhibits.expansion_table(years))
        report.write(f"{exhibits.expansion_in_words(years)[:-1]}{cited}.")
    report.end_paragraph()

"""The escapement, against its goal and the peak count."""

from collections.abc import Iterable

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.estimates.escapement import harvest, summary
from analysis.exhibits.estimates.escapement_text import (
    but_it_spans,
    goal_assured,
    known_so_far,
)
from analysis.exhibits.field import fieldwork
from analysis.formatting import chance, decimal, fish, fish_interval, percent, with_se
from analysis.report import cautions
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.season.cautions import Caution
from analysis.years.exhibits import escapement as exhibits


def escapement_in_words(assessment: Assessment, cited: str = "") -> list[str]:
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
    return sentences


def _against_inriver_goal(assessment: Assessment) -> str:
    escapement, size = assessment.escapement, assessment.goal_class
    goal, spanned = escapement["inriver_goal"], escapement["inriver_bounds_spanned"]
    return (
        f"The inriver run of {fish(size['estimate'])} {assessment.unit} is "
        f"{escapement['inriver_status']} its goal of {fish_interval(goal)}{but_it_spans(spanned)}."
    )


def what_is_known(assessment: Assessment, *, told: Iterable[Caution]) -> list[str]:
    """Return the range of an unreliable escapement, unless a caution just `told` has given it."""
    escapement = assessment.escapement
    known = known_so_far(escapement, assessment.unit, over=assessment.over)
    if not (known and escapement["range"]):
        return []
    low, high = escapement["range"]
    limits = (each.context.get("at_least") for each in told if not each.context.get("proviso"))
    if high is None and round(low or 0) in limits:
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
    told = assessment.cautions.of_class(assessment.goal_name)
    untold = [each for each in assessment.escapement_cautions if each not in told]
    report.write(*escapement_in_words(assessment, cited))
    report.write(*cautions.state_with_tables(report, evidence, untold))
    report.write(*what_is_known(assessment, told=untold))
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
        report.write(exhibits.expansion_in_words(years, cited))
    report.end_paragraph()

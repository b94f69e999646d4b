"""The abundance of each size class, and of them all."""

from collections.abc import Collection

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.estimates import abundance, catch_chances
from analysis.exhibits.methods import DESCRIPTIONS
from analysis.formatting import (
    class_adjective,
    fish,
    fish_interval,
    listed,
    percent,
    sentence,
    with_se,
)
from analysis.report import cautions
from analysis.report.decisions import reason
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.season import ESTIMATORS
from analysis.years.exhibits.report import catch_rates
from fieldforms.protocol import Decision


def write(report: Report, evidence: Evidence) -> None:
    assessment, total = evidence.assessment, evidence.assessment.result["total"]
    report.subheading("Abundance")
    by_class = abundance.by_class(assessment)
    for name in assessment.goal_class_first():
        _write_class(report, evidence, name, by_class)
        if name == assessment.goal_name:
            report.write(reason(assessment, "estimator"))
        report.write(_reason_for_splits(assessment, name))
        report.end_paragraph()
    if total["estimate"] is None:
        report.paragraph(f"No abundance could be estimated{report.cite(by_class)}.")
    elif len(total["classes"]) > 1:
        names = listed(map(class_adjective, total["classes"]))
        report.paragraph(
            f"Together, an estimated {fish(total['estimate'])} {names} "
            f"{assessment.species} entered the river (SE = {fish(total['se'])})"
            f"{report.cite(by_class)}."
        )
    if assessment.joint:
        curves = catch_chances.against_length(assessment)
        if cited := report.cite(catch_chances.strata_table(assessment), *curves):
            report.paragraph(f"The model gives each event's chance of catching a fish{cited}.")
    if chart := catch_rates(evidence.years, assessment.season.year):
        report.paragraph(
            "The catch rate of the surveys was set against that of past years"
            f"{report.cite(chart.table, chart)}."
        )


def _write_class(report: Report, evidence: Evidence, name: str, by_class: Table) -> None:
    assessment = evidence.assessment
    size, these = assessment.classes[name], assessment.fish_of(name)
    # A doubt about the whole season is stated only once, with the goal's class.
    own = assessment.cautions.of_class(name)
    stated = (
        [] if name == assessment.goal_name else assessment.cautions.of_class(assessment.goal_name)
    )
    unstated = [each for each in own if each not in stated]
    if size["estimate"] is None:
        report.write(f"The abundance of {these} could not be estimated{report.cite(by_class)}.")
        report.write(*cautions.render_with_tables(report, evidence, unstated))
        return
    estimator = ESTIMATORS[size["method"]]
    cited = report.cite(by_class, abundance.by_stratum(assessment, name))
    report.write(
        f"The inriver abundance of {these} is estimated at {with_se(size)}, with a 95% interval "
        f"of {fish_interval(size['ci'])}{cited}.",
        DESCRIPTIONS[estimator.name].basis(size, name),
    )
    if estimator.choosable:
        report.write(_choice(assessment, name))
    if estimator.bootstrapped:
        spread = abundance.histogram(assessment, name) if name == assessment.goal_name else None
        cited = report.cite(spread)
        report.write(f"The bootstrap puts its bias at {percent(size['bias'])}{cited}.")
    others = abundance.estimators(assessment, name)
    if estimator.choosable and len(others.rows) > 1:
        report.write(f"Other estimators are given for comparison{report.cite(others)}.")
    if not size["reliable"] and own.most_severe in stated:
        report.write(f"It is unreliable, for the reason given for {assessment.fish_of()}.")
    report.write(*cautions.render_with_tables(report, evidence, unstated))


def _reason_for_splits(assessment: Assessment, name: str) -> str:
    """Return the leader's reason for each split, if this is the first class that it concerns."""
    decisions = assessment.protocol.decisions
    concerned: dict[Decision, Collection[str]] = {
        "length_breaks": decisions.length_breaks,
        "stratify_by_sex": decisions.stratify_by_sex,
    }
    first = [
        decision
        for decision, names in concerned.items()
        if next((n for n in assessment.goal_class_first() if n in names), None) == name
    ]
    return reason(assessment, *first)


def _choice(assessment: Assessment, name: str) -> str:
    """Return a sentence on how far the tests support the estimator that was used.

    The usual rule falls back on pooling, even where the tests do not support it.
    """
    size = assessment.classes[name]
    used, recommended = (ESTIMATORS[size["method"]], ESTIMATORS[size["recommended_method"]])
    if used is not recommended:
        return overruled(assessment, name)
    if size["too_few_to_test"]:
        return f"With so few recaptures, {used.phrase} was used."
    if size["in_doubt"]:
        return f"{sentence(used.phrase)} was used, though the tests put an assumption in doubt."
    if "untested" in _standings(assessment, name):
        return f"{sentence(used.phrase)} was used, though not every assumption could be tested."
    return f"The tests supported {used.phrase}."


def _standings(assessment: Assessment, name: str) -> list[str]:
    """Return the standings of the assumptions that the choice of estimator rests on."""
    return [assessment.standings(name)[topic] for topic in ("length", "sex", "mixing")]


def overruled(assessment: Assessment, name: str) -> str:
    """Return a sentence that names the recommended estimator, if another was used."""
    size = assessment.classes[name]
    if size["estimate"] is None or size["method"] == size["recommended_method"]:
        return ""
    used, recommended = ESTIMATORS[size["method"]], ESTIMATORS[size["recommended_method"]]
    by_default = recommended.pooled and "doubtful" in _standings(assessment, name)
    pointed = "The usual rule would have given" if by_default else "The tests pointed to"
    return f"{pointed} {recommended.phrase}, but {used.phrase} was used."

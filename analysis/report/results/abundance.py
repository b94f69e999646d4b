"""The assumptions as they were found, and the abundance of each class."""

from analysis.exhibits import abundance, assumptions, catch_chances
from analysis.formatting import fish, listed
from analysis.report.assumptions import findings
from analysis.report.decisions import reason
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.report.results.findings import estimate_class, write_tests
from analysis.years.report_exhibits import catch_rates


def write(report: Report, evidence: Evidence) -> None:
    assessment, total = evidence.assessment, evidence.assessment.result["total"]
    if standing := findings(evidence):
        report.subheading("Tests of the assumptions")
        tested = [n for n in assessment.largest_first() if assessment.classes[n]["recaptured"]]
        tests = assumptions.tests(assessment, tested)
        cited = report.cite(standing)
        report.paragraph(f"Each assumption was examined as far as the data allow{cited}.")
        for name in assessment.largest_first():
            write_tests(report, assessment, name, tests)

    report.subheading("Abundance")
    by_class = abundance.by_class(assessment)
    for name in assessment.largest_first():
        estimate_class(report, evidence, name, by_class)
        if name == assessment.goal_name:
            report.write(reason(assessment, "estimator", "length_breaks", "stratify_by_sex"))
        report.end_paragraph()
    if total["estimate"] is None:
        report.paragraph(f"No abundance could be estimated{report.cite(by_class)}.")
    elif len(total["classes"]) > 1:
        report.paragraph(
            f"Together, an estimated {fish(total['estimate'])} {listed(total['classes'])} "
            f"{assessment.species} entered the river (SE = {fish(total['se'])})"
            f"{report.cite(by_class)}."
        )
    if "composition" in assessment.estimator.remedies:
        curves = catch_chances.against_length(assessment)
        if cited := report.cite(*curves, catch_chances.strata_table(assessment)):
            report.paragraph(f"The model gives each event's chance of catching a fish{cited}.")
    if chart := catch_rates(evidence.years, assessment.season.year):
        report.paragraph(
            "The catch rate of the surveys was set against that of past years"
            f"{report.cite(chart.table, chart)}."
        )

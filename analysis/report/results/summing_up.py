"""Whether the objectives were met, and the cautions that belong to no one estimate."""

from analysis.exhibits.biology.composition import shaky_classes
from analysis.exhibits.estimates import objectives
from analysis.formatting import listed
from analysis.report import cautions as doubts
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.season.rules import left_out_cautions


def write_objectives(report: Report, evidence: Evidence) -> None:
    assessment = evidence.assessment
    aims, cited = objectives.aims(assessment), report.cite(objectives.objectives(assessment))
    report.subheading("Objectives met")
    if all(each.met for each in aims):
        doubted = (
            assessment.escapement["doubts"] or assessment.in_doubt() or shaky_classes(assessment)
        )
        proviso = ", subject to the doubts given above" if doubted else ""
        report.paragraph(f"The study met every objective{proviso}{cited}.")
        return
    met, missed, partly = (
        [f"to {each.aim}" for each in aims if each.met is wanted] for wanted in (True, False, None)
    )
    over = assessment.result["stage"]["over"]
    did, unmet = ("met", "did not meet") if over else ("has so far met", "has not yet met")
    report.write(f"The study {did} {'some' if met else 'none'} of its objectives in full{cited}.")
    for outcome, these in (unmet, missed), (f"{did} only in part", partly):
        if these:
            report.write(f"It {outcome} its aim{'s' if len(these) > 1 else ''} {listed(these)}.")
    report.end_paragraph()


def write_cautions(report: Report, evidence: Evidence) -> None:
    assessment = evidence.assessment
    told = assessment.escapement["doubts"] + left_out_cautions(assessment.result["left_out"])
    if cautions := [each for each in assessment.result["cautions"] if each not in told]:
        report.subheading("Cautions")
        report.paragraph("These limits of the data should be borne in mind:")
        for caution in doubts.with_tables(report, evidence, doubts.merged(cautions)):
            report.item(caution)
        report.end_paragraph()

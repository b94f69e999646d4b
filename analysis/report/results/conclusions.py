"""The closing results: the objectives met, and the cautions that belong to no one estimate."""

from analysis.exhibits.estimates import objectives
from analysis.formatting import listed
from analysis.report import cautions
from analysis.report.document import Report
from analysis.report.evidence import Evidence


def write_objectives(report: Report, evidence: Evidence) -> None:
    assessment = evidence.assessment
    aims = objectives.describe_objectives(assessment)
    cited = report.cite(objectives.objectives_table(assessment))
    report.subheading("Objectives met")
    if all(each.met == "yes" for each in aims):
        doubted = any(each["with_doubts"] for each in assessment.result["objectives"])
        proviso = ", subject to the doubts given above" if doubted else ""
        report.paragraph(f"The study met every objective{proviso}{cited}.")
        return
    met, missed, partly = (
        [f"to {each.aim}" for each in aims if each.met == met] for met in ("yes", "no", "in part")
    )
    over = assessment.over
    did, unmet = ("met", "did not meet") if over else ("has so far met", "has not yet met")
    report.write(f"The study {did} {'some' if met else 'none'} of its objectives in full{cited}.")
    for outcome, these in (unmet, missed), (f"{did} only in part", partly):
        if these:
            report.write(f"It {outcome} its aim{'s' if len(these) > 1 else ''} {listed(these)}.")
    report.end_paragraph()


def write_cautions(report: Report, evidence: Evidence) -> None:
    assessment = evidence.assessment
    # These were given with the escapement, and with the events.
    stated = "escapement", "left_out"
    if unstated := [
        each for each in assessment.cautions.of_class(None) if each.kind.topic not in stated
    ]:
        report.subheading("Cautions")
        report.paragraph("These limits of the data should be borne in mind:")
        for caution in cautions.render_with_tables(
            report, evidence, cautions.merge_traits(unstated)
        ):
            report.item(caution)
        report.end_paragraph()

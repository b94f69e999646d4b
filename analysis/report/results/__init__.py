"""The results. A paragraph cites the tables that hold its numbers."""

from analysis.exhibits import escapement as outcome
from analysis.formatting import listed
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.report.results import abundance, composition, escapement, events, timing, wire_tags
from analysis.season.rules import left_out_cautions


def write(report: Report, evidence: Evidence) -> None:
    report.heading("Results")
    events.write_marking(report, evidence)
    events.write_recovery(report, evidence)
    abundance.write(report, evidence)
    escapement.write(report, evidence)
    composition.write(report, evidence)
    timing.write(report, evidence)
    wire_tags.write(report, evidence)
    _write_objectives(report, evidence)
    _write_cautions(report, evidence)


def _write_objectives(report: Report, evidence: Evidence) -> None:
    assessment = evidence.assessment
    aims, cited = outcome.aims(assessment), report.cite(outcome.objectives(assessment))
    report.subheading("Objectives met")
    if all(met for _, _, met in aims):
        proviso = ", subject to the doubts given above" if assessment.escapement["doubts"] else ""
        report.paragraph(f"The study met every objective{proviso}{cited}.")
        return
    met, missed, partly = (
        listed(f"to {aim}" for aim, _, found in aims if found is wanted)
        for wanted in (True, False, None)
    )
    over = assessment.result["stage"]["over"]
    did, unmet = ("met", "did not meet") if over else ("has so far met", "has not yet met")
    report.paragraph(
        f"The study {did} {'some' if met else 'none'} of its objectives in full{cited}.",
        missed and f"It {unmet} its aim {missed}.",
        partly and f"It {did} only in part its aim {partly}.",
    )


def _write_cautions(report: Report, evidence: Evidence) -> None:
    """Those of the whole season. A class's are given with its estimate."""
    assessment = evidence.assessment
    told = assessment.escapement["doubts"] + left_out_cautions(assessment.result["left_out"])
    if cautions := [each for each in assessment.result["cautions"] if each not in told]:
        report.subheading("Cautions")
        cited = report.cite(evidence.doubtful_records)
        report.paragraph(f"These limits of the data should be borne in mind{cited}:")
        for caution in cautions:
            report.item(caution)

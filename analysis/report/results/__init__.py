"""The results. A paragraph cites the tables that hold its numbers."""

from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.report.results import (
    abundance,
    composition,
    conclusions,
    escapement,
    events,
    selectivity,
    timing,
    wire_tags,
)


def write(report: Report, evidence: Evidence) -> None:
    report.heading("Results")
    events.write_marking(report, evidence)
    events.write_recovery(report, evidence)
    selectivity.write(report, evidence)
    abundance.write(report, evidence)
    escapement.write(report, evidence)
    escapement.write_past_years(report, evidence)
    composition.write(report, evidence)
    timing.write(report, evidence)
    wire_tags.write(report, evidence)
    conclusions.write_objectives(report, evidence)
    conclusions.write_cautions(report, evidence)

"""The escapement beside those of earlier years."""

from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.years.exhibits import escapement as exhibits
from analysis.years.exhibits import report as report_exhibits


def write(report: Report, evidence: Evidence) -> None:
    years = evidence.years
    if not (chart := exhibits.escapement_chart(years)):
        return
    report.subheading("Comparison with past years")
    report.write(
        f"The record of escapements begins in {years.all[0].year}"
        f"{report.cite(chart, appendices=(chart.table,))}.",
        exhibits.shortfalls_in_words(years, fell_short="fell short of the goal"),
    )
    if len((experiments := report_exhibits.experiments(years)).rows) > 1:
        report.write(f"Each year's experiment is set beside this one{report.cite(experiments)}.")
    streams = report_exhibits.peaks_by_stream(years)
    if cited := report.cite(report_exhibits.peak_counts(years), streams and streams.table, streams):
        report.write(f"Peak counts give an index of the same years{cited}.")
    report.end_paragraph()

"""Adipose clips, and the coded wire tags that they signal."""

from analysis.exhibits.biology import wire_tags
from analysis.formatting import counted
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.years.exhibits import broods


def write(report: Report, evidence: Evidence) -> None:
    assessment, listing, years = evidence.assessment, evidence.listing, evidence.years
    tagged, codes = assessment.result["cwt"], wire_tags.by_tag_code(listing)
    if not (tagged or codes):
        return
    report.subheading("Coded wire tags")
    if tagged:
        clipped = sum(brood["clipped"] for brood in tagged)
        examined = sum(brood["examined"] for brood in tagged)
        earlier = " in this and earlier return years" if assessment.protocol.cwt_history else ""
        report.write(
            f"Of {examined:,} aged fish examined{earlier}, {clipped:,} had an adipose clip"
            f"{report.cite(wire_tags.fractions(assessment))}."
        )
        if clipped and not any(brood["checked"] for brood in tagged):
            report.write("None of those was checked for a wire, so there is no marked fraction.")
    if codes:
        report.write(
            f"The tag laboratory reported on {counted(len(listing.heads), 'head')}, and read a "
            f"code from {len(wire_tags.decoded(listing)):,}{report.cite(codes)}."
        )
        if len(wire_tags.decoded(listing)) > sum(b["tags_decoded"] for b in tagged) > 0:
            report.write(
                "The marked fractions use fewer, since they take only fish aged from scales, and "
                "count a recaptured fish as it was in event 1."
            )
    if sum(bool(broods.cwt_counts(years, year)) for year in years.all) > 1:
        cited = report.cite(broods.cwt_table(years))
        report.write(f"Each brood is also summed over its return years{cited}.")
    report.end_paragraph()

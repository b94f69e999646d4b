"""The leader's reasons, each beside the decision that it is for."""

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.estimates.decisions import history
from analysis.formatting import listed, quoted
from analysis.report.document import Report
from fieldforms.protocol import Decision, Decisions

SUBJECTS: dict[Decision, str] = {
    "estimator": "the estimator",
    "composition_from": "the sample for age and sex",
    "length_breaks": "the strata of length",
    "stratify_by_sex": "the strata of sex",
    "length_shift_mm": "the correction of lengths",
    "strata": "the marking and recovery strata",
    "size_classes": "the size classes",
}
ALWAYS_IN_FORCE: tuple[Decision, ...] = ("strata", "size_classes")


def reason(assessment: Assessment, *names: Decision) -> str:
    """Return sentences that quote the leader's reasons for the named decisions.

    The general reason is quoted beside a decision only if it can apply to no other.
    """
    decisions = assessment.protocol.decisions
    subjects: dict[str, list[str]] = {}
    for name in names:
        if name in (*decisions.in_force, *ALWAYS_IN_FORCE):
            general = decisions.reason.strip() if _unexplained(decisions) == [name] else ""
            if given := decisions.own_reason(name) or general:
                subjects.setdefault(given, []).append(SUBJECTS[name])
    return " ".join(
        f"The project leader's reason for the choice of {listed(chosen)} was: {quoted(given)}"
        for given, chosen in subjects.items()
    )


def write_record(report: Report, assessment: Assessment) -> None:
    """Write any general reason that belongs to no single decision, and the record of changes."""
    decisions, changes = assessment.protocol.decisions, history(assessment.season)
    unexplained = _unexplained(decisions)
    general = decisions.reason.strip() if len(unexplained) != 1 else ""
    if not (general or changes):
        return
    report.subheading("Decisions")
    if general and unexplained:
        chosen = listed(SUBJECTS[name] for name in unexplained)
        report.write(f"The project leader chose {chosen}, and gave one reason: {quoted(general)}")
    elif general:
        report.write(f"The project leader noted: {quoted(general)}")
    if changes:
        cited = report.cite(appendices=(changes,))
        report.write(f"Each change to the analysis is on record, with its reason{cited}.")
    report.end_paragraph()


def _unexplained(decisions: Decisions) -> list[Decision]:
    """Return the decisions in force that have no reason of their own."""
    return [name for name in decisions.in_force if not decisions.own_reason(name)]

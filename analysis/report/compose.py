"""The parts of the report, in the order of a Fishery Data Series report."""

from zoneinfo import ZoneInfo

from django.utils import timezone

from analysis.exhibits.drawing.table import Table
from analysis.exhibits.estimates import objectives
from analysis.exhibits.field import tag_lists
from analysis.formatting import counted, day, fish
from analysis.models import Estimate
from analysis.report import assumptions, decisions, methods, results
from analysis.report.abstract import write_abstract
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from fieldforms.models import FORMS


def compose(estimate: Estimate) -> Report:
    """Compose the report of a stored estimate, which must have a result. Run no bootstrap."""
    season, evidence = estimate.season, Evidence.of(estimate)
    computed = timezone.localtime(estimate.computed_at, ZoneInfo(season.protocol.timezone))
    provenance = (
        f"Computed on {day(computed, '%B %Y')} by Escapement {estimate.version}, from revision "
        f"{estimate.revision:,} of the season {season.slug}, with NumPy "
        f"{evidence.assessment.result['numpy_version']}."
    )
    report = Report(
        title=f"{season.project}: escapement in {season.year}",
        status=_status(evidence),
        provenance=[text for text in (season.protocol.about, provenance) if text],
    )
    write_abstract(report, evidence)
    if evidence.first or evidence.second:
        _write_introduction(report, evidence)
        report.heading("Methods")
        methods.write_sampling(report, evidence)
        methods.write_abundance(report, evidence.assessment)
        assumptions.write_methods(report, evidence.assessment)
        methods.write_composition(report, evidence.assessment)
        methods.write_expansion(report, evidence)
        results.write(report, evidence)
        decisions.write_record(report, evidence.assessment)
        _write_closing(report, evidence)

    report.place_references()
    report.place_appendices()
    return report


def _status(evidence: Evidence) -> str:
    """Return why the report is preliminary, or an empty string if it is final."""
    if evidence.changed:
        return (
            "The season has changed since these figures were computed. The tables by site, day "
            "and tag are left out until they are computed again."
        )
    if evidence.assessment.season.locked:
        return ""
    return "The season is not locked, and its figures may change."


def _write_introduction(report: Report, evidence: Evidence) -> None:
    assessment = evidence.assessment
    report.heading("Introduction")
    report.prompt(
        "the stock and the fisheries that take it, how it is managed, and what earlier studies "
        "found."
    )
    report.subheading("Objectives")
    report.paragraph(f"The objectives of the study in {assessment.season.year} were to:")
    *most, last = (each.aim for each in objectives.describe_objectives(assessment))
    for aim in most:
        report.item(f"{aim};")
    report.item(f"{last}.")
    report.heading("Study area")
    report.prompt(
        "the drainage, where the fish spawn, and any barriers, with a map of the marking and "
        "sampling sites."
    )


def _write_closing(report: Report, evidence: Evidence) -> None:
    report.heading("Discussion")
    report.prompt(
        "what these results mean for the stock, how far the assumptions can be trusted on this "
        "river, and what should change next year."
    )
    report.heading("Acknowledgments")
    report.prompt("the crews, the laboratories, the reviewers and the funding.")
    files = Table("Data files behind this report", ["File", "Form", "Rows"], labels=2)
    for table, form in FORMS.items():
        if rows := evidence.rows.get(table):
            files.add(f"{table}.csv", form.title, fish(rows))
    files.notes.append("The archive also has the protocol, season.toml, and estimate.json.")
    if files:
        report.heading("Data")
        cited = report.cite(appendices=(files,))
        report.write(f"Every record behind this report is in the season's archive{cited}.")
        if flags := evidence.open_flags:
            report.write(
                f"Automatic checks of the records raised {counted(flags, 'flag')} that had not "
                "been resolved when this report was made. Flagged records were used like any "
                "others, except where the results say otherwise."
            )
        if cited := report.cite(appendices=(tag_lists.captures(evidence.listing),)):
            report.write(f"The fish of event 1 are also listed here, tag by tag{cited}.")
        report.end_paragraph()

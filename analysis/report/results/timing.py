"""When the run passed the marking site."""

from analysis.exhibits import catch, fieldwork
from analysis.formatting import day
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.years import report_exhibits


def write(report: Report, evidence: Evidence) -> None:
    assessment = evidence.assessment
    dates = assessment.result["run_timing"]["marking_dates"]
    if not (everyone := next((each for each in dates if each["site"] is None), None)):
        return
    report.subheading("Run timing")
    cited = report.cite(fieldwork.marking_dates(assessment), catch.cumulative(assessment))
    report.write(f"The mean date of marking was {day(everyone['mean_date'], '%B')}{cited}.")
    sites = sorted((e for e in dates if e["site"] and e["n"] >= 5), key=lambda e: e["mean_date"])
    if sites and sites[0]["mean_date"] != sites[-1]["mean_date"]:
        early, late = sites[0], sites[-1]
        report.write(
            f"Among sites with five recaptures or more, the fish found at {early['site']} were "
            f"marked earliest ({day(early['mean_date'], '%B')}, on average) and those at "
            f"{late['site']} latest ({day(late['mean_date'], '%B')})."
        )
    if cited := report.cite(report_exhibits.marking_dates(evidence.years)):
        report.write(f"The dates of past years are given for comparison{cited}.")
    report.end_paragraph()

"""The results on run timing at the marking site."""

import datetime as dt
from collections import Counter

from analysis.exhibits.drawing.chart import Chart
from analysis.exhibits.field import catch, fieldwork
from analysis.formatting import day
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.years.exhibits.marking_pace import cumulative_marks
from analysis.years.exhibits.report import marking_dates
from analysis.years.timing import past_timing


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
    if cited := report.cite(marking_dates(evidence.years)):
        report.write(f"The dates of past years are given for comparison{cited}.")
    if cited := report.cite(_against_past_years(evidence)):
        report.write(f"The pace of marking is set against that of past years{cited}.")
    report.end_paragraph()


def _against_past_years(evidence: Evidence) -> Chart | None:
    assessment, caught = evidence.assessment, evidence.listing.first
    past = past_timing(assessment.season)
    scaled = past.marks or assessment.protocol.objectives.marks or assessment.over
    if not (past.years and scaled):
        return None
    days = caught.loc[caught["marked"] & (caught["size_class"] == assessment.goal_name), "day"]
    marks = Counter(dt.date.fromordinal(each).isoformat() for each in days.tolist())
    return cumulative_marks(assessment, marks, past)

"""Sentences on the progress of marking, and on where to survey next."""

import datetime as dt

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.field.fieldwork import Tributary, marks_until
from analysis.formatting import counted, day, decimal, fish, listed, percent
from analysis.years.timing import PastTiming


def marking_progress(assessment: Assessment, marks: dict[str, int], past: PastTiming) -> list[str]:
    """Return sentences that compare the marks released with the plan and with past years."""
    marked, plan = assessment.goal_class["marked"], assessment.protocol.objectives.marks
    sentences = []
    if plan:
        sentences.append(
            f"{marked:,} marks are out, {percent(marked / plan, 0)} of the {plan:,} planned."
        )
    if dates := list(marks_until(assessment, marks)):
        sentences.append(f"The latest mark went out on {day(dates[-1])}.")
        if past.years:
            share = past.share_by(dt.date.fromisoformat(dates[-1]).toordinal())
            usual = f"By then, {counted(len(past.years), 'past year')} had on average "
            usual += f"{percent(share, 0)} of the season's marks out"
            pace = f", which is {fish(share * plan)} of this plan" if plan else ""
            sentences.append(f"{usual}{pace}.")
    return sentences


def survey_advice(assessment: Assessment, sites: list[Tributary]) -> list[str]:
    """Return sentences on which tributaries are overdue for a survey, and which yield most."""
    surveyed = [site for site in sites if site.surveyed]
    sentences = []
    if never := [site.name for site in sites if not site.surveyed]:
        sentences.append(f"Not yet surveyed: {listed(never)}.")
    if len(surveyed) > 1:
        last = [site.surveyed[-1] for site in surveyed]
        if min(last) < max(last):
            stalest = listed(site.name for site in surveyed if site.surveyed[-1] == min(last))
            sentences.append(f"Longest without a survey: {stalest}, since {day(min(last))}.")
        best = max(surveyed, key=lambda site: site.inspected / len(site.surveyed))
        if best.inspected:
            rate = decimal(best.inspected / len(best.surveyed), 1)
            sentences.append(f"Most {assessment.unit} a survey day: {best.name}, with {rate}.")
    elif surveyed:
        sentences.append(
            f"{surveyed[0].name} was last surveyed on {day(surveyed[0].surveyed[-1])}."
        )
    return sentences

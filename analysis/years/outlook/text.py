"""The outlook and its past accuracy, in words. A forecast is never judged against the goal."""

import datetime as dt
from dataclasses import dataclass, field
from statistics import fmean

from analysis import stats
from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.estimates.day_by_day import OUTLOOK_LEVEL
from analysis.formatting import counted, day, fish, fish_interval, percent
from analysis.years.outlook.by_day import SeasonOutlooks
from analysis.years.outlook.from_catch import MIN_TIMED_YEARS, CatchOutlook, PastCatch

LEVEL = percent(OUTLOOK_LEVEL, 0)


@dataclass(frozen=True)
class OutlookText:
    """The text that pages show for an outlook.

    With no `figure`, the `details` say what an outlook needs. `brief` is for a narrow space.
    """

    details: list[str]
    figure: str = ""
    interval: str = ""
    brief: str = ""
    cautions: list[str] = field(default_factory=list)
    record: str = ""
    hindcasts: Table | None = None


def outlook_text(outlooks: SeasonOutlooks) -> OutlookText:
    if (outlook := outlooks.latest) is None:
        needs = (
            f"No outlook: it needs {stats.OUTLOOK_YEARS} earlier years, each with an inriver "
            f"estimate and the number marked, and this project has {len(outlooks.past) or 'none'}."
        )
        return OutlookText([needs])
    assessment, record = outlooks.assessment, outlooks.hindcasts()
    source = "the saved plan" if outlooks.plan else counted(len(outlooks.past), "past year")
    source += " and the catch" if outlook.uses_catch else " alone"
    return OutlookText(
        [
            f"This is a forecast from {source}, not an estimate.",
            *_catch_sentences(outlooks, outlook),
            *_harvest_sentences(assessment, outlook),
        ],
        f"an inriver run of about {fish(outlook.run.value)} {assessment.unit}",
        f"{LEVEL}: {fish_interval(outlook.run.interval(OUTLOOK_LEVEL))}",
        f"A forecast from {source}, before harvest.",
        list(outlook.run.cautions),
        _hindcast_summary(record, planned=bool(outlooks.plan)),
        _hindcast_table(record),
    )


def _catch_sentences(outlooks: SeasonOutlooks, outlook: CatchOutlook) -> list[str]:
    marked, fished = outlooks.assessment.goal_class["marked"], outlooks.fished
    if not fished.shares:
        return ["No catch is in yet."]
    if outlook.basis == "no timing":
        return [
            f"The {fish(marked)} marked so far are left out until the whole catch is in. To use "
            f"them sooner, give the mean marking date and its SD for {MIN_TIMED_YEARS} past years."
        ]
    if outlook.basis == "too early":
        return [f"It is too early for the catch of {fish(marked)} to say anything."]
    if outlook.basis == "whole catch":
        sentences = [f"Marking is over, with {fish(marked)} marked."]
        made_up = round(outlook.catch) > marked
    else:
        sentences = [
            f"By {day(dt.date.fromordinal(max(fished.shares)))}, {fish(marked)} were marked, on "
            f"days that held {percent(outlook.share, 0)} of past years' marks."
        ]
        made_up = True
    if made_up and (lost := round(fished.days_lost)):
        sentences.append(f"It allows for {counted(lost, 'day')} not fished, or not yet entered.")
    return [*sentences, f"The catch has {percent(outlook.run.catch_weight, 0)} of the weight."]


def _harvest_sentences(assessment: Assessment, outlook: CatchOutlook) -> list[str]:
    if harvest := assessment.escapement["harvest"]:
        left = [max(run - harvest, 0) for run in outlook.run.interval(OUTLOOK_LEVEL)]
        return [
            f"The harvest of {fish(harvest)} so far would leave {fish_interval(left)} to spawn."
        ]
    if assessment.escapement["goal"]:
        return ["The goal is for escapement, so any harvest upriver must still come off."]
    return []


def _relative_error(year: PastCatch, outlook: CatchOutlook) -> float:
    return outlook.run.value / year.run - 1


def _covers_run(year: PastCatch, outlook: CatchOutlook) -> bool:
    low, high = outlook.run.interval(OUTLOOK_LEVEL)
    return low <= year.run <= high


def _hindcast_summary(record: list[tuple[PastCatch, CatchOutlook]], *, planned: bool) -> str:
    """Describe the hindcasts' mean error, and how many of their intervals covered the run."""
    if not record:
        return "It has no record yet: no past year has enough before it to be forecast."
    error = fmean(abs(_relative_error(*each)) for each in record)
    covered = sum(_covers_run(*each) for each in record)
    text = (
        f"At this stage in {counted(len(record), 'past year')}, it missed by {percent(error, 0)} "
        f"on average, and its {LEVEL} interval held the run in {covered}."
    )
    return f"{text} That is with past runs in place of a plan." if planned else text


def _hindcast_table(record: list[tuple[PastCatch, CatchOutlook]]) -> Table:
    table = Table(
        "Each past year's outlook at this stage, from the years before it",
        ["Year", "Outlook", f"{LEVEL} interval", "Run", "Error", "Held"],
        note_columns=1,
    )
    for year, outlook in record:
        table.add(
            str(year.year),
            fish(outlook.run.value),
            fish_interval(outlook.run.interval(OUTLOOK_LEVEL)),
            fish(year.run),
            f"{_relative_error(year, outlook):+z.0%}",
            "Yes" if _covers_run(year, outlook) else "No",
        )
    table.notes.append("Each is made from earlier years only. The run is the inriver estimate.")
    if any(outlook.basis == "expanded" and not year.counted for year, outlook in record):
        table.notes.append(
            "A summary's catch by this date is read from its normal curve, which is smoother than "
            "a real catch, so the record is a little flattering."
        )
    return table

"""What the crews have done: fishing, marking and surveys."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass
from itertools import accumulate

from analysis.exhibits.chart import Axis, Bars, Chart, Line, Points, Rules, ordinals
from analysis.exhibits.reading import Reading
from analysis.exhibits.table import Table
from analysis.figures import day, decimal, duration, fish, percent, sentence
from analysis.season.result import DailyCatch
from analysis.years.timing import PastTiming
from fieldforms.models import Inspection, SurveyDay

DATE = Axis("Date", "date")


@dataclass(frozen=True)
class Tributary:
    name: str
    inspected: int
    recaptured: int
    surveyed: list[dt.date]


def tributaries(reading: Reading) -> list[Tributary]:
    """Every recovery site, surveyed or not, with its fish of the goal's class."""
    days: dict[str, set[dt.date]] = defaultdict(set)
    for form in Inspection, SurveyDay:
        rows = form.of(reading.season).live().filter(date__lte=reading.as_of or dt.date.max)
        for site, date in rows.order_by().values_list("site", "date").distinct():
            days[site].add(date)
    found = {
        each["site"]: (each["inspected"], each["recaptured"])
        for each in reading.goal_class["by_site"]
    }
    listed = [site.name for site in reading.protocol.sites if 2 in site.events]
    return [
        Tributary(name, *found.get(name, (0, 0)), sorted(days[name]))
        for name in sorted({*listed, *found, *days})
    ]


def by_tributary(reading: Reading, sites: list[Tributary]) -> Table:
    table = Table(
        f"{sentence(reading.fish_of())} by tributary",
        [
            *("Tributary", "Inspected", "Recaptured", "Marked fraction"),
            *("Survey days", "Fish a day", "Last survey"),
        ],
    )
    for site in sites:
        where = {"size_class": reading.goal_name, "site": site.name}
        table.add(
            site.name,
            reading.count(site.inspected, "inspected", **where),
            reading.count(site.recaptured, "recaptured", **where),
            percent(site.recaptured / site.inspected if site.inspected else None),
            fish(len(site.surveyed)),
            decimal(site.inspected / len(site.surveyed) if site.surveyed else None, 1),
            day(site.surveyed[-1]) if site.surveyed else "Never",
        )
    return table


def daily_charts(reading: Reading) -> list[Chart]:
    """For each gear its catch, and its effort and catch per effort where the crew recorded it."""
    charts = []
    for daily in reading.result["run_timing"]["daily"]:
        if not daily["date"]:
            continue
        gear = "" if daily["gear"] == "not recorded" else f", {daily['gear']}"
        x, unit, table = (
            ordinals(daily["date"]),
            daily["effort_unit"],
            _daily_table(reading, daily, gear),
        )
        catch = Bars("Fish caught", x, daily["catch"])
        charts.append(Chart(f"Daily catch{gear}", DATE, Axis("Fish of all sizes"), [catch], table))
        if unit and any(daily["effort"]):
            effort = Bars(unit, x, [amount or 0 for amount in daily["effort"]])
            rate = Line("Catch per effort", x, daily["catch_per_effort"])
            per = Axis(f"Fish per {unit.removesuffix('s')}")
            charts.append(Chart(f"Daily effort{gear}", DATE, Axis(sentence(unit)), [effort], table))
            charts.append(Chart(f"Catch per effort{gear}", DATE, per, [rate], table))
    return charts


def _daily_table(reading: Reading, daily: DailyCatch, gear: str) -> Table:
    unit = daily["effort_unit"]
    efforts = [sentence(unit), "Catch per effort"] if unit else []
    table = Table(f"By day{gear}", ["Date", "Catch", "Cumulative share", *efforts])
    for i, date in enumerate(daily["date"]):
        effort = [decimal(daily["effort"][i], 1), decimal(daily["catch_per_effort"][i])]
        share = percent(daily["cumulative_share"][i])
        catch = reading.count(daily["catch"][i], "caught", event=1, gear=daily["gear"], date=date)
        table.add(day(date), catch, share, *effort[: len(efforts)])
    return table


def marks_until(reading: Reading, marks: dict[str, int]) -> dict[str, int]:
    last = reading.result["as_of"] or "9"
    return {date: marks[date] for date in sorted(marks) if date <= last}


def cumulative_marks(reading: Reading, marks: dict[str, int], past: PastTiming) -> Chart | None:
    if not (marks := marks_until(reading, marks)):
        return None
    x, totals = ordinals(list(marks)), list(accumulate(marks.values()))
    plan = reading.protocol.objectives.marks
    # With nothing else to scale it, past timing is drawn to end where a finished season did.
    target = plan or past.marks or (totals[-1] if reading.finished else None)
    days = sorted({*past.days(), *x}) if past.years and target else []
    expected = {each: (target or 0) * past.share_by(each) for each in days}
    unplanned = "Past years, on average" if past.marks else "This total at past years' timing"
    pace = "The plan at past years' timing" if plan else unplanned

    caption = f"Cumulative marks, {reading.fish_of()}"
    table = Table(caption, ["Date", "Marked", "So far", *[pace] * bool(days)])
    for ordinal, (date, marked), total in zip(x, marks.items(), totals, strict=True):
        counts = (
            reading.count(marked, "marked", size_class=reading.goal_name, date=date),
            reading.count(total, "marked", size_class=reading.goal_name, until=date),
        )
        table.add(day(date), *counts, *[fish(expected.get(ordinal))] * bool(days))
    layers = (
        Rules(f"Plan, {fish(plan)}", [plan] if plan else [], dash="dotted"),
        Line(pace, days, list(expected.values()), "dashed"),
        Line("This season", x, totals, steps=True),
        Points("Latest", x[-1:], totals[-1:]),
    )
    return Chart(caption, DATE, Axis("Fish marked"), layers, table)


def marking_dates(reading: Reading) -> Table:
    table = Table(
        "Mean date of marking, by where the fish were recaptured",
        ["Recaptured at", "Fish", "Mean date", "SD (days)", "SE (days)"],
    )
    for each in sorted(reading.result["run_timing"]["marking_dates"], key=lambda e: not e["site"]):
        figures = day(each["mean_date"]), decimal(each["sd_days"], 1), decimal(each["se_days"])
        label = each["site"] or "All marked fish"
        traced = reading.count(each["n"], "recaptured", site=each["site"], traced=1)
        counted = traced if each["site"] else reading.count(each["n"], "marked")
        table.add(label, counted, *figures, total=not each["site"])
    return table


def handling_delay(reading: Reading) -> str:
    if not (delay := reading.result["handling_delay"]):
        return ""
    untimed = f" For want of a time, {delay['untimed']:,} are counted in whole days."
    return (
        f"The time from release to being caught again in event 1 averaged "
        f"{duration(delay['mean_minutes'])} (n = {delay['n']:,}; range "
        f"{duration(delay['min_minutes'])} to {duration(delay['max_minutes'])})."
        + untimed
        * bool(delay["untimed"])
    )

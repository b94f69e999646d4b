"""Exhibits of the crews' fishing, marking and surveys."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.chart import Axis, Bars, Chart, Line, ordinals
from analysis.exhibits.drawing.table import Table
from analysis.formatting import day, decimal, duration, fish, natural_sort_key, percent, sentence
from analysis.season.result import DailyCatch
from analysis.season.rules import NOT_RECORDED
from fieldforms.models import Inspection, SurveyDay

DATE = Axis("Date", "date")


@dataclass(frozen=True)
class Tributary:
    name: str
    inspected: int
    recaptured: int
    surveyed: list[dt.date]


def tributaries(assessment: Assessment) -> list[Tributary]:
    """Return every recovery site, surveyed or not, with its counts of the goal's class."""
    days: dict[str, set[dt.date]] = defaultdict(set)
    for form in Inspection, SurveyDay:
        rows = form.of(assessment.season).live().filter(date__lte=assessment.as_of or dt.date.max)
        for site, date in rows.order_by().values_list("site", "date").distinct():
            days[site].add(date)
    found = {
        each["site"]: (each["inspected"], each["recaptured"])
        for each in assessment.goal_class["by_site"]
    }
    listed = [site.name for site in assessment.protocol.sites if 2 in site.events]
    return [
        Tributary(name, *found.get(name, (0, 0)), sorted(days[name]))
        for name in sorted({*listed, *found, *days}, key=natural_sort_key)
    ]


def by_tributary(assessment: Assessment, sites: list[Tributary]) -> Table:
    table = Table(
        f"{sentence(assessment.fish_of())} by tributary",
        [
            *("Tributary", "Inspected", "Recaptured", "Marked fraction"),
            *("Survey days", "Fish a day", "Last survey"),
        ],
    )
    for site in sites:
        where = {"size_class": assessment.goal_name, "site": site.name}
        table.add(
            site.name,
            assessment.count(site.inspected, "inspected", **where),
            assessment.count(site.recaptured, "recaptured", **where),
            percent(site.recaptured / site.inspected if site.inspected else None),
            fish(len(site.surveyed)),
            decimal(site.inspected / len(site.surveyed) if site.surveyed else None, 1),
            day(site.surveyed[-1]) if site.surveyed else "Never",
        )
    return table


def daily_charts(assessment: Assessment) -> list[Chart]:
    """Chart each gear's daily catch, and its effort and catch per effort where recorded."""
    charts = []
    for daily in assessment.result["run_timing"]["daily"]:
        if not daily["date"]:
            continue
        gear = "" if daily["gear"] == NOT_RECORDED else f", {daily['gear']}"
        x, unit, table = (
            ordinals(daily["date"]),
            daily["effort_unit"],
            _daily_table(assessment, daily, gear),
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


def _daily_table(assessment: Assessment, daily: DailyCatch, gear: str) -> Table:
    unit = daily["effort_unit"]
    efforts = [sentence(unit), "Catch per effort"] if unit else []
    table = Table(f"By day{gear}", ["Date", "Catch", "Cumulative share", *efforts])
    for i, date in enumerate(daily["date"]):
        effort = [decimal(daily["effort"][i], 1), decimal(daily["catch_per_effort"][i])]
        share = percent(daily["cumulative_share"][i])
        catch = assessment.count(
            daily["catch"][i], "caught", event=1, gear=daily["gear"], date=date
        )
        table.add(day(date), catch, share, *effort[: len(efforts)])
    return table


def marks_until(assessment: Assessment, marks: dict[str, int]) -> dict[str, int]:
    """Return the marks released on each date up to the result's `as_of`, in order."""
    return {date: marks[date] for date in sorted(marks) if date <= assessment.cutoff}


def marking_dates(assessment: Assessment) -> Table:
    table = Table(
        "Mean date of marking, by where the fish were recaptured",
        ["Recaptured at", "Fish", "Mean date", "SD (days)", "SE (days)"],
    )
    for each in sorted(
        assessment.result["run_timing"]["marking_dates"], key=lambda e: not e["site"]
    ):
        figures = day(each["mean_date"]), decimal(each["sd_days"], 1), decimal(each["se_days"])
        label = each["site"] or "All marked fish"
        traced = assessment.count(each["n"], "recaptured", site=each["site"], traced=1)
        counted = traced if each["site"] else assessment.count(each["n"], "marked")
        table.add(label, counted, *figures, total=not each["site"])
    return table


def peak_surveys(assessment: Assessment) -> Table:
    columns = ["Stream", "Date", "Method", "Live", "Dead", "Total"]
    table, peaks = Table("Peak survey counts", columns, labels=3), assessment.result["peak_surveys"]
    for peak in peaks:
        total = "Not counted" if peak["total"] is None else fish(peak["total"])
        counts = fish(peak["live"]), fish(peak["dead"]), total
        table.add(peak["site"], day(peak["date"]), peak["method"] or "", *counts)
    if len(peaks) > 1 and assessment.protocol.peak_count is None:
        table.add("Total", "", "", "", "", fish(assessment.escapement["peak_count"]), total=True)
    return table


def handling_delay(assessment: Assessment) -> str:
    if not (delay := assessment.result["handling_delay"]):
        return ""
    text = (
        f"The time from release to being caught again in event 1 averaged "
        f"{duration(delay['mean_minutes'])} (n = {delay['n']:,}; range "
        f"{duration(delay['min_minutes'])} to {duration(delay['max_minutes'])})."
    )
    if delay["untimed"]:
        text += f" For want of a time, {delay['untimed']:,} are counted in whole days."
    return text

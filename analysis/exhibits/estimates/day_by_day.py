"""The chart of the escapement by day: first the outlook, then the estimate."""

import datetime as dt
from collections.abc import Mapping

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.chart import Axis, Band, Chart, Layer, Line, Points, ordinals
from analysis.exhibits.drawing.table import Cell, Table
from analysis.exhibits.estimates.abundance import goal_rules
from analysis.exhibits.estimates.escapement_text import format_range
from analysis.formatting import day, fish, fish_interval, sentence
from analysis.recompute.timeline import Day
from analysis.stats import RunOutlook

OUTLOOK_LEVEL = 0.8
Forecasts = dict[str, list[float]]
"""By date, the outlook for the escapement, and its lower and upper limits."""


def day_by_day(
    assessment: Assessment, days: list[Day], outlooks: Mapping[str, RunOutlook], *, url: str = ""
) -> Chart | None:
    """Chart the outlook and the estimate as they were on each day.

    With a `url`, each date in the table links to that page as of the date.
    """
    days = [each for each in days if each["date"] <= assessment.cutoff]
    estimated = [each for each in days if each["estimate"] is not None and each["ci"]]
    forecasts = _forecasts(assessment, days, outlooks)
    if not (days or forecasts):
        return None
    when = "forecast or estimated at the end of each day"
    if not forecasts:
        when = "estimated at the end of each survey day"
    caption = f"Escapement of {assessment.fish_of()}, as {when}"
    layers = (
        goal_rules(assessment.escapement["goal"]),
        *_outlook_layers(forecasts),
        _lower_limit(days),
        *_estimate_layers(estimated),
    )
    table = _table(assessment, caption, days, forecasts, url)
    return Chart(caption, Axis("Date", "date"), Axis("Escapement (fish)"), layers, table)


def _forecasts(
    assessment: Assessment, days: list[Day], outlooks: Mapping[str, RunOutlook]
) -> Forecasts:
    """Return each day's outlook less the harvest, until the estimate is reliable for good."""
    end = dt.date.max.isoformat()
    for each in reversed(days):
        if not each["reliable"]:
            break
        end = each["date"]
    harvest = assessment.escapement["harvest"]
    return {
        date: [max(run - harvest, 0) for run in (outlook.value, *outlook.interval(OUTLOOK_LEVEL))]
        for date, outlook in outlooks.items()
        if date < end
    }


def _outlook_layers(forecasts: Forecasts) -> list[Layer]:
    x = ordinals(list(forecasts))
    y, low, high = ([each[i] for each in forecasts.values()] for i in range(3))
    return [
        Band(f"Outlook's {OUTLOOK_LEVEL:.0%} interval", x, low, high, hatched=True),
        Line("Outlook", x, y, "dotted"),
    ]


def _lower_limit(days: list[Day]) -> Line:
    """Return the line of lower limits on the days that had no reliable estimate."""
    lows = [None if d["reliable"] or not d["range"] else d["range"][0] for d in days]
    x = ordinals([each["date"] for each in days]) if any(lows) else []
    return Line("At least, before a verdict", x, lows[: len(x)], "dashed")


def _estimate_layers(days: list[Day]) -> list[Layer]:
    def series(reliable: bool) -> tuple[list[int], list[float], list[list[float]]]:
        these = [each for each in days if each["reliable"] == reliable]
        return (
            ordinals([each["date"] for each in these]),
            [each["estimate"] or 0 for each in these],
            [each["ci"] or [] for each in these],
        )

    (x, y, intervals), (rough_x, rough_y, _) = series(True), series(False)
    return [
        Band("95% interval", x, [ci[0] for ci in intervals], [ci[1] for ci in intervals]),
        Line("Estimate", x, y),
        Points("Latest", x[-1:], y[-1:], intervals[-1:]),
        # Their intervals are not to be trusted, and are so wide that they would flatten the rest.
        Points("Unreliable figure", rough_x, rough_y, hollow=True),
    ]


def _table(
    assessment: Assessment, caption: str, days: list[Day], forecasts: Forecasts, url: str
) -> Table:
    columns = ["M", "C", "R", "Estimate", "95% interval"] if days else []
    ahead = ["Outlook", f"{OUTLOOK_LEVEL:.0%} interval"] if forecasts else []
    table = Table(caption, ["As of", *ahead, *columns, "Range" if days else ""], note_columns=1)
    doubts: dict[str, int] = {}
    surveyed = {each["date"]: each for each in days}
    for date in sorted({*surveyed, *forecasts}):
        cells: list[Cell | str] = [""] * len(ahead)
        if forecast := forecasts.get(date):
            cells = [fish(forecast[0]), fish_interval(forecast[1:])]
        if each := surveyed.get(date):
            cells += [
                assessment.count(each[count], count, size_class=assessment.goal_name, as_of=date)
                for count in ("marked", "inspected", "recaptured")
            ]
            remark = "" if each["reliable"] else sentence(format_range(each["range"]))
            if each["doubt"]:
                number = doubts.setdefault(each["doubt"], len(doubts) + 1)
                remark += f" (unreliable, note {number})"
            cells += [fish(each["estimate"]), fish_interval(each["ci"]), remark]
        table.add(Cell(day(date), url and f"{url}?as_of={date}"), *cells)
    table.notes += [f"Note {number}: {doubt}" for doubt, number in doubts.items()]
    if forecasts and (harvest := assessment.escapement["harvest"]):
        table.notes.append(
            f"Each outlook is of the inriver run, less a harvest of {fish(harvest)}."
        )
    return table

"""A season's estimate as of each day. A day is analysed again only if its inputs changed."""

import datetime as dt
import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Callable
from typing import TypedDict

import numpy as np
from django.conf import settings

from analysis.models import Estimate, Timeline
from analysis.recompute.frames import Frames
from analysis.season import Result, analyse, fish_behind
from analysis.season.cautions import Cautions
from analysis.season.rules import COUNTED_TABLES
from fieldforms.models import Season
from fieldforms.protocol import Protocol


class Day(TypedDict):
    """The goal class as of one date. `basis` is a digest of the rows and settings behind it."""

    date: str
    basis: str
    marked: int
    inspected: int
    recaptured: int
    estimate: float | None
    ci: list[float] | None
    reliable: bool
    range: list[float | None] | None
    doubt: str  # the most severe caution, if the estimate is not reliable


def update_timeline(season: Season, tables: Frames, *, should_yield: Callable[[], bool]) -> None:
    """Recompute and store the season's timeline.

    If `should_yield` returns true, it stops early and saves the finished days for the next run.
    """
    timeline, _ = Timeline.objects.get_or_create(season=season)
    older = Timeline.objects.filter(season=season, revision__lte=season.revision)
    cached: dict[str, Day] = {day["basis"]: day for day in timeline.days + timeline.spare_days}
    tables, protocol = _escapement_tables(tables, season.protocol), season.protocol
    digests, headline = _input_digests(tables, protocol), Estimate.of(season)
    # The last day is the headline, so the usual change, a fish of today, needs no analysis here.
    if digests and headline.current_result and headline.revision == season.revision:
        date, basis = max(digests.items())
        cached[basis] = _day_from_result(headline.current_result, date, basis)
    for date, basis in digests.items():
        if basis not in cached:
            if should_yield():
                older.update(
                    spare_days=[cached[each] for each in digests.values() if each in cached]
                )
                return
            result = analyse(tables, protocol, as_of=dt.date.fromisoformat(date))
            cached[basis] = _day_from_result(result, date, basis)
    older.update(
        marks=_marks_by_date(tables, season.protocol),
        days=[cached[basis] for basis in digests.values()],
        spare_days=[],
        revision=season.revision,
        version=settings.VERSION,
        failure="",
    )


def _escapement_tables(tables: Frames, protocol: Protocol) -> Frames:
    """Return the tables that the escapement depends on.

    Ages are left out unless they decide size classes, since their bootstrap is much of an analysis.
    """
    names = [*sorted(COUNTED_TABLES), "survey_days"]  # the catch-rate estimator reads the surveys
    if protocol.size_by == "age":
        return {name: tables[name] for name in names}
    names.remove("scale_ages")
    return {name: tables[name].drop(columns="age", errors="ignore") for name in names}


def _input_digests(tables: Frames, protocol: Protocol) -> dict[str, str]:
    """Return a digest of the rows and settings up to each date that the timeline shows.

    Those dates are the days with inspections, and the last day with any row.
    """
    # Count and highest revision detect any change: a new or edited row raises the revision, and a
    # voided row lowers the count.
    rows: dict[str, dict[str, list[int]]] = defaultdict(dict)
    for name, table in tables.items():
        if len(table):
            dates = table["date"] if "date" in table else np.zeros(len(table))
            days = table["season_revision"].groupby(dates, observed=True, dropna=False)
            for date, *tally in days.agg(["size", "max"]).itertuples():
                rows[date if isinstance(date, str) else ""][name] = tally
    surveyed = {date for date in rows if "spawning_ground" in rows[date]}
    # The last day is always there, so that the line ends at the headline.
    wanted = surveyed | {max(rows)} if surveyed else set()
    digest = hashlib.sha256(json.dumps([protocol.as_json(), settings.VERSION]).encode())
    digests = {}
    for date in sorted(rows):  # rows with no date, such as ages, come first and affect every day
        digest.update(json.dumps([date, rows[date]]).encode())
        if date in wanted:
            digests[date] = digest.hexdigest()[:24]
    return digests


def _day_from_result(result: Result, date: str, basis: str) -> Day:
    escapement = result["escapement"]
    size = result["classes"][escapement["size_class"]]
    cautions = Cautions.from_result(result["caution_details"])
    most_severe = cautions.of_escapement(escapement["size_class"]).most_severe
    return {
        "date": date,
        "basis": basis,
        "marked": size["marked"],
        "inspected": size["inspected"],
        "recaptured": size["recaptured"],
        "estimate": escapement["estimate"],
        "ci": escapement["ci"],
        "reliable": escapement["reliable"],
        "range": escapement["range"],
        "doubt": most_severe.message if most_severe and most_severe.blocks else "",
    }


def _marks_by_date(tables: Frames, protocol: Protocol) -> dict[str, int]:
    """Return the number of fish of the goal's class that were marked on each date."""
    marked = fish_behind(tables, protocol, count="marked", size_class=protocol.goal_class_name)
    dates = tables["captures"].loc[[row_id for _, row_id in marked], "date"] if marked else ()
    return Counter(dates)

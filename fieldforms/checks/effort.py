"""Checks on shifts, and between the effort forms and the fish."""

from fieldforms.checks.lookup import SeasonRows
from fieldforms.checks.registry import Context, check
from fieldforms.checks.terms import effort_tables
from fieldforms.columns import Cells, known
from fieldforms.models import FISH

STOP_COLUMN = {"set_net_shifts": "stop_time", "drift_days": "end_time"}
# For each form that counts fish: its gear, what orders its rows, and the fields of its catch.
CATCH = {
    "drifts": ("drift gillnet", "drift_number", ("chinook",)),
    "set_net_shifts": (
        "set gillnet",
        "start_time",
        ("large_chinook", "medium_chinook", "small_chinook"),
    ),
}


def start_and_stop(shift: Cells) -> tuple[str, str] | None:
    """Return a shift's start and stop times, or None if either is missing."""
    start, stop = shift["start_time"], shift[STOP_COLUMN[shift["table"]]]
    return (start, stop) if known(start) and known(stop) else None


@check(
    *STOP_COLUMN, column="start_time", message="It stops at {stop}, before its start at {start}."
)
def stop_before_start(shift: Cells, season: SeasonRows) -> Context | None:
    times = start_and_stop(shift)
    return {"start": times[0], "stop": times[1]} if times and times[1] < times[0] else None


@check(*STOP_COLUMN, column="start_time", message="{start} to {stop} overlaps another shift here.")
def shifts_overlap(shift: Cells, season: SeasonRows) -> Context | None:
    shifts = season.find(shift["table"], date=shift["date"], site=shift["site"])
    if (times := start_and_stop(shift)) and shift["id"] in season.summary(shifts, _overlapping_ids):
        return {"start": times[0], "stop": times[1]}
    return None


def _overlapping_ids(shifts: list[Cells]) -> set[str]:
    """Return the ids of the shifts that overlap another of these."""
    spans = sorted(
        (*t, shift["id"]) for shift in shifts if (t := start_and_stop(shift)) and t[0] < t[1]
    )
    found, latest_stop, latest = set(), "", ""
    for start, stop, shift_id in spans:
        if start < latest_stop:
            found |= {shift_id, latest}
        if stop > latest_stop:
            latest_stop, latest = stop, shift_id
    return found


@check(
    *CATCH,
    column="{column}",
    message="The day's effort form has {catch} {species}, and its capture form has {fish}.",
)
def catch_differs(row: Cells, season: SeasonRows) -> Context | None:
    """Flag a day whose catch on the effort form differs from its fish on the capture form."""
    gear, order, fields = CATCH[row["table"]]
    columns = [season.forms[row["table"]].renamed.get(field, field) for field in fields]
    day = {"date": row["date"], "site": row["site"]}
    rows = season.find(row["table"], **day)
    # The flag is about the whole day, so only its last row carries it.
    if season.summary(rows, _last, order)["id"] != row["id"]:
        return None
    catch = sum(r[name] for r in rows for name in columns if known(r[name]))
    fish = season.count("captures", **day, gear=gear)
    # Crews differ on whether a fish caught again is part of the catch.
    if catch == fish or catch == fish - season.count(
        "captures", **day, gear=gear, fate="recapture"
    ):
        return None
    return {"column": columns[0], "catch": catch, "fish": fish}


def _last(rows: list[Cells], order: str) -> Cells:
    return max(rows, key=lambda row: (str(row[order] or "").zfill(9), row["id"]))


@check(
    "drift_days", "survey_days", column="date", message="{site} has two of this form for {date}."
)
def day_entered_twice(row: Cells, season: SeasonRows) -> Context | None:
    day = {"date": row["date"], "site": row["site"]}
    return day if season.has_other(row, row["table"], **day) else None


@check(*FISH, column="date", message="No effort or survey is recorded at {site} on {date}.")
def fish_without_effort(fish: Cells, season: SeasonRows) -> Context | None:
    tables, day = effort_tables(fish), {"date": fish["date"], "site": fish["site"]}
    # A site that keeps no such form at all, as in seasons typed from old reports, is not at fault.
    if not tables or not season.find(tables[0], site=fish["site"]):
        return None
    for table in tables:
        if season.find(table, **day):
            return None
    return day

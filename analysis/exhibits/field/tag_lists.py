"""Tables of individual fish, truncated where they would swamp a report."""

import math
from typing import Any

import pandas as pd

from analysis.exhibits.drawing.table import Table
from analysis.exhibits.tallies import clock, date
from analysis.formatting import duration, fish
from analysis.season.listing import Listing
from analysis.season.result import HandlingDelay

MAX_ROWS = 1500


def recaptures(listing: Listing) -> Table:
    sized = ["Size class"] if (listing.second["size_class"] != "all").any() else []
    table = Table(
        "Each recapture, with its release",
        [
            *("Tag", *sized, "Marked on", "Marked at", "Sex", "Length (mm)"),
            *("Recaptured on", "Recaptured at", "Sex", "Length (mm)", "Age", "Days"),
        ],
        labels=10 + len(sized),
    )
    found = _truncate(table, listing.second[listing.second["recaptured"]])
    traced = listing.first[listing.first.index.isin([row["release"] for row in found])]
    releases: dict[Any, Any] = traced.to_dict("index")
    for row in sorted(found, key=lambda row: (not row["tag"], len(row["tag"]), row["tag"])):
        release = releases.get(row["release"])
        table.add(
            row["tag"] or "No tag",
            *([row["size_class"]] if sized else []),
            *(_sighting(release) if release else ["", "Unknown", "", ""]),
            *_sighting(row),
            row["age"] or (release["age"] if release else ""),
            fish(row["day"] - release["day"]) if release else "",
        )
    return table


def captures(listing: Listing) -> Table:
    table = Table(
        "Each fish caught in event 1, and where it was recaptured",
        ["Date", "Site", "Sex", "Length (mm)", "Age", "Tag", "Fate", "Recaptured"],
        labels=8,
    )
    found = listing.second[listing.second["recaptured"]].drop_duplicates("release")
    places = dict(zip(found["release"], zip(found["day"], found["site"], strict=True), strict=True))
    for row in _truncate(table, listing.first[listing.first["new"]].reset_index()):
        fate = "Marked" if row["marked"] else "Left out"
        if row["left_out"] == "not_marked":
            fate = "Died or sacrificed" if row["died"] else "Unmarked"
        place = places.get(row["index"])
        recaptured = f"{date(place[0])}, {place[1]}" if place else ""
        table.add(*_sighting(row), row["age"], row["tag"], fate, recaptured)
    return table


def caught_again(listing: Listing, delay: HandlingDelay | None) -> Table:
    table = Table(
        "Time from release to the next capture in event 1",
        ["Tag", "Released", "Caught again", "Time between"],
        labels=3,
    )
    for interval in _truncate(table, listing.caught_again):
        before, again = (listing.first.loc[interval[name]] for name in ("before", "again"))
        moments = (f"{date(row['day'])} {clock(row['minute'])}".strip() for row in (before, again))
        between = duration(interval["minutes"])
        if not interval["timed"]:
            between = f"{interval['minutes'] / 1440:.0f} d"
        table.add(before["tag"], *moments, between)
    if table and delay:
        table.add("Intervals", "", "", fish(delay["n"]), total=True)
        if delay["untimed"]:
            table.add("In whole days", "", "", fish(delay["untimed"]))
        table.add("Mean", "", "", duration(delay["mean_minutes"]))
        table.add("Shortest", "", "", duration(delay["min_minutes"]))
        table.add("Longest", "", "", duration(delay["max_minutes"]))
    return table


def _sighting(row: dict[str, Any]) -> list[str]:
    length = "" if math.isnan(row["length"]) else fish(row["length"])
    return [date(row["day"]), row["site"], row["sex"], length]


def _truncate(table: Table, rows: pd.DataFrame) -> list[dict[Any, Any]]:
    """Return the first `MAX_ROWS` rows, and add a note to the table if any were cut."""
    if len(rows) > MAX_ROWS:
        table.notes.append(
            f"These are the first {MAX_ROWS:,} of {len(rows):,}. The archive has every fish."
        )
    return rows[:MAX_ROWS].to_dict("records")

"""Coded wire tags: what the laboratory found in the heads, and each brood's marked fraction."""

import math
from typing import Final

import pandas as pd

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.tallies import tally
from analysis.formatting import decimal, fish, listed, sentence
from analysis.season.listing import Listing

CWT_COLUMNS: Final = ("examined", "clipped", "wand_positive", "heads_taken", "tags_decoded")
EARLIER_YEARS = "The counts include those of earlier return years."

NO_CODE = {
    "no tag": "No tag found",
    "tag lost": "Tag lost",
    "unreadable": "Tag unreadable",
    "unresolved": "Tag unresolved",
    "not processed": "Head lost or not processed",
    "blank wire": "Blank wire",
    "": "No result yet",
}


def decoded(listing: Listing) -> pd.DataFrame:
    """Return the heads from which a tag code was read."""
    heads = listing.heads
    return heads[
        (heads["result"] == "tag code") | (heads["result"] == "") & (heads["tag_code"] != "")
    ]


def by_tag_code(listing: Listing) -> Table:
    heads, coded = listing.heads, decoded(listing)
    events = {1: "Event 1", 2: "Event 2"}
    if (heads["event"] == 0).any():
        events[0] = "Fish not on record"
    table = Table(
        "Coded wire tag recoveries by brood year and tag code",
        ["Brood year", "Tag code", "Stock", *events.values(), "Total"],
        labels=3,
    )

    def add(labels: tuple[str, str, str], rows: pd.DataFrame, *, total: bool = False) -> None:
        counts = tally(rows, "event")
        table.add(
            *labels, *(fish(counts[event,]) for event in events), fish(len(rows)), total=total
        )

    broods = ["Unknown" if math.isnan(year) else f"{year:.0f}" for year in coded["brood_year"]]
    for brood, of_brood in coded.assign(brood=broods).groupby("brood"):
        codes = of_brood.groupby(["tag_code", "stock"])
        for position, ((code, stock), rows) in enumerate(codes):
            add(("" if position else str(brood), str(code) or "Not given", str(stock)), rows)
        if len(codes) > 1:
            add(("", "All codes", ""), of_brood)
    if len(heads):
        add(("Decoded", "", ""), coded, total=True)
        others = heads.drop(coded.index)
        for result, rows in others.groupby("result"):
            add((NO_CODE.get(str(result), str(result)), "", ""), rows)
        add(("All heads", "", ""), heads, total=True)
    table.notes.append("Brood years here are the laboratory's, and include fish with no scale age.")
    return table


def fractions(assessment: Assessment) -> Table:
    table = Table(
        "Coded wire tag marked fraction by brood year",
        [
            *("Brood year", "Examined", "Clipped", "Wand positive", "Heads taken"),
            *("Tags decoded", "Marked fraction", "SE", "From"),
        ],
        note_columns=1,
    )
    noted: dict[str, list[int]] = {}
    for brood in assessment.result["cwt"]:
        year, event = brood["brood_year"], {"event 1": 1, "event 2": 2}.get(brood["events"])
        earlier = any(each.brood_year == year for each in assessment.protocol.cwt_history)
        counts = [
            assessment.count(brood[name], f"cwt_{name}", brood_year=year, event=event)
            if not earlier
            else fish(brood[name])
            for name in CWT_COLUMNS
        ]
        fraction = decimal(brood["fraction"], 4), decimal(brood["se"], 4)
        table.add(str(year), *counts, *fraction, sentence(brood["events"]))
        for note in [EARLIER_YEARS, *brood["cautions"]] if earlier else brood["cautions"]:
            noted.setdefault(note, []).append(year)
    table.notes += [f"{listed(years)}: {note}" for note, years in noted.items()]
    if len(broods := assessment.result["cwt"]) > 1:
        totals = (sum(brood[name] for brood in broods) for name in CWT_COLUMNS)
        table.add("Total", *map(fish, totals), total=True)
    return table

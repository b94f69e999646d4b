"""What the tag laboratory found in the heads that it was sent."""

import math

import pandas as pd

from analysis.exhibits.table import Table
from analysis.exhibits.tallies import tally
from analysis.formatting import fish
from analysis.season.listing import Listing

NO_CODE = {
    "no tag": "No tag found",
    "tag lost": "Tag lost",
    "unreadable": "Tag unreadable",
    "": "No result yet",
}


def decoded(listing: Listing) -> pd.DataFrame:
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

"""The counts behind the cautions that a result raises about its records."""

import math

import pandas as pd

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.tallies import date, size_headings
from analysis.formatting import decimal, fish, p_value, percent, sentence
from analysis.season.listing import Listing


def doubtful_records(assessment: Assessment, listing: Listing) -> Table:
    second, shared = listing.second, ["size_class", "impossible_length", "clipped_but_unaged"]
    both = pd.concat([listing.first[shared], second[shared]])
    read = second[second["recaptured"] & second["tag_read"]]
    unreleased = read[(read["release"] < 0) & ~read["tag_of_dead_fish"]]
    kinds = {
        "Impossible length": both[both["impossible_length"]],
        "Adipose clip, but no full age": both[both["clipped_but_unaged"]],
        "Not examined for marks": second[second["left_out"] == "not_examined"],
        "Of those, with nothing written about marks": second[
            (second["left_out"] == "not_examined") & second["mark_blank"]
        ],
        "Marked, but given no size class at release": second[
            second["inspected"] & second["unsized_at_release"]
        ],
        "Tag recovered a second time": second[second["left_out"] == "tag_recovered_before"],
        "Recovered tag of a fish that died in event 1": second[second["tag_of_dead_fish"]],
        "Recovered tag with no release on record": unreleased,
    }
    kinds = {label: rows for label, rows in kinds.items() if len(rows)}
    if len(unreleased):
        kinds["For comparison, all recovered tags that were read"] = read
    everyone = pd.concat([rows[shared] for rows in (both[:0], *kinds.values())])
    sizes = size_headings(assessment, everyone)
    table = Table("Records that are incomplete or in doubt", ["Record", *sizes.values(), "Total"])
    for label, rows in kinds.items():
        counts = [(rows["size_class"] == name).sum() for name in sizes]
        table.add(label, *map(fish, [*counts, len(rows)]))
    return table


def unsized_by_mark(listing: Listing) -> Table:
    table = Table(
        "Fish with no length or size class in event 2, by mark",
        ["Fish", "Examined", "No length or size class", "Share"],
    )
    second = listing.second
    examined = second[second["new"] & (second["left_out"] != "not_examined")]
    if examined["unsized"].any():
        for label, has_mark in ("Marked", True), ("Unmarked", False):
            unsized = examined.loc[examined["has_mark"] == has_mark, "unsized"]
            share = unsized.mean() if len(unsized) else None
            table.add(label, fish(len(unsized)), fish(unsized.sum()), percent(share, 0))
    return table


def fish_handled(assessment: Assessment) -> Table:
    """Tabulate the different fish that the crews handled, which no estimate should be under."""
    table = Table("Different fish handled in the experiment", ["Size class", "M + C − R"])
    if assessment.result["marks_stayed"]:  # M + C − R is no minimum if some marks left
        return table
    for name, size in assessment.classes.items():
        table.add(sentence(name), fish(size["marked"] + size["inspected"] - size["recaptured"]))
    return table


def length_shift(assessment: Assessment) -> Table:
    table = Table("Change in the length of recaptured fish between events", ["Quantity", "Value"])
    if not (shift := assessment.result["length_shift"]):
        return table
    table.add("Fish measured in both events", fish(shift["n"]))
    table.add("Mean change (mm)", decimal(shift["mean_mm"], 1))
    table.add("SE (mm)", decimal(shift["se_mm"], 1))
    table.add("P, against no change", p_value(shift["p"]))
    for site, mm in shift["by_site"].items():
        table.add(f"Shift at {site} (mm)", f"{mm:+}")
    for name, effect in shift["effects"].items():
        table.add(f"Effect on the estimate of {assessment.fish_of(name)}", f"{round(effect):+,}")
    table.notes.append(
        "A change is the length in event 2 less that in event 1, after any correction. The mean is "
        "trimmed by a fifth at each end."
    )
    return table


def exclusions(listing: Listing) -> Table:
    table = Table(
        "Marked fish that were known to have left the experiment",
        ["Tag", "Date", "Cause", "Reason", "Counted as marked"],
        labels=5,
    )
    rows = listing.exclusions
    for row in rows.to_dict("records"):
        when = "" if math.isnan(row["day"]) else date(int(row["day"]))
        cause, counts = sentence(row["cause"]), "Yes" if row["still_counts"] else "No"
        table.add(row["tag_number"], when, cause or "Not given", row["reason"], counts)
    if rows["still_counts"].any():
        table.notes.append("A harvested fish counts as marked, since the harvest is subtracted.")
    for column, words in (
        ("inferred_from_reason", "Taken as harvested from their reason alone"),
        ("cause_unclear", "With no cause, and not taken as harvested"),
    ):
        if count := rows[column].sum():
            table.notes.append(f"{words}: {fish(count)}.")
    return table

"""The escapement, and the harvest that comes off it."""

import math

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.estimates.abundance import marks_stayed
from analysis.exhibits.estimates.escapement_text import format_range
from analysis.formatting import (
    chance,
    class_heading,
    decimal,
    fish,
    fish_interval,
    percent,
    sentence,
)
from analysis.season.listing import Listing


def summary(assessment: Assessment) -> Table:
    escapement, size = assessment.escapement, assessment.goal_class
    table = Table(
        f"Escapement of {assessment.fish_of()}", ["Quantity", "Estimate", "SE", "95% interval"]
    )
    if size["estimate"] is not None and escapement["harvest"]:
        table.add(
            "Inriver abundance",
            *map(fish, (size["estimate"], size["se"])),
            fish_interval(size["ci"]),
        )
    if escapement["harvest"]:
        se = escapement["harvest_se"] or None
        table.add("Harvest above the marking site", fish(escapement["harvest"]), fish(se))
    if escapement["estimate"] is not None:
        figures = fish(escapement["estimate"]), fish(escapement["se"])
        label = "Escapement" if escapement["reliable"] else "Escapement (unreliable)"
        table.add(label, *figures, fish_interval(escapement["ci"]), total=True)
    if escapement["range"] and not escapement["reliable"]:
        table.add("What is known of the escapement", format_range(escapement["range"]))
    if escapement["goal"]:
        table.add("Escapement goal", fish_interval(escapement["goal"]))
    if (reached := escapement["chance_of_goal"]) is not None:
        table.add("Replicates that reach its lower bound", chance(reached))
    if escapement["inriver_goal"]:
        table.add("Inriver goal", fish_interval(escapement["inriver_goal"]))
    if escapement["peak_count"] is not None:
        table.add("Peak count", fish(escapement["peak_count"]))
    if factor := escapement["expansion_factor"]:
        table.add("Share of the escapement counted", percent(1 / factor))
        table.add("Expansion factor", decimal(factor), decimal(escapement["expansion_factor_se"]))
    table.notes += filter(None, [marks_stayed(assessment)])
    return table


def harvest(assessment: Assessment, listing: Listing) -> Table:
    table = Table(
        "Harvest above the marking site, by fishery and size",
        ["Fishery", "Size class", "Fish", "SE"],
        labels=2,
    )
    if not listing.harvest["fish"].any():
        return table
    for (fishery, name), rows in listing.harvest.groupby(["fishery", "size_class"]):
        labels = (sentence(str(each)) or "Not given" for each in (fishery, name))
        se = math.hypot(*rows["se"].dropna())
        table.add(*labels, fish(rows["fish"].sum()), fish(se or None))
    escapement = assessment.escapement
    figures = fish(escapement["harvest"]), fish(escapement["harvest_se"] or None)
    subtracted = class_heading(assessment.goal_name)
    table.add("Subtracted", subtracted, *figures, total=True)
    if listing.harvest["se"].isna().any():
        table.notes.append("A harvest with no SE is taken as an exact count.")
    return table

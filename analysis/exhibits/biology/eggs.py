"""Exhibits of the run's potential egg production."""

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.formatting import (
    class_phrase,
    counted,
    fish,
    fish_interval,
)


def describe_production(assessment: Assessment, cited: str = "") -> str:
    """Return sentences that give the egg production and its precision, if it was estimated."""
    if not (eggs := assessment.result["egg_production"]):
        return ""
    return (
        f"{describe_estimate(assessment)} The 95% interval is {fish_interval(eggs['ci'])}, from "
        f"the lengths of {counted(eggs['females_measured'], 'female')}{cited}. Treating the length "
        f"classes as independent gives an SE of {fish(eggs['se_independent'])}."
    )


def describe_estimate(assessment: Assessment) -> str:
    """Return one sentence that gives the egg production and its SE, if it was estimated."""
    if not (eggs := assessment.result["egg_production"]):
        return ""
    lacks = f", leaving out {class_phrase(eggs['lacks'])}" if eggs["lacks"] else ""
    before = " before harvest" if assessment.escapement["harvest"] else ""
    return (
        f"Potential egg production is {fish(eggs['estimate'])} eggs (SE = {fish(eggs['se'])})"
        f"{before}{lacks}."
    )


def by_length(assessment: Assessment) -> Table:
    table = Table(
        "Potential egg production by length of female",
        ["Length (mm)", "Females measured", "Females in the run", "SE", "Eggs", "SE"],
    )
    if not (eggs := assessment.result["egg_production"]):
        return table
    rows = eggs["by_length"]
    for row in rows:
        figures = row["measured"], row["females"], row["females_se"], row["eggs"], row["eggs_se"]
        table.add(f"{row['min_mm']}–{row['max_mm']}", *map(fish, figures))
    females = fish(eggs["females_measured"]), fish(sum(row["females"] for row in rows))
    table.add("Total", *females, "", fish(eggs["estimate"]), fish(eggs["se"]), total=True)
    table.notes.append(
        f"The total's 95% interval is {fish_interval(eggs['ci'])}. Its SE allows for every length "
        f"sharing one abundance; treating them as independent gives {fish(eggs['se_independent'])}."
    )
    if assessment.joint:
        table.notes.append(
            "Each measured female counts alike here, without the joint model's weights, so the "
            "number of females differs from that by age and sex."
        )
    if assessment.escapement["harvest"]:
        table.notes.append("These are the females that entered the river, before any harvest.")
    return table

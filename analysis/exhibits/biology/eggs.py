"""The eggs that the run's females could lay."""

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.formatting import (
    class_phrase,
    counted,
    fish,
    fish_interval,
)


def in_words(assessment: Assessment, cited: str = "") -> str:
    """The estimate, and then its precision."""
    if not (laid := assessment.result["egg_production"]):
        return ""
    return (
        f"{estimate(assessment)} The 95% interval is {fish_interval(laid['ci'])}, from the "
        f"lengths of {counted(laid['females_measured'], 'female')}{cited}. Treating the length "
        f"classes as independent gives an SE of {fish(laid['se_independent'])}."
    )


def estimate(assessment: Assessment) -> str:
    if not (laid := assessment.result["egg_production"]):
        return ""
    lacks = f", leaving out {class_phrase(laid['lacks'])}" if laid["lacks"] else ""
    before = " before harvest" if assessment.escapement["harvest"] else ""
    return (
        f"Potential egg production is {fish(laid['estimate'])} eggs (SE = {fish(laid['se'])})"
        f"{before}{lacks}."
    )


def by_length(assessment: Assessment) -> Table:
    table = Table(
        "Potential egg production by length of female",
        ["Length (mm)", "Females measured", "Females in the run", "SE", "Eggs", "SE"],
    )
    if not (laid := assessment.result["egg_production"]):
        return table
    rows = laid["by_length"]
    for row in rows:
        figures = row["measured"], row["females"], row["females_se"], row["eggs"], row["eggs_se"]
        table.add(f"{row['min_mm']}–{row['max_mm']}", *map(fish, figures))
    females = fish(laid["females_measured"]), fish(sum(row["females"] for row in rows))
    table.add("Total", *females, "", fish(laid["estimate"]), fish(laid["se"]), total=True)
    table.notes.append(
        f"The total's 95% interval is {fish_interval(laid['ci'])}. Its SE allows for every length "
        f"sharing one abundance; treating them as independent gives {fish(laid['se_independent'])}."
    )
    if assessment.joint:
        table.notes.append(
            "Each measured female counts alike here, without the joint model's weights, so the "
            "number of females differs from that by age and sex."
        )
    if assessment.escapement["harvest"]:
        table.notes.append("These are the females that entered the river, before any harvest.")
    return table

"""A trial's effect, beside the result that is in force."""

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.estimates.escapement_text import range_in_words
from analysis.formatting import chance, fish, fish_interval, listed, non_breaking, percent, sentence
from analysis.season import ESTIMATORS
from analysis.season.result import Figure

ALWAYS_SHOWN = 2  # panels: the escapement, and the goal's size class


def comparison(now: Assessment, tried: Assessment | None = None) -> Table:
    """With nothing tried, only the result in force."""
    columns = [_figures(assessment) for assessment in (now, tried) if assessment]
    caption = "The effect" if tried else "The result in force"
    table = Table(caption, ["Figure", "In force", "Tried"][: 1 + len(columns)], labels=3)
    for position, panel in enumerate(dict.fromkeys(p for column in columns for p in column)):
        lines = {}
        for label in dict.fromkeys(name for column in columns for name in column.get(panel, ())):
            values = [column.get(panel, {}).get(label, fish(None)) for column in columns]
            if position < ALWAYS_SHOWN or not tried or len(set(values)) > 1:
                lines[label] = values
        if lines:
            table.panel(panel)
        for label, values in lines.items():
            table.add(label, *values, total=len(set(values)) > 1)
    if tried:
        table.notes.append("Bold lines differ. Other size classes are shown only where they do.")
    return table


def _figures(assessment: Assessment) -> dict[str, dict[str, str]]:
    escapement, total = assessment.escapement, assessment.result["total"]
    panels = {"Escapement": {f"Of {assessment.fish_of()}": "No estimate"}}
    if escapement["estimate"] is not None:
        doubt = "" if escapement["reliable"] else ", unreliable"
        panels["Escapement"] = {
            f"Of {assessment.fish_of()}": _with_se(escapement) + doubt,
            "95% interval": fish_interval(escapement["ci"]),
        }
        if not escapement["reliable"]:
            panels["Escapement"]["Range"] = sentence(range_in_words(escapement["range"]))
        if escapement["chance_of_goal"] is not None:
            panels["Escapement"]["Replicates that reach the goal"] = chance(
                escapement["chance_of_goal"]
            )
    for name in assessment.largest_first():
        size = assessment.classes[name]
        doubts = [each["topic"] for each in size["assumptions"] if each["standing"] == "doubtful"]
        panels[sentence(assessment.fish_of(name))] = {
            "M/C/R": "/".join(fish(size[n]) for n in ("marked", "inspected", "recaptured")),
            "Inriver": "No estimate" if size["estimate"] is None else _with_se(size),
            "Estimator used": ESTIMATORS[size["method"]].label,
            "Estimator recommended": ESTIMATORS[size["recommended_method"]].label,
            "Age and sex from": sentence(size["composition_from"]),
            "In doubt": sentence(listed(doubts)) or "Nothing",
        }
    panels["The run"] = {"Total": "No estimate" if total["estimate"] is None else _with_se(total)}
    for row in assessment.result["composition"]:
        if (
            not row["size_class"]
            and (row["age"] is None) != (row["sex"] is None)
            and row["sex"] != "M"
        ):
            label = f"Age {row['age']}" if row["age"] else "Females"
            panels["The run"][label] = percent(row["proportion"])
    return panels


def _with_se(figure: Figure) -> str:
    return f"{fish(figure['estimate'])} " + non_breaking(f"(SE {fish(figure['se'])})")

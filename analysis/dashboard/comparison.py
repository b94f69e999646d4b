"""The table that compares a trial's result with the result in force."""

from typing import NamedTuple

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.estimates.escapement_text import format_range
from analysis.formatting import chance, fish, fish_interval, listed, non_breaking, percent, sentence
from analysis.season import ESTIMATORS
from analysis.season.result import Figure


class _Panel(NamedTuple):
    """A group of rows. Unless it is `always_shown`, a trial shows only the rows that differ."""

    title: str
    always_shown: bool = False


_ESCAPEMENT = _Panel("Escapement", always_shown=True)
_RUN = _Panel("The run")


def comparison(now: Assessment, tried: Assessment | None = None) -> Table:
    """Tabulate the result in force, beside that of a trial if there is one."""
    columns = [_panels(assessment) for assessment in (now, tried) if assessment]
    caption = "The effect" if tried else "The result in force"
    table = Table(caption, ["Figure", "In force", "Tried"][: 1 + len(columns)], labels=3)
    for panel in dict.fromkeys(p for column in columns for p in column):
        lines = {}
        for label in dict.fromkeys(name for column in columns for name in column.get(panel, ())):
            values = [column.get(panel, {}).get(label, fish(None)) for column in columns]
            if panel.always_shown or not tried or len(set(values)) > 1:
                lines[label] = values
        if lines:
            table.panel(panel.title)
        for label, values in lines.items():
            table.add(label, *values, total=len(set(values)) > 1)
    if tried:
        table.notes.append("Bold lines differ. Other size classes are shown only where they do.")
    return table


def _panels(assessment: Assessment) -> dict[_Panel, dict[str, str]]:
    """Return one result's formatted figures, by panel and row label."""
    escapement, total = assessment.escapement, assessment.result["total"]
    panels = {_ESCAPEMENT: {f"Of {assessment.fish_of()}": "No estimate"}}
    if escapement["estimate"] is not None:
        doubt = "" if escapement["reliable"] else ", unreliable"
        panels[_ESCAPEMENT] = {
            f"Of {assessment.fish_of()}": _with_se(escapement) + doubt,
            "95% interval": fish_interval(escapement["ci"]),
        }
        if not escapement["reliable"]:
            panels[_ESCAPEMENT]["Range"] = sentence(format_range(escapement["range"]))
        if escapement["chance_of_goal"] is not None:
            panels[_ESCAPEMENT]["Replicates that reach the goal"] = chance(
                escapement["chance_of_goal"]
            )
    for name in assessment.goal_class_first():
        size = assessment.classes[name]
        doubts = [each["topic"] for each in size["assumptions"] if each["standing"] == "doubtful"]
        title = sentence(assessment.fish_of(name))
        panels[_Panel(title, always_shown=name == assessment.goal_name)] = {
            "M/C/R": "/".join(fish(size[n]) for n in ("marked", "inspected", "recaptured")),
            "Inriver": "No estimate" if size["estimate"] is None else _with_se(size),
            "Estimator used": ESTIMATORS[size["method"]].label,
            "Estimator recommended": ESTIMATORS[size["recommended_method"]].label,
            "Age and sex from": sentence(size["composition_from"]),
            "In doubt": sentence(listed(doubts)) or "Nothing",
        }
    panels[_RUN] = {"Total": "No estimate" if total["estimate"] is None else _with_se(total)}
    for row in assessment.result["composition"]:
        if (
            not row["size_class"]
            and (row["age"] is None) != (row["sex"] is None)
            and row["sex"] != "M"
        ):
            label = f"Age {row['age']}" if row["age"] else "Females"
            panels[_RUN][label] = percent(row["proportion"])
    return panels


def _with_se(figure: Figure) -> str:
    return f"{fish(figure['estimate'])} " + non_breaking(f"(SE {fish(figure['se'])})")

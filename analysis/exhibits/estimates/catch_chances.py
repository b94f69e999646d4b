"""Exhibits of the joint model's capture probabilities in each event."""

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.chart import Axis, Band, Chart, Layer, Line
from analysis.exhibits.drawing.table import Table
from analysis.formatting import fish, percent, percent_interval, sentence
from analysis.season.result import CatchChance

DONE = {1: "marked", 2: "inspected"}


def against_length(assessment: Assessment) -> list[Chart]:
    """Chart each event's capture probability against length, for the whole run."""
    return [_chart(each) for each in _curves(assessment) if each["stratum"] is None]


def by_stratum(assessment: Assessment) -> list[Chart]:
    """Chart each stratum's capture probability beside its event's curve for the whole run."""
    curves = _curves(assessment)
    run = {each["event"]: each for each in curves if each["stratum"] is None}
    return [_chart(each, run[each["event"]]) for each in curves if each["stratum"]]


def strata_table(assessment: Assessment) -> Table:
    """Tabulate each stratum's capture probability, at the middle length if fish were measured."""
    table = Table("Chance of being caught, by stratum", ["Stratum", "Chance", "95% interval"])
    for each in assessment.result["joint_model"]["chances"]:
        lengths = each["length_mm"]
        if each["stratum"] is None:  # an event's whole-run curve comes before its strata
            length = lengths[len(lengths) // 2] if lengths else None
            table.panel(
                sentence(DONE[each["event"]]) + (f", at {fish(length)} mm" if length else "")
            )
        middle = lengths.index(length) if length else 0
        interval = percent_interval([each["low"][middle], each["high"][middle]])
        label = sentence(each["stratum"] or "the whole run")
        table.add(label, percent(each["chance"][middle]), interval, total=not each["stratum"])
    return table


def _curves(assessment: Assessment) -> list[CatchChance]:
    return [c for c in assessment.result["joint_model"]["chances"] if len(c["length_mm"]) > 1]


def _chart(curve: CatchChance, run: CatchChance | None = None) -> Chart:
    lengths, caption = curve["length_mm"], f"Chance of being {DONE[curve['event']]}"
    caption += f": {curve['stratum']}" if curve["stratum"] else ", by length"
    table = Table(caption, ["Length (mm)", "Chance", "95% interval"])
    for length, chance, *limits in zip(
        lengths, curve["chance"], curve["low"], curve["high"], strict=True
    ):
        table.add(fish(length), percent(chance), percent_interval(limits))
    layers: list[Layer] = [
        Band("95% band", lengths, curve["low"], curve["high"]),
        Line("This stratum" if run else "Chance", lengths, curve["chance"]),
    ]
    if run:
        layers.append(Line("The whole run", run["length_mm"], run["chance"], "dashed"))
    return Chart(caption, Axis("Length (mm)", "number"), Axis("Chance", "share"), layers, table)

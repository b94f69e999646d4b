"""Exhibits of the abundance estimates and the counts behind them."""

from typing import Final

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.chart import Axis, Bars, Chart, Rules
from analysis.exhibits.drawing.table import Cell, Table
from analysis.exhibits.methods import DESCRIPTIONS
from analysis.formatting import (
    class_phrase,
    fish,
    fish_interval,
    listed,
    non_breaking,
    percent,
    sentence,
)
from analysis.season import ESTIMATORS, LEFT_OUT_REASONS
from analysis.season.result import ClassResult, Figure, Stratum

COUNT_KEYS: Final = ("marked", "inspected", "recaptured")
COUNT_HEADINGS = ["Marked (M)", "Inspected (C)", "Recaptured (R)"]


def by_class(assessment: Assessment) -> Table:
    result, total = assessment.result, assessment.result["total"]
    columns = ["Size class", *COUNT_HEADINGS, "Estimate", "SE", "95% interval", "Bias", "Method"]
    table = Table("Inriver abundance by size class", columns, note_columns=1)
    for name, size in assessment.classes.items():
        method = ESTIMATORS[size["method"]].label + ("" if size["reliable"] else ", unreliable")
        table.add(
            _label(assessment, name),
            *_counts(assessment, size, name),
            *_figure(size),
            percent(size["bias"] if ESTIMATORS[size["method"]].bootstrapped else None),
            method if size["estimate"] is not None else _no_number(size),
            size_class=name,
        )
    if len(assessment.classes) > 1:
        sizes = assessment.classes.values()
        lacks = f"Lacks {listed(total['lacks'])}" if total["lacks"] and total["classes"] else ""
        table.add(
            "Total",
            assessment.count(sum(size["marked"] for size in sizes), "marked"),
            assessment.count(sum(size["inspected"] for size in sizes), "inspected"),
            assessment.count(sum(size["recaptured"] for size in sizes), "recaptured"),
            *_figure(total),
            "",
            lacks,
            total=True,
        )
    bootstrap = f"SE, interval and bias are from a bootstrap (seed {result['seed']})."
    used = (DESCRIPTIONS[assessment.classes[name]["method"]] for name in total["classes"])
    table.notes += dict.fromkeys(each.interval_note or bootstrap for each in used)
    if len(total["classes"]) > 1:
        table.notes.append(
            "The total's SE includes the covariance between classes. Adding their variances gives "
            f"{fish(total['se_independent'])}."
        )
    if limit_only := [n for n in total["classes"] if assessment.classes[n]["estimate"] is None]:
        table.notes.append(
            f"The total includes {class_phrase(limit_only)}, which alone have only a lower limit."
        )
    for name in total["classes"]:
        size = assessment.classes[name]
        if not ESTIMATORS[size["method"]].from_recaptures:
            table.notes.append(DESCRIPTIONS[size["method"]].basis(size, name))
    if stayed := marks_stayed(assessment):
        table.notes.append(stayed)
    if assessment.protocol.size_by == "age":
        table.notes.append(
            "A fish's class is by its ocean age, and by an age-length key if unaged."
        )
    return table


def counts(assessment: Assessment) -> Table:
    table = Table("Fish marked, inspected and recaptured", ["Size class", *COUNT_HEADINGS, "R/C"])
    sizes = assessment.classes
    for name, size in sizes.items():
        share = size["recaptured"] / size["inspected"] if size["inspected"] else None
        table.add(_label(assessment, name), *_counts(assessment, size, name), percent(share))
    if len(sizes) > 1:
        totals = (sum(size[count] for size in sizes.values()) for count in COUNT_KEYS)
        table.add("Total", *map(fish, totals), total=True)
    return table


def marks_stayed(assessment: Assessment) -> str:
    """Return a sentence on the correction for tracked fish that left, if one was made."""
    if not (radio := assessment.result["marks_stayed"]):
        return ""
    return (
        f"Of {radio['of']:,} marked fish that were tracked, {radio['count']:,} stayed. Each "
        f"estimate from recaptures is scaled by that share, {radio['proportion']:.3g}, and "
        "its interval allows for the share's own error."
    )


def estimators(assessment: Assessment, name: str) -> Table:
    """Tabulate every estimate that could be made of a class, beginning with the one used."""
    size = assessment.classes[name]
    columns = ["Estimator", "Estimate", "SE", "95% interval", "Remark"]
    table = Table(f"Estimators compared, {assessment.fish_of(name)}", columns, note_columns=1)
    if size["estimate"] is not None:
        most_severe = assessment.cautions.of_class(name).most_severe
        note = most_severe.text if most_severe and most_severe.blocks else ""
        table.add(f"{ESTIMATORS[size['method']].label} (used)", *_figure(size), note, total=True)
        if ESTIMATORS[size["method"]].bootstrapped:
            formula = fish(size["se_analytic"])
            table.notes.append(f"The analytical SE of the estimate used is {formula}.")
    if (fit := size["darroch_ml"]) and fit["replicates_not_fitted"]:
        table.notes.append(
            f"Of Darroch's {fit['replicates']:,} replicates, {fit['replicates_not_fitted']:,} "
            "could not be fitted."
        )
    for description in DESCRIPTIONS.values():
        for other in description.alternatives(size):
            interval = fish_interval(other.ci) if other.ci else ""
            table.add(other.label, fish(other.estimate), fish(other.se), interval, other.note)
    return table


def by_stratum(assessment: Assessment, name: str) -> Table:
    columns = ["Stratum", *COUNT_HEADINGS, "Estimate", "SE", "95% interval", "Method"]
    table = Table(f"Abundance of {assessment.fish_of(name)} by stratum", columns, note_columns=1)
    stratified = assessment.classes[name]["stratified"]
    for stratum in stratified["strata"] if stratified else ():
        counts = _counts(assessment, stratum, name, stratum["label"])
        table.add(
            sentence(stratum["label"]),
            *counts,
            *_figure(stratum),
            ESTIMATORS[stratum["method"]].label,
        )
    return table


def left_out(assessment: Assessment) -> Table:
    table = Table("Captures that were left out of the experiment", ["Reason", "Fish"])
    for reason, count in assessment.result["left_out"].items():
        if count:
            table.add(sentence(LEFT_OUT_REASONS[reason]), assessment.count(count, reason))
    if len(table.rows) > 1:
        total = sum(assessment.result["left_out"].values())
        table.add("Total", assessment.count(total, "left_out"), total=True)
    return table


def histogram(assessment: Assessment, name: str) -> Chart | None:
    size = assessment.classes[name]
    bootstrapped = ESTIMATORS[size["method"]].bootstrapped
    if not (bootstrapped and size["histogram"] and size["ci"] and size["estimate"]):
        return None
    edges, counts = size["histogram"]["edges"], size["histogram"]["counts"]
    caption = (
        f"Bootstrap replicates of the abundance of {assessment.fish_of(name)} (the central 99%)"
    )
    table = Table(caption, ["Fish", "Replicates"])
    for i, count in enumerate(counts):
        table.add(fish_interval(edges[i : i + 2]), fish(count))
    width = (edges[-1] - edges[0]) / len(counts)
    layers = (
        Bars("Replicates", [edge + width / 2 for edge in edges[:-1]], counts, width * 0.9),
        Rules("Estimate", [size["estimate"]], "x", "solid"),
        Rules("95% interval", size["ci"], "x"),
    )
    return Chart(caption, Axis("Abundance (fish)", "number"), Axis("Replicates"), layers, table)


def goal_rules(goal: list[float] | None) -> Rules:
    """Return the chart layer that shades the goal's range."""
    return Rules(f"Goal, {fish_interval(goal)}", goal or (), shaded=True)


def _label(assessment: Assessment, name: str) -> str:
    if assessment.holds_every_length(name):
        return "All sizes"
    return f"{sentence(name)} ({non_breaking(assessment.limits(name))})"


def _counts(
    assessment: Assessment, counts: ClassResult | Stratum, name: str, stratum: str | None = None
) -> list[Cell]:
    return [
        assessment.count(counts[count], count, size_class=name, stratum=stratum)
        for count in COUNT_KEYS
    ]


def _no_number(size: ClassResult) -> str:
    return f"At least {fish(size['lower_bound'])}" if size["lower_bound"] else "No estimate"


def _figure(figure: Figure) -> list[str]:
    return [fish(figure["estimate"]), fish(figure["se"]), fish_interval(figure["ci"])]

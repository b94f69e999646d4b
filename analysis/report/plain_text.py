"""A result as plain text, for the command line."""

import textwrap

from analysis.exhibits.estimates.escapement_text import (
    describe_goal_assured,
    known_range,
    spanned_bounds_clause,
)
from analysis.formatting import fish, fish_interval, percent, percent_interval
from analysis.season.cautions import Cautions
from analysis.season.result import Figure, Result
from fieldforms.protocol import Protocol


def as_plain_text(result: Result, protocol: Protocol) -> str:
    classes, total = result["classes"], result["total"]
    abundance = [["Class", "M", "C", "R", "Estimate", "SE", "95% interval", "Method"]]
    for name, size in classes.items():
        counts = map(fish, (size["marked"], size["inspected"], size["recaptured"]))
        doubtful = size["estimate"] is not None and not size["reliable"]
        method = f"{size['method']}, unreliable" if doubtful else size["method"]
        if size["estimate"] is None and size["lower_bound"]:
            method = f"at least {fish(size['lower_bound'])}"
        abundance.append([name, *counts, *_figure(size), method])
    abundance.append(["Total", "", "", "", *_figure(total), " + ".join(total["classes"])])

    joint = [["Joint model", "Estimate", "SE", "95% interval"]]
    for name, size in classes.items():
        if (other := size["joint"]) and other["estimate"] != size["estimate"]:
            least = [f"at least {fish(other['at_least'])}", "", ""]
            joint.append([name, *(least if other["estimate"] is None else _figure(other))])

    composition = [["Age or sex", "Sampled", "Share", "95% interval", "Estimate", "SE"]]
    for row in result["composition"]:
        if row["size_class"] is None and (row["age"] is None) != (row["sex"] is None):
            share = [percent(row["proportion"]), percent_interval(row["proportion_ci"])]
            composition.append(
                [row["age"] or row["sex"] or "", fish(row["n"]), *share, *_figure(row)[:2]]
            )

    found = Cautions.from_result(result["caution_details"])
    doubts = found.of_escapement(result["escapement"]["size_class"])
    cautions = [
        f"{name}: {each.message}" if name else each.message
        for name in (None, *classes)
        for each in found.of_class(name)
        if each not in doubts
    ]
    trail = [f"{step['size_class']}: {step['text']}" for step in result["trail"]]
    heading = f"{protocol.project} {protocol.year}" + (
        f", as of {result['as_of']}" if result["as_of"] else ""
    )
    parts = [
        heading,
        textwrap.fill(protocol.about, 100),
        textwrap.fill(_escapement(result), 100),
        _list("Doubts", doubts.messages),
        _table(abundance),
        _table(joint),
        _table(composition),
        _list("Cautions", cautions),
        _list("Decisions", trail),
        f"{result['replicates']:,} replicates from seed {result['seed']}, with NumPy "
        f"{result['numpy_version']}.",
    ]
    return "\n\n".join(filter(None, parts))


def _escapement(result: Result) -> str:
    escapement = result["escapement"]
    text = f"Escapement of {escapement['size_class']} fish: "
    figure = f"{fish(escapement['estimate'])} (95%: {fish_interval(escapement['ci'])})"
    if escapement["status"]:
        figure += f", {escapement['status']} the goal of {fish_interval(escapement['goal'])}"
        figure += spanned_bounds_clause(escapement["bounds_spanned"])
    if escapement["reliable"]:
        return f"{text}{figure}."
    over = result["stage"]["over"]
    known = known_range(escapement, "fish", over=over)
    text += f"{known or 'no estimate'}. {describe_goal_assured(escapement)}".rstrip()
    if escapement["estimate"] is not None:
        text += f" The figure {'is' if over else 'so far is'} {figure}. Do not act on it."
    return text


def _figure(figure: Figure) -> list[str]:
    return [fish(figure["estimate"]), fish(figure["se"]), fish_interval(figure["ci"])]


def _table(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]
    return "\n".join(lines) if len(rows) > 1 else ""


def _list(title: str, items: list[str]) -> str:
    lines = [
        textwrap.fill(item, 100, initial_indent="- ", subsequent_indent="  ") for item in items
    ]
    return "\n".join([title, *lines]) if lines else ""

"""The evidence on the assumptions: tests, length curves and the strata."""

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.chart import Axis, Chart, Line
from analysis.exhibits.drawing.table import Cell, Table
from analysis.formatting import decimal, fish, p_value, percent, sentence
from analysis.season.result import Rate, Test, Tests
from analysis.season.rules import CONSISTENCY_TEST_NAMES


def _titled_tests(tests: Tests) -> dict[str, Test]:
    titled = {}
    for trait, selectivity in ("Length", tests["length"]), ("Sex", tests["sex"]):
        titled[f"{trait}: M against R"] = selectivity["marked_vs_recaptured"]
        titled[f"{trait}: C against R"] = selectivity["inspected_vs_recaptured"]
        titled[f"{trait}: M against C"] = selectivity["marked_vs_inspected"]
    return titled | {sentence(name): tests[key] for key, name in CONSISTENCY_TEST_NAMES.items()}


def tests(assessment: Assessment, names: list[str]) -> Table:
    alpha = assessment.result["alpha"]
    columns = ["Test", "Statistic", "df", "P", "Finding"]
    table = Table("Tests of selectivity and consistency", columns, note_columns=1)
    groups = {}
    for name in names:
        size, label = assessment.classes[name], sentence(assessment.fish_of(name))
        groups[label] = size["tests"]
        for stratum in size["stratified"]["strata"] if size["stratified"] else ():
            groups[f"{label}, {stratum['label']}"] = stratum["tests"]
    for label, group in groups.items():
        if len(groups) > 1:
            table.panel(label)
        for title, test in _titled_tests(group).items():
            finding = "Untested"
            if test["p"] is not None:
                finding = "Different" if test["significant"] else "No difference"
                finding += " (small counts)" if test["cautions"] else ""
            figures = decimal(test["statistic"], 3), fish(test["df"]), p_value(test["p"])
            table.add(title, *figures, finding)
    table.notes.append(
        f"The statistic is Kolmogorov–Smirnov's D for length, and χ² for the rest; α = {alpha:g}."
    )
    return table


def length_curves(assessment: Assessment, name: str) -> Chart | None:
    shares = assessment.classes[name]["length_distributions"]
    lengths = shares["length_mm"]
    if len(lengths) < 2:
        return None
    curves = (
        Line("Marked (M)", lengths, shares["marked"], "solid", steps=True),
        Line("Inspected (C)", lengths, shares["inspected"], "dashed", steps=True),
        Line("Recaptured (R)", lengths, shares["recaptured"], "dotted", steps=True),
    )
    drawn = [curve for curve in curves if curve.y]
    caption = f"Cumulative length distributions of {assessment.fish_of(name)}"
    table = Table(caption, ["Length (mm)", *(curve.label for curve in drawn)])
    for i, length in enumerate(lengths):
        table.add(fish(length), *(percent(curve.y[i]) for curve in drawn))
    x, y = Axis(assessment.length_label, "number"), Axis("Cumulative share", "share")
    return Chart(caption, x, y, drawn, table)


def marking_by_recovery(assessment: Assessment, name: str) -> Table:
    size = assessment.classes[name]
    strata, places = size["strata"], size["strata"]["recovery"]
    table = Table(
        f"{sentence(assessment.fish_of(name))} by where or when they were marked, and where they "
        "were recaptured",
        ["Marking stratum", "Marked", *places, "Recaptured", "Fraction recaptured"],
    )
    if not (strata["marking"] and places):
        return table

    def across(counts: list[int], count: str, marking: str | None = None) -> list[Cell]:
        return [
            assessment.count(
                n, count, size_class=name, marking_stratum=marking, recovery_stratum=at
            )
            for n, at in zip([*counts, sum(counts)], [*places, None], strict=True)
        ]

    for label, marked, found in zip(
        strata["marking"], strata["marked"], strata["recaptured"], strict=True
    ):
        released = assessment.count(marked, "marked", size_class=name, marking_stratum=label)
        cells = across(found, "recaptured", label)
        table.add(sentence(label), released, *cells, _fraction(sum(found), marked))
    if any(strata["untraced"]):
        table.add("Unknown", "", *across(strata["untraced"], "untraced"))
        table.notes.append(
            "A fish whose tag was lost or misread counts, but its stratum is unknown."
        )
    found = [sum(column) for column in zip(*strata["recaptured"], strata["untraced"], strict=True)]
    released = assessment.count(size["marked"], "marked", size_class=name)
    share = _fraction(size["recaptured"], size["marked"])
    table.add("Total", released, *across(found, "recaptured"), share, total=True)
    table.add("Inspected", "", *across(strata["inspected"], "inspected")[:-1])
    table.add("Fraction marked", "", *map(_fraction, found, strata["inspected"]))
    return table


def mark_checks(assessment: Assessment) -> Table:
    table = Table("Tag loss and sex agreement", ["Among recaptures", "Fish", "Of", "Share", "SE"])
    loss, agreement = assessment.result["tag_loss"], assessment.result["sex_agreement"]

    def add(label: str, rate: Rate, *cells: Cell) -> None:
        if rate["of"]:
            counts = cells or (fish(rate["count"]), fish(rate["of"]))
            table.add(label, *counts, percent(rate["proportion"]), percent(rate["se"]))

    lost, of = (
        assessment.count(loss["count"], "tag_lost"),
        assessment.count(loss["of"], "recaptured"),
    )
    add("No tag", loss, lost, of)
    if len(loss["by_gear"]) > 1:
        for gear, rate in loss["by_gear"].items():
            add(f"No tag, marked by {gear}", rate)
        if loss["gear_unknown"]:
            table.notes.append(f"No clip shows the gear of {loss['gear_unknown']:,} with no tag.")
    alike = assessment.count(agreement["count"], "sexed_alike")
    add(
        "Sexed alike in both events",
        agreement,
        alike,
        assessment.count(agreement["of"], "sexed_twice"),
    )
    return table


def _fraction(part: int, whole: int) -> str:
    return decimal(part / whole if whole else None, 3)

"""The run by age, sex and length."""

from collections.abc import Iterable

from analysis.exhibits.assessment import SEXES, Assessment
from analysis.exhibits.drawing.chart import Axis, Bars, Chart, Points
from analysis.exhibits.drawing.table import Cell, Table
from analysis.formatting import (
    class_phrase,
    decimal,
    fish,
    fish_interval,
    listed,
    percent,
    percent_interval,
    sentence,
)
from analysis.season.result import Share

SHARE_COLUMNS = ["Sampled", "Share", "95% interval", "Fish", "SE", "95% interval"]
LENGTH_CLASS_MM = 50
EVENTS = {1: "Event 1, marking", 2: "Event 2, spawning grounds"}


def brood_year(year: int, age: str) -> int:
    freshwater, ocean = age.split(".")
    return year - (int(freshwater) + int(ocean) + 1)


def subject(assessment: Assessment, name: str | None, trait: str = "age") -> str:
    """Name the fish that a composition describes: a class, or else the run.

    If the run's composition lacks some classes, name those that it covers.
    """
    if name:
        return assessment.fish_of(name)
    coverage = assessment.result["composition_covers"]
    covers = coverage[trait] if coverage[trait]["classes"] else coverage["sex"]
    if not covers["weighted"]:
        return "the fish sampled"
    return class_phrase(covers["classes"]) if covers["lacks"] else "the run"


def sources(assessment: Assessment) -> str:
    """Return a phrase that names the events from which each class's composition comes."""
    sampled = {row["size_class"] for row in assessment.result["composition"]}
    by_source: dict[str, list[str]] = {}
    for name, size in assessment.classes.items():
        if name in sampled:
            by_source.setdefault(size["composition_from"], []).append(name)
    if len(by_source) < 2:
        return listed(by_source)
    return listed(f"{source} ({class_phrase(names)})" for source, names in by_source.items())


def shares(assessment: Assessment, name: str | None = None, *, crossed: bool = False) -> Table:
    """Tabulate a class, or else the run, by age and by sex. `crossed` adds each sex by age."""
    caption = f"Age and sex composition of {subject(assessment, name)}"
    table = Table(caption, ["Age or sex", *SHARE_COLUMNS])
    rows = [row for row in assessment.result["composition"] if row["size_class"] == name]
    for row in sorted(rows, key=lambda r: (r["sex"] or "", r["age"] or "") if crossed else ()):
        sex, age = row["sex"], row["age"]
        if crossed or not (sex and age):
            label = ", ".join(filter(None, [sex and SEXES[sex], age and f"age {age}"]))
            cells = _share(assessment, row, sex=sex, age=age)
            table.add(sentence(label), *cells, total=crossed and not age)
    if not name:
        table.notes += _coverage(assessment)
    return table


def by_brood(assessment: Assessment) -> Table:
    """Tabulate composition as the Fishery Data Series does: ages across, and classes in panels."""
    rows = {(r["size_class"], r["sex"], r["age"]): r for r in assessment.result["composition"]}
    ages = oldest_last(age for _, _, age in rows)
    table = Table(
        "Age and sex composition, by size class",
        ["", "Age (brood year)", *age_headings(assessment, ages), "Total"],
        labels=2,
    )
    for name in (
        [*assessment.classes, None] if len(assessment.classes) > 1 else [*assessment.classes]
    ):
        if any(key[0] == name for key in rows):
            table.panel(sentence(subject(assessment, name)))
        for sex, label in (*SEXES.items(), (None, "Both sexes")):
            line = [rows.get((name, sex, age)) for age in [*ages, None]]
            if not any(line):
                continue
            columns = [_brood_column(share) if share else [""] * 5 for share in line]
            if sex is None:
                aged = sum(share["n"] for share in line if share)
                whole = assessment.classes[name] if name else assessment.result["total"]
                complete = name or _covers_the_total(assessment)
                totals = [fish(whole["estimate"]), fish(whole["se"])] if complete else ["", ""]
                columns[-1] = [fish(aged), "100.0", "", *totals]
            measures = ["Sample size", "Percent", "SE", "Fish", "SE"]
            estimated = any(share and share["estimate"] is not None for share in line)
            for i, measure in enumerate(measures if estimated else measures[:3]):
                table.add("" if i else label, measure, *(column[i] for column in columns))
    table.notes += [
        "A sex's total includes its unaged fish, so its ages need not add up to it. The sample "
        "size of both sexes is that of the aged fish.",
        *_coverage(assessment),
    ]
    if assessment.joint:
        table.notes.append(
            "Percentages are weighted by the joint model, and so differ from those of the sample. "
            "No number of fish is given where it would be too uncertain."
        )
    return table


def by_length(assessment: Assessment) -> Chart | None:
    rows = [row for row in assessment.result["length_composition"] if row["size_class"] is None]
    if not rows:
        return None
    caption = f"Length composition of {subject(assessment, None, 'length')}"
    table = Table(caption, ["Length (mm)", *SHARE_COLUMNS])
    for row in rows:
        cells = _share(assessment, row, min_mm=row["min_mm"], max_mm=row["max_mm"])
        table.add(f"{row['min_mm']}–{row['max_mm']}", *cells)
    width = rows[0]["max_mm"] + 1 - rows[0]["min_mm"]
    x, y = [row["min_mm"] + width / 2 for row in rows], [row["proportion"] for row in rows]
    layers = (
        Bars(f"Share in each {width} mm", x, y, width * 0.9),
        Points("With its 95% interval", x, y, [row["proportion_ci"] for row in rows]),
    )
    across, up = Axis(assessment.length_label, "number"), Axis("Share of fish", "share")
    return Chart(caption, across, up, layers, table)


def length_at_age(assessment: Assessment) -> Table:
    table = Table(
        f"Length (mm, {assessment.protocol.length.span}) by age, sex and event",
        ["Sex", "Age", "Measured", "Mean", "SD", "SE", "Range"],
        labels=2,
    )
    for event, title in EVENTS.items():
        rows = [row for row in assessment.result["length_at_age"] if row["event"] == event]
        if rows:
            table.panel(title)
        last = ""
        for row in sorted(rows, key=lambda row: (row["sex"] or "Z", row["age"] or "Z")):
            sex, age = row["sex"], row["age"]
            label = SEXES[sex] if sex else "Both sexes"
            table.add(
                "" if label == last else label,
                age or "All",
                assessment.count(row["n"], "caught", event=event, sex=sex, age=age, min_mm=1),
                *map(fish, (row["mean"], row["sd"])),
                decimal(row["se"], 1),
                "–".join(map(fish, dict.fromkeys([row["min"], row["max"]]))),
            )
            last = label
    return table


def _share(assessment: Assessment, row: Share, **category: str | int | None) -> list[Cell | str]:
    sampled: Cell | str = assessment.count(
        row["n"], "composition", size_class=row["size_class"], **category
    )
    share = [percent(row["proportion"]), percent_interval(row["proportion_ci"])]
    return [sampled, *share, fish(row["estimate"]), fish(row["se"]), fish_interval(row["ci"])]


def _coverage(assessment: Assessment) -> list[str]:
    """Return notes on what the run's composition leaves out or rests on."""
    covers = assessment.result["composition_covers"]
    if not covers["age"]["weighted"]:
        return ["With no abundance to weight them, these are shares of the fish sampled."]
    lacking: dict[str, list[str]] = {}
    for trait in "age", "sex":
        if covers[trait]["lacks"] and covers[trait]["classes"]:
            lacking.setdefault(class_phrase(covers[trait]["lacks"]), []).append(trait)
    notes = [f"The run's {listed(of)} composition lacks {who}." for who, of in lacking.items()]
    if unreliable := assessment.unreliable(assessment.classes):
        notes.append(f"These figures rest on an unreliable estimate of {class_phrase(unreliable)}.")
    return notes


def _covers_the_total(assessment: Assessment) -> bool:
    result = assessment.result
    return result["composition_covers"]["age"]["classes"] == result["total"]["classes"]


def _brood_column(share: Share) -> list[str]:
    """Return a share's sample size, percentage and its SE, and abundance and its SE."""
    percents = (
        None if p is None else 100 * p for p in (share["proportion"], share["proportion_se"])
    )
    abundance = fish(share["estimate"]), fish(share["se"])
    return [fish(share["n"]), *(decimal(each, 1) for each in percents), *abundance]


def oldest_last(ages: Iterable[str | None]) -> list[str]:
    """Return the distinct ages, sorted by total age."""
    return sorted({age for age in ages if age}, key=lambda age: (-brood_year(0, age), age))


def age_headings(assessment: Assessment, ages: list[str]) -> list[str]:
    return [f"{age} ({brood_year(assessment.season.year, age)})" for age in ages]

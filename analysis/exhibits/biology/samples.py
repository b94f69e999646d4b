"""The ages, sexes and lengths of the fish that were handled, with no weighting."""

from collections import Counter
from collections.abc import Mapping

import pandas as pd

from analysis.exhibits.assessment import SEXES, Assessment
from analysis.exhibits.biology.composition import EVENTS, LENGTH_CLASS_MM, age_headings, oldest_last
from analysis.exhibits.drawing.chart import Axis, Bars, Chart
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.tallies import ANY_SEX, grouped, sex_headings, size_headings, tally
from analysis.formatting import decimal, fish, percent, sentence
from analysis.season.listing import Listing

HISTOGRAM_MM = 25
SHADES = 5


def _events(listing: Listing) -> dict[int, pd.DataFrame]:
    events = {1: listing.first, 2: listing.second}
    return {number: rows[rows["new"]] for number, rows in events.items() if rows["new"].any()}


def by_event(assessment: Assessment, listing: Listing) -> Table:
    groups = {EVENTS[number]: rows for number, rows in _events(listing).items()}
    table = _age_and_sex(assessment, "Age and sex of the fish sampled, by event", groups)
    if extra := (listing.second["new"] & ~listing.second["inspected"]).sum():
        table.notes.append(
            f"Event 2 includes {fish(extra)} fish sampled but not counted as inspected for marks."
        )
    return table


def by_size(assessment: Assessment, listing: Listing) -> Table:
    groups = {
        f"Event {number}, {heading.lower()}": rows[rows["size_class"] == name]
        for number, rows in _events(listing).items()
        for name, heading in size_headings(assessment, rows).items()
    }
    return _age_and_sex(assessment, "Age and sex of the fish sampled, by event and size", groups)


def by_site(assessment: Assessment, listing: Listing) -> Table:
    return _by_column(assessment, listing, "site", {})


def by_gear(assessment: Assessment, listing: Listing, gears: Mapping[str, str]) -> Table:
    """Tabulate the sample's ages and sexes by gear. `gears` maps each gear's code to its name."""
    return _by_column(assessment, listing, "gear", gears)


def _by_column(
    assessment: Assessment, listing: Listing, column: str, names: Mapping[str, str]
) -> Table:
    groups = {
        f"Event {number}, {names.get(value, value)}": alike
        for number, rows in _events(listing).items()
        if rows[column].nunique() > 1
        for value, alike in grouped(rows, column).items()
    }
    return _age_and_sex(assessment, f"Age and sex of the fish sampled, by {column}", groups)


def _age_and_sex(assessment: Assessment, caption: str, groups: dict[str, pd.DataFrame]) -> Table:
    tallies = {title: tally(rows, "sex", "age") for title, rows in groups.items() if len(rows)}
    ages = oldest_last(age for counts in tallies.values() for _, age in counts)
    totals = ["Aged", "Not aged", "Total"] if ages else ["Total"]
    table = Table(caption, ["Sex", "", *age_headings(assessment, ages), *totals], labels=2)
    for title, counts in tallies.items():
        table.panel(title)
        lines = {label: [counts[sex, age] for age in [*ages, ""]] for sex, label in ANY_SEX.items()}
        all_sexes = [sum(column) for column in zip(*lines.values(), strict=True)]
        aged = sum(all_sexes[: len(ages)])
        for label, (*at_age, unaged) in [*lines.items(), ("Total", all_sexes)]:
            if not (sampled := sum(at_age) + unaged):
                continue
            numbers = [*at_age, sum(at_age), unaged, sampled] if ages else [sampled]
            table.add(label, "Fish", *map(fish, numbers))
            if any(at_age):
                table.add("", "Percent", *(f"{100 * n / aged:.1f}" for n in numbers[:-2]))
    table.notes.append(
        "These are counts of the sample, not estimates for the run. A recapture is in both events."
    )
    if ages:
        table.notes.append("Brood years are in parentheses. Percentages are of the fish aged.")
    return table


def lengths_by_sex(listing: Listing) -> Table:
    events = {n: _bin_lengths(rows, LENGTH_CLASS_MM) for n, rows in _events(listing).items()}
    events = {number: rows for number, rows in events.items() if len(rows)}
    sexes = max(map(sex_headings, events.values()), key=len, default={})
    headings = [text for label in sexes.values() for text in (label, "Share")]
    table = Table("Lengths of the fish sampled, by sex", ["Length (mm)", *headings, "Total"])
    for number, rows in events.items():
        table.panel(EVENTS[number])
        counts = tally(rows, "step", "sex")
        lines = {
            f"{low}–{low + LENGTH_CLASS_MM - 1}": [counts[low, sex] for sex in sexes]
            for low in sorted(set(rows["step"].tolist()))
        }
        for label, line in lines.items():
            table.add(label, *_counts_and_shares(line, len(rows)))
        totals = [sum(column) for column in zip(*lines.values(), strict=True)]
        table.add("Total", *_counts_and_shares(totals, len(rows)), total=True)
    table.notes.append("Shares are of the event's measured fish.")
    return table


def _counts_and_shares(counts: list[int], measured: int) -> list[str]:
    """Return each count followed by its share of the fish measured, and then their sum."""
    return [*(text for n in counts for text in (fish(n), percent(n / measured))), fish(sum(counts))]


def pooled_lengths(listing: Listing) -> Table:
    """Tabulate length by age and sex over both events, counting each fish once.

    A recapture has its length at marking, and an age from either event.
    """
    table = Table(
        "Length (mm) by age and sex, in both events together",
        ["Sex", "Age", "Measured", "Mean", "SD", "SE"],
        labels=2,
    )
    if len(events := _events(listing)) < 2:
        return table
    first, second = events.values()
    later = second[second["release"] >= 0].drop_duplicates("release").set_index("release")["age"]
    ages = first["age"].where(first["age"] != "", later.reindex(first.index, fill_value=""))
    others = second["inspected"] & ~second["recaptured"]
    which = "the unmarked fish of event 2"
    if (first["age"] == "").all():  # then a recapture that lost its tag cannot be here twice
        others, which = second["release"] < 0, "those of event 2 that were not traced to it"
    rows = pd.concat([first.assign(age=ages), second[others]]).dropna(subset="length")
    aged = rows[rows["age"] != ""]
    groups = {label: aged[aged["sex"] == sex] for sex, label in SEXES.items()}
    for label, group in (groups | {"Both sexes": aged}).items():
        for position, (age, alike) in enumerate(group.groupby("age")):
            lengths = alike["length"]
            sd = float(lengths.std()) if len(lengths) > 1 else None
            se = sd and sd / len(lengths) ** 0.5
            figures = fish(len(lengths)), fish(lengths.mean()), fish(sd), decimal(se, 1)
            table.add("" if position else label, str(age), *figures)
    table.notes.append(f"These are the fish of event 1, and {which}.")
    return table


def length_histograms(assessment: Assessment, listing: Listing) -> list[Chart]:
    """Return each event's length histograms, stacked by sex and by ocean age."""
    events = {number: _bin_lengths(rows, HISTOGRAM_MM) for number, rows in _events(listing).items()}
    oceans = sorted({age[-1] for rows in events.values() for age in rows["age"] if age})
    # The oldest ages have few fish, so they share the last shade.
    labels = {ocean: f"Ocean age {ocean}" for ocean in oceans}
    if len(oceans) > SHADES:
        labels |= dict.fromkeys(oceans[SHADES - 1 :], f"Ocean age {oceans[SHADES - 1]} or more")
    charts = []
    for number, rows in events.items():
        aged = rows[rows["age"] != ""]
        for trait, steps, groups, every in (
            ("sex", rows["step"], [ANY_SEX[sex] for sex in rows["sex"]], ANY_SEX),
            ("ocean age", aged["step"], [labels[age[-1]] for age in aged["age"]], labels),
        ):
            if steps.nunique() > 1:
                caption = f"Lengths of the fish sampled in event {number}, by {trait}"
                counts = Counter(zip(steps.tolist(), groups, strict=True))
                shades = _shades(sorted(set(every.values())))
                charts.append(_stacked(caption, assessment.length_label, counts, shades))
    return charts


def _shades(groups: list[str]) -> dict[str, int]:
    """Assign a shade to every group, so that each keeps it in a chart that lacks some groups."""
    step = (SHADES - 1) // max(len(groups) - 1, 1)
    return {group: 1 + position * step for position, group in enumerate(groups)}


def _stacked(
    caption: str, across: str, counts: Counter[tuple[int, str]], shades: dict[str, int]
) -> Chart:
    steps, groups = (sorted(set(each)) for each in zip(*counts, strict=True))
    table = Table(caption, ["Length (mm)", *map(sentence, groups)])
    for low in steps:
        table.add(f"{low}–{low + HISTOGRAM_MM - 1}", *(fish(counts[low, g]) for g in groups))
    # Each bar is as tall as its group plus those below it, and shorter bars are drawn in front.
    layers = [
        Bars(
            group,
            [low + HISTOGRAM_MM / 2 for low in steps],
            [sum(counts[low, below] for below in groups[: position + 1]) for low in steps],
            0.9 * HISTOGRAM_MM,
            shade=shades[group],
        )
        for position, group in enumerate(groups)
    ]
    return Chart(caption, Axis(across, "number"), Axis("Fish"), layers[::-1], table)


def _bin_lengths(rows: pd.DataFrame, width: int) -> pd.DataFrame:
    """Return the measured fish, with the lower edge of each one's length bin in `step`."""
    measured = rows[rows["length"].notna()]
    return measured.assign(step=(measured["length"] // width * width).astype(int))

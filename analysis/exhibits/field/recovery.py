"""Event 2's fish by tributary, day and sex."""

from analysis.exhibits.assessment import SEXES, Assessment
from analysis.exhibits.drawing.chart import Axis, Bars, Chart
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.tallies import (
    ANY_SEX,
    date,
    grouped,
    ratio,
    sex_headings,
    size_headings,
    tally,
)
from analysis.formatting import fish, natural_sort_key, sentence
from analysis.season.listing import Listing

MAX_CHARTS = 3


def by_site_and_size(assessment: Assessment) -> Table:
    table = Table(
        "Fish inspected and recaptured in event 2, by size and site",
        ["Site", "Inspected", "Recaptured", "Fraction marked"],
    )
    groups = {
        name: [(each["site"], each["inspected"], each["recaptured"]) for each in size["by_site"]]
        for name in assessment.goal_class_first()
        if (size := assessment.classes[name])["inspected"]
    }

    def add(label: str, sites: list[tuple[str, int, int]], *, total: bool = False) -> None:
        inspected, recaptured = sum(n for _, n, _ in sites), sum(n for _, _, n in sites)
        table.add(
            label, fish(inspected), fish(recaptured), ratio(recaptured, inspected), total=total
        )

    for name, sites in groups.items():
        if len(assessment.classes) > 1:
            table.panel(sentence(assessment.fish_of(name)))
        for site in sites:
            add(site[0], [site])
        add("Total", sites, total=True)
    if len(groups) > 1:
        add("All sizes", [site for sites in groups.values() for site in sites], total=True)
    return table


def by_day(assessment: Assessment, listing: Listing) -> Table:
    inspected = listing.second[listing.second["inspected"]]
    sizes, sexes = size_headings(assessment, inspected), sex_headings(inspected)
    table = Table(
        "Fish inspected each day in event 2, by site",
        ["Date", *sizes.values(), *sexes.values(), "Inspected", "Recaptured"],
    )
    for site, rows in grouped(inspected, "site").items():
        table.panel(site)
        by_size, by_sex, by_mark = (
            tally(rows, "day", name) for name in ("size_class", "sex", "recaptured")
        )
        lines = {
            date(day): [
                *(by_size[day, n] for n in sizes),
                *(by_sex[day, s] for s in sexes),
                by_mark[day, True] + by_mark[day, False],
                by_mark[day, True],
            ]
            for day in sorted(set(rows["day"].tolist()))
        }
        for label, line in lines.items():
            table.add(label, *map(fish, line))
        table.add("Total", *(fish(sum(c)) for c in zip(*lines.values(), strict=True)), total=True)
    return table


def daily_charts(listing: Listing) -> list[Chart]:
    """Chart the daily inspections at each of the sites where most fish were inspected."""
    inspected, charts = listing.second[listing.second["inspected"]], []
    busiest = inspected["site"].value_counts().sort_index().nlargest(MAX_CHARTS).index
    for site in sorted(busiest, key=natural_sort_key):
        counts = inspected.loc[inspected["site"] == site, "day"].value_counts().sort_index()
        if len(counts) < 2:
            continue
        caption = f"Fish inspected each day in event 2: {site}"
        table, days = Table(caption, ["Date", "Fish"]), counts.index.tolist()
        for day, count in zip(days, counts.tolist(), strict=True):
            table.add(date(day), fish(count))
        bars = Bars("Fish inspected", days, counts.tolist())
        charts.append(Chart(caption, Axis("Date", "date"), Axis("Fish inspected"), [bars], table))
    return charts


def by_sex(assessment: Assessment, listing: Listing) -> Table:
    table = Table(
        "Marked fish that were and were not recaptured, by sex",
        ["Sex", "Marked", "Recaptured", "Not recaptured", "Fraction recaptured"],
    )
    marked = tally(listing.first[listing.first["marked"]], "size_class", "sex")
    found = tally(listing.second[listing.second["recaptured"]], "size_class", "sex_at_marking")

    def add(label: str, m: int, r: int, *, total: bool = False) -> None:
        rest = [fish(m - r), ratio(r, m)] if m >= r else [fish(None)] * 2
        if m or r:
            table.add(label, fish(m), fish(r), *rest, total=total)

    for name in assessment.goal_class_first():
        sexed = any(marked[name, sex] or found[name, sex] for sex in SEXES)
        if not (sexed and assessment.classes[name]["recaptured"]):
            continue
        if len(assessment.classes) > 1:
            table.panel(sentence(assessment.fish_of(name)))
        for sex, label in ANY_SEX.items():
            add(label, marked[name, sex], found[name, sex])
        totals = (sum(counts[name, sex] for sex in ANY_SEX) for counts in (marked, found))
        add("Total", *totals, total=True)
    table.notes.append("A recapture has the sex written at marking, if its tag could be traced.")
    return table

"""Event 1's catch and effort, by site, sex, day and hour."""

from collections import defaultdict
from itertools import accumulate
from typing import get_args

import pandas as pd

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.chart import Axis, Bars, Chart, Dash, Line, ordinals
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.tallies import (
    clock,
    date,
    grouped,
    ratio,
    sex_headings,
    size_headings,
    tally,
)
from analysis.formatting import day, decimal, fish, natural_sort_key, percent, sentence
from analysis.season.listing import BYCATCH, Listing
from analysis.season.rules import NOT_RECORDED

Place = tuple[str, str]
"""A site, and the gear that was fished there."""


def by_site_and_sex(assessment: Assessment, listing: Listing) -> Table:
    caught = listing.first[listing.first["new"]]
    sizes, sexes = size_headings(assessment, caught), sex_headings(caught)
    fates = ["Marked", "Released unmarked", "Died or sacrificed"]
    set_aside = ~caught["left_out"].isin(["", "not_marked"])
    if set_aside.any():
        fates.append("Marked, but left out")
    table = Table(
        "Catch in event 1 by site, sex, size and fate",
        ["Site", "Sex", *sizes.values(), "Caught", *fates],
        labels=2,
    )

    def add(site: str, sex: str, rows: pd.DataFrame, *, total: bool = False) -> None:
        unmarked = rows["left_out"] == "not_marked"
        masks = [rows["marked"], unmarked & ~rows["died"], unmarked & rows["died"]]
        masks.append(~(rows["marked"] | unmarked))
        counts = [(rows["size_class"] == name).sum() for name in sizes]
        counts += [len(rows), *(each.sum() for each in masks[: len(fates)])]
        table.add(site, sex, *map(fish, counts), total=total)

    sites = grouped(caught, "site")
    for site, rows in [*sites.items(), *([("All sites", caught)] if len(sites) > 1 else [])]:
        for position, (sex, label) in enumerate(sexes.items()):
            add("" if position else site, label, rows[rows["sex"] == sex])
        add("", "Total", rows, total=True)
    table.notes.append("Each fish is counted at its first capture.")
    if "" in sizes:
        table.notes.append(
            "A fish with no size class was too short for any, or had no usable length."
        )
    return table


def by_site(listing: Listing) -> Table:
    fished = _effort(listing)
    efforts = ["Effort", "Catch per effort"] if fished else []
    table = Table(
        f"Catch{' and effort' if fished else ''} at each site of event 1",
        ["Site", "Gear", "Dates", "Days", "Catch", *efforts],
        labels=3,
    )
    for place, catch in _catches(listing).items():
        unit, effort = fished.get(place, ("", {}))
        days = sorted({*catch["day"].tolist(), *effort})
        dates = "–".join(dict.fromkeys(map(date, (days[0], days[-1]))))
        spent, timed = sum(effort.values()), catch["day"].isin(list(effort)).sum()
        amount = f"{spent:,.1f}".removesuffix(".0")
        rate = [f"{amount} {unit}", ratio(timed, spent)] if effort else []
        table.add(*place, dates, fish(len(days)), fish(len(catch)), *rate)
    table.notes.append("Days are those with a catch or with effort on record.")
    if fished:
        table.notes.append("The catch rate is of the days with effort on record.")
    return table


def by_day(assessment: Assessment, listing: Listing) -> Table:
    caught, fished = listing.first[listing.first["new"]], _effort(listing)
    sizes, sexes = size_headings(assessment, caught), sex_headings(caught)
    efforts = ["Effort", "Catch per effort"] if fished else []
    table = Table(
        f"Daily catch{' and effort' if fished else ''} in event 1, by site",
        ["Date", *sizes.values(), *sexes.values(), "Caught", "Marked", "Cumulative", *efforts],
    )
    for place, rows in _catches(listing).items():
        unit, effort = fished.get(place, ("", {}))
        site, gear = place
        gear = "" if gear.lower() in site.lower() else gear  # not "Weir, weir"
        table.panel(", ".join(filter(None, [site, gear, unit and f"effort in {unit}"])))
        by_size, by_sex, by_mark = (tally(rows, "day", n) for n in ("size_class", "sex", "marked"))
        days = sorted({*rows["day"].tolist(), *effort})
        catches = [by_mark[each, True] + by_mark[each, False] for each in days]
        lines = [
            [
                *(by_size[each, n] for n in sizes),
                *(by_sex[each, s] for s in sexes),
                catch,
                by_mark[each, True],
            ]
            for each, catch in zip(days, catches, strict=True)
        ]
        for each, line, catch, so_far in zip(
            days, lines, catches, accumulate(catches), strict=True
        ):
            share = percent(so_far / len(rows) if len(rows) else None)
            rate = [decimal(effort.get(each), 1), ratio(catch, effort.get(each), 2)]
            table.add(date(each), *map(fish, line), share, *rate[: len(efforts)])
        spent = [decimal(sum(effort.values()), 1)] if effort else []
        totals = map(sum, zip(*lines, strict=True))
        table.add("Total", *map(fish, totals), "", *spent, total=True)
    return table


def bycatch(assessment: Assessment, listing: Listing) -> Table:
    shifts = listing.shifts
    others = (name for name in BYCATCH if name != assessment.protocol.species)
    species = [name for name in others if shifts[name].notna().any()]
    table = Table(
        "Set net shifts, and the other species caught",
        ["Date", "Site", "Start", "Stop", *map(sentence, species)],
        labels=4,
    )
    if species:
        for row in shifts.to_dict("records"):
            counts = ("" if pd.isna(row[name]) else fish(row[name]) for name in species)
            table.add(
                date(row["day"]), row["site"], clock(row["start"]), clock(row["stop"]), *counts
            )
        table.add("Total", "", "", "", *(fish(shifts[name].sum()) for name in species), total=True)
    return table


def by_hour(listing: Listing) -> Chart | None:
    minutes = listing.first.loc[listing.first["new"], "minute"].dropna()
    counts = (minutes // 60).astype(int).value_counts().sort_index()
    if len(counts) < 2:
        return None
    caption = "Catch in event 1 by hour of the day"
    table = Table(caption, ["From", "Fish"])
    hours, caught = counts.index.tolist(), counts.tolist()
    for hour, count in zip(hours, caught, strict=True):
        table.add(f"{hour:02}:00", fish(count))
    bars = Bars("Fish caught", [hour + 0.5 for hour in hours], caught)
    return Chart(caption, Axis("Hour of the day", "number"), Axis("Fish caught"), [bars], table)


def cumulative(assessment: Assessment) -> Chart | None:
    """Chart the cumulative catch of the three gears that caught most.

    Lines differ only by their dashes, and there are three of those.
    """
    gears = [each for each in assessment.result["run_timing"]["daily"] if any(each["catch"][1:])]
    gears = sorted(gears, key=lambda each: -sum(each["catch"]))[:3]
    if not gears:
        return None
    caption = "Cumulative share of the catch in event 1"
    table, lines = Table(caption, ["Date", "Share"]), []
    for daily, dash in zip(gears, get_args(Dash), strict=False):
        label, shares = sentence(daily["gear"]), daily["cumulative_share"]
        lines.append(Line(label, ordinals(daily["date"]), shares, dash))
        table.panel(label)
        for each, share in zip(daily["date"], shares, strict=True):
            table.add(day(each), percent(share))
    return Chart(caption, Axis("Date", "date"), Axis("Share of the catch", "share"), lines, table)


def _catches(listing: Listing) -> dict[Place, pd.DataFrame]:
    """Return the first captures at every place that was fished, even if it caught nothing."""
    caught = listing.first[listing.first["new"]]
    caught = caught.assign(gear=caught["gear"].where(caught["gear"] != NOT_RECORDED, ""))
    found = {(str(s), str(g)): rows for (s, g), rows in caught.groupby(["site", "gear"])}
    places = sorted({*found, *_effort(listing)}, key=lambda place: [*map(natural_sort_key, place)])
    return {place: found.get(place, caught[:0]) for place in places}


def _effort(listing: Listing) -> dict[Place, tuple[str, dict[int, float]]]:
    """Return each place's unit of effort, and its effort by day.

    One blank amount makes that day's effort unknown.
    """
    days: dict[tuple[str, str, str], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for gear, unit, site, ordinal, amount in listing.effort.itertuples(index=False):
        days[site, gear, unit][ordinal] += amount
    return {
        (site, gear): (unit, known)
        for (site, gear, unit), amounts in days.items()
        if (known := {ordinal: amount for ordinal, amount in amounts.items() if amount > 0})
    }

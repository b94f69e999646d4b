"""Marking and recovery strata, and the table that crosses them."""

import datetime
from itertools import pairwise

import numpy as np

from analysis.formatting import day, natural_sort_key
from analysis.season._arrays import UNKNOWN, Ints, Labelled, iso_date
from analysis.season.counting.census import Census, Group
from analysis.season.result import StrataTable
from fieldforms.protocol import Protocol


class Stratification:
    """The stratum of every row. `origin` is where each event-2 fish was marked, if known."""

    def __init__(self, census: Census, protocol: Protocol) -> None:
        self._census = census
        first, sites, strata = census.first, census.second.site, protocol.strata
        site_order = [*(strata.order or ()), *(site.name for site in protocol.sites)]
        if strata.marking_by is None:
            self.marking = _periods(first.day, strata.marking_days)
            only = 0 if len(self.marking.labels) == 1 else UNKNOWN
            self.origin = census.at_marking(self.marking.codes, np.full(len(census.second), only))
        else:
            by = first.site if strata.marking_by == "site" else first.gear
            self.marking = _in_order(by, site_order)
            self.origin = origins(census, self.marking)

        groups = strata.stratum_of
        grouped = Labelled(sites.codes, [groups.get(site, site) for site in sites.labels])
        order = [groups.get(site, site) for site in site_order]
        self.recovery = _in_order(grouped, [*order, *strata.recovery_groups])
        if strata.recovery_days:
            self.recovery = _periods(census.second.day, strata.recovery_days)
        self._tested = ~(sites.isin(strata.untested) | self.recovery.isin(strata.untested))

    def table(self, group: Group, *, tested_only: bool = False) -> StrataTable:
        """Return a group's counts by stratum, without the strata in which it has no fish."""
        marked, inspected, recaptured = self._census.histories(group)
        if tested_only:
            inspected, recaptured = (rows[self._tested[rows]] for rows in (inspected, recaptured))
        height, width = len(self.marking.labels), len(self.recovery.labels)
        released = np.bincount(self.marking.codes[marked], minlength=height)
        caught = np.bincount(self.recovery.codes[inspected], minlength=width)
        found = self.recovery.codes[recaptured]
        cells = _crosstab(self.origin[recaptured], found, (height + 1, width))
        rows, columns = np.flatnonzero(released + cells[:-1].sum(axis=1)), np.flatnonzero(caught)
        return {
            "marking": [self.marking.labels[row] for row in rows],
            "recovery": [self.recovery.labels[column] for column in columns],
            "marked": released[rows].tolist(),
            "recaptured": cells[rows][:, columns].tolist(),
            "untraced": cells[UNKNOWN, columns].tolist(),
            "inspected": caught[columns].tolist(),
        }


def table_counts(table: StrataTable) -> dict[str, Ints]:
    """Return a table of strata as the keyword arguments that `analysis.stats` takes."""
    shape = len(table["marking"]), len(table["recovery"])
    recaptured = np.array(table["recaptured"], dtype=int).reshape(shape)
    untraced = np.array(table["untraced"], dtype=int)
    return {
        "released": np.array(table["marked"], dtype=int),
        "recaptured": recaptured,
        "unmarked": np.array(table["inspected"], dtype=int) - recaptured.sum(axis=0) - untraced,
        "untraced": untraced,
    }


def origins(census: Census, marked_by: Labelled) -> Ints:
    """Return the site or gear that marked each event-2 fish, from its tag or else its clip."""
    first, second = census.first, census.second
    sources = marked_by.codes[census.marked]
    if sources.size and (sources == sources[0]).all():
        return np.full(len(second), sources[0])
    clipped = (first.axillary_clip == 1).astype(np.int64)
    shown = _infer_source(clipped[census.marked], sources, second.axillary_clip)
    for place in first.gear, first.site:
        written = second.marked_at.recode(place.labels)
        by_place = _infer_source(place.codes[census.marked], sources, written)
        shown = np.where(by_place == UNKNOWN, shown, by_place)
    return census.at_marking(marked_by.codes, shown)


def _infer_source(sign_at_release: Ints, source: Ints, sign: Ints) -> Ints:
    """Return the source that each `sign`, such as a clip, identifies, or UNKNOWN.

    A sign identifies a source if no other source gave it to more than a stray 5% of its fish.
    """
    signs = max(sign_at_release.max(initial=0), sign.max(initial=0)) + 2  # one spare, for UNKNOWN
    counts = _crosstab(sign_at_release, source, (signs, source.max(initial=0) + 1))
    gives = counts > 0.05 * counts.sum(axis=0)
    shown: Ints = np.where(gives.sum(axis=1) == 1, gives.argmax(axis=1), UNKNOWN)[sign]
    return shown


def _crosstab(rows: Ints, columns: Ints, shape: tuple[int, int]) -> Ints:
    """Count the fish in each cell of a two-way table. The last row or column takes UNKNOWN."""
    height, width = shape
    cells = rows % height * width + columns % max(width, 1)
    return np.bincount(cells, minlength=height * width).reshape(shape)


def _periods(days: Ints, dates: list[datetime.date]) -> Labelled:
    """Assign each day to a period, given the first date of each period.

    Days before the first period belong to it too.
    """
    first_days = [date.toordinal() for date in dates]
    if len(first_days) < 2:
        return Labelled(np.zeros_like(days), ["whole season"])

    def name(ordinal: int) -> str:
        return day(iso_date(ordinal))

    starts = first_days[1:]
    labels = [f"{name(start)} to {name(after - 1)}" for start, after in pairwise(first_days)]
    return Labelled(np.searchsorted(starts, days, "right"), [*labels, f"from {name(starts[-1])}"])


def _in_order(column: Labelled, preferred: list[str]) -> Labelled:
    """Reorder a column's labels: those in `preferred` first, and then the rest by name.

    The order matters because pooling joins neighbouring strata.
    """
    labels = list(dict.fromkeys([*preferred, *sorted(column.labels, key=natural_sort_key)]))
    labels = [label for label in labels if label in column.labels]
    return Labelled(column.recode(labels), labels)

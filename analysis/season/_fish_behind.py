"""The rows behind any count in the result."""

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.season._arrays import UNKNOWN, Ints, Labelled, Mask
from analysis.season._errors import require
from analysis.season._protocol import ProtocolLike
from analysis.season.biology.cwt import CWT_COUNTS, cwt_findings
from analysis.season.counting.ages import age_label
from analysis.season.counting.census import LEFT_OUT_REASONS
from analysis.season.counting.fish import SEXES
from analysis.season.estimators.base import Part
from analysis.season.estimators.choice import estimate_classes
from analysis.season.experiment.recaptures import sexed_twice
from analysis.season.experiment.season import CountedSeason

COUNTS = (
    "caught",
    "marked",
    "inspected",
    "recaptured",
    "untraced",
    "tag_lost",
    "sexed_twice",
    "sexed_alike",
    "composition",
    "left_out",
    *LEFT_OUT_REASONS,
    *(f"cwt_{name}" for name in CWT_COUNTS),
)


def fish_behind(
    tables: Mapping[str, pd.DataFrame],
    protocol: ProtocolLike,
    *,
    count: str,
    size_class: str | None = None,
    site: str | None = None,
    marking_stratum: str | None = None,
    recovery_stratum: str | None = None,
    sex: str | None = None,
    age: str | None = None,
    min_mm: int | None = None,
    max_mm: int | None = None,
    stratum: str | None = None,
    event: int | None = None,
    brood_year: int | None = None,
    as_of: datetime.date | None = None,
    traced: bool = False,
) -> list[tuple[str, str]]:
    """Return the (table, row id) of each fish in a count, by event and then by date.

    `count` is one of `COUNTS`; "caught" is every fish of an event once, marked or not. The other
    arguments narrow it, and take the labels that the result uses: `stratum` is that of a class
    split by length or sex, and `traced` keeps the event-2 fish whose tags lead to a release. A
    row's id is its `id` cell, or its label in an index named `id`, or else its position in its
    table, from 0.
    """
    season = CountedSeason(tables, protocol, as_of)
    census, strata, names = season.census, season.strata, season.protocol.class_names
    require("count", count, COUNTS)
    require("size_class", size_class, names)
    parts = []
    if count == "composition" or stratum is not None:
        parts = [part for each in estimate_classes(season) for part in each.parts]
    rows = _Rows(season)
    keep = rows.composition(parts, age) if count == "composition" else rows.counted(count)
    if stratum is not None:
        keep &= rows.within([part for part in parts if part.label == stratum])

    ages, age_codes = np.unique(rows.age, return_inverse=True)
    sites = [*census.first.site.labels, *census.second.site.labels]
    for wanted, labels, codes in (
        (size_class, names, _concat(census.first.size_class, census.second_class)),
        (site, sites, _concat(census.first.site.recode(sites), census.second.site.recode(sites))),
        (marking_stratum, strata.marking.labels, _concat(strata.marking.codes, strata.origin)),
        (recovery_stratum, strata.recovery.labels, _concat(rows.none, strata.recovery.codes)),
        (sex, list(SEXES), rows.sex),
        (age, [age_label(each) for each in ages.tolist()], age_codes),
    ):
        if wanted is not None:
            keep &= Labelled(codes, labels).isin([wanted])
    if traced:
        keep &= _concat(rows.none, census.release) != UNKNOWN
    if min_mm is not None:
        keep &= rows.length >= min_mm
    if max_mm is not None:
        keep &= rows.length <= max_mm
    if brood_year is not None:
        keep &= _concat(*(broods for broods, _ in cwt_findings(season))) == brood_year

    pairs: list[tuple[str, str]] = []
    kept = np.split(keep, [len(census.first)])
    for number, fish in enumerate((census.first, census.second), 1):
        if event in (None, number):
            ids = fish.table.ids(fish.order[fish.by_time(np.flatnonzero(kept[number - 1]))])
            pairs += [(fish.table.name, row_id) for row_id in ids]
    return pairs


class _Rows:
    """The rows of event 1 followed by those of event 2, so that one mask can choose among both."""

    def __init__(self, season: CountedSeason) -> None:
        self._season, census = season, season.census
        self.none: Ints = np.full(len(census.first), UNKNOWN)
        self.sex: Ints = _concat(census.first.sex, census.second.sex)
        self.age: Ints = _concat(census.first.age, census.second.age)
        self.length = _concat(census.first.length, census.second.length)

    def counted(self, count: str) -> Mask:
        """Return a mask of the rows in one of `COUNTS`, other than "composition"."""
        census = self._season.census
        if count == "caught":
            return _concat(census.new_in_first, census.new_in_second)
        if count.startswith("cwt_"):
            finding = CWT_COUNTS.index(count.removeprefix("cwt_"))
            return _concat(*(findings[finding] for _, findings in cwt_findings(self._season)))
        twice, alike = sexed_twice(census)
        masks = {
            "marked": (census.first, census.marked),
            "inspected": (census.second, census.inspected),
            "recaptured": (census.second, census.recaptured),
            "untraced": (
                census.second,
                census.recaptured & (self._season.strata.origin == UNKNOWN),
            ),
            "tag_lost": (census.second, census.recaptured & (census.second.tag == UNKNOWN)),
            "sexed_twice": (census.second, twice),
            "sexed_alike": (census.second, alike),
            **census.left_out,
        }
        keep = np.zeros(len(self.sex), dtype=bool)
        for name in census.left_out if count == "left_out" else [count]:
            fish, mask = masks[name]
            keep[np.flatnonzero(mask) + (0 if fish is census.first else len(self.none))] = True
        return keep

    def composition(self, parts: list[Part], age: str | None) -> Mask:
        """Return a mask of the rows in the parts' composition samples.

        This also overwrites their sex, age and length with the values that the composition used.
        """
        keep = np.zeros(len(self.sex), dtype=bool)
        for part in parts:
            sample = self._season.census.sample(part.experiment.group, part.source)
            rows = _concat(sample.rows.first, sample.rows.second + len(self.none))
            keep[rows], self.age[rows], self.length[rows] = True, sample.age, sample.length
            self.sex[rows] = sample.sex_with_age if age else sample.sex
        return keep

    def within(self, parts: list[Part]) -> Mask:
        """Return a mask of the rows that belong to any of the parts."""
        keep = np.zeros(len(self.sex), dtype=bool)
        for group in (part.experiment.group for part in parts):
            keep[_concat(group.first, group.second + len(self.none))] = True
        return keep


def _concat(*events: NDArray[Any]) -> NDArray[Any]:
    return np.concatenate(events)

"""The rows behind any count in the result."""

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from analysis.season._ages import age_label
from analysis.season._analyse import read_season
from analysis.season._assumptions import Season
from analysis.season._census import LEFT_OUT_REASONS, Group, Sample
from analysis.season._choice import estimate_classes
from analysis.season._fish import SEXES
from analysis.season._table import UNKNOWN, Labelled, SeasonError

COUNTS = (
    "marked",
    "inspected",
    "recaptured",
    "untraced",
    "tag_lost",
    "composition",
    "left_out",
    *LEFT_OUT_REASONS,
)


def fish_behind(
    tables: Mapping[str, pd.DataFrame],
    protocol: Mapping[str, Any],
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
    as_of: datetime.date | None = None,
) -> list[tuple[str, str]]:
    """The (table, row id) of each fish in a count, by table and date.

    `count` is one of `COUNTS`. The other arguments narrow it, and take the labels that the result
    uses. A row with no id is named by its position in its table, from 0.
    """
    season = read_season(tables, protocol, as_of)
    census, strata, names = season.census, season.strata, season.protocol.class_names
    if count not in COUNTS:
        raise SeasonError(f'"{count}" is not a count. Use one of {", ".join(COUNTS)}.')
    if size_class is not None and size_class not in names:
        raise SeasonError(f'"{size_class}" is not a size class. Use one of {", ".join(names)}.')

    found: list[Group] = []
    for sample in _samples(season, count):
        first, second = sample.rows.first, sample.rows.second
        ages, age_codes = np.unique(sample.age, return_inverse=True)
        classes = np.concatenate([census.first.size_class[first], census.second_class[second]])
        origins = np.concatenate([strata.marking.codes[first], strata.origin[second]])
        recoveries = np.concatenate([np.full(first.size, UNKNOWN), strata.recovery.codes[second]])
        sites = [
            census.first.site.codes[first],
            census.second.site.codes[second] + len(census.first.site.labels),
        ]
        keep = np.ones(classes.size, dtype=bool)
        for wanted, column in (
            (size_class, Labelled(classes, names)),
            (
                site,
                Labelled(
                    np.concatenate(sites), census.first.site.labels + census.second.site.labels
                ),
            ),
            (marking_stratum, Labelled(origins, strata.marking.labels)),
            (recovery_stratum, Labelled(recoveries, strata.recovery.labels)),
            (sex, Labelled(sample.sex, list(SEXES))),
            (age, Labelled(age_codes, [age_label(each) for each in ages.tolist()])),
        ):
            if wanted is not None:
                keep &= column.among([wanted])
        if min_mm is not None:
            keep &= sample.length >= min_mm
        if max_mm is not None:
            keep &= sample.length <= max_mm
        found.append(Group(first[keep[: first.size]], second[keep[first.size :]]))

    pairs: list[tuple[str, str]] = []
    for fish, rows in (
        (census.first, [group.first for group in found]),
        (census.second, [group.second for group in found]),
    ):
        ids = fish.table.ids()[fish.order[fish.by_time(np.concatenate(rows))]]
        pairs += [(fish.table.name, row_id) for row_id in ids.tolist()]
    return pairs


def _samples(season: Season, count: str) -> list[Sample]:
    census = season.census
    if count == "composition":
        experiments = [part.experiment for each in estimate_classes(season) for part in each.parts]
        return [census.sample(each.group, each.source) for each in experiments]
    in_first, in_second = np.zeros_like(census.marked), np.zeros_like(census.inspected)
    if count == "marked":
        in_first = census.marked
    chosen = {
        "inspected": census.inspected,
        "recaptured": census.recaptured,
        "untraced": census.recaptured & (season.strata.origin == UNKNOWN),
        "tag_lost": census.recaptured & (census.second.tag == UNKNOWN),
    }
    in_second = chosen.get(count, in_second)
    for reason, (fish, rows) in census.left_out.items():
        if count in (reason, "left_out"):
            (in_first if fish is census.first else in_second)[rows] = True
    everyone = Group(np.flatnonzero(in_first), np.flatnonzero(in_second))
    return [census.sample(everyone, "event 1"), census.sample(everyone, "event 2")]

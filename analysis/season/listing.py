"""A season's rows as the census counted them, for tables that are too long for the result."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from analysis.season._arrays import UNKNOWN, Ints, Labelled, encode_together
from analysis.season._protocol import ProtocolLike
from analysis.season._table import FormRows, SeasonTables
from analysis.season.biology.cwt import CWT_COUNTS, cwt_findings
from analysis.season.biology.run_timing import efforts
from analysis.season.counting.ages import age_label
from analysis.season.counting.census import Census
from analysis.season.counting.fish import SEXES, Fish
from analysis.season.experiment.recaptures import handling_intervals
from analysis.season.experiment.season import CountedSeason

BYCATCH = ("chum", "pink", "sockeye", "coho")


@dataclass(frozen=True)
class Listing:
    """A season's rows as DataFrames, with what the census decided about each.

    Days are ordinals. Unknown text is "", and an unknown number is NaN.

    `first` and `second` have a row for each row of the event, in order of time. `new` marks each
    fish once, `left_out` is a key of `LEFT_OUT_REASONS`, and `release` is an index of `first`.
    """

    first: pd.DataFrame
    second: pd.DataFrame
    caught_again: pd.DataFrame  # each interval in event 1, by the indexes `before` and `again`
    effort: pd.DataFrame  # each drift or shift
    shifts: pd.DataFrame  # each of the set net, with its `BYCATCH`
    heads: pd.DataFrame  # each head once, with the `event` and `site` of its fish if it has one
    harvest: pd.DataFrame
    exclusions: pd.DataFrame  # each, with whether it `still_counts` as marked


def list_fish(tables: Mapping[str, pd.DataFrame], protocol: ProtocolLike) -> Listing:
    """Return a season's listing, from the `tables` and `protocol` that `analyse` takes."""
    season = CountedSeason(tables, protocol, None)
    census, names = season.census, season.protocol.class_names
    first = _rows(census, census.first).assign(
        size_class=_labels(Labelled(census.first.size_class, names)),
        new=census.new_in_first,
        marked=census.marked,
        died=census.first.dead,
    )
    second = _rows(census, census.second).assign(
        size_class=_labels(Labelled(census.second_class, names)),
        new=census.new_in_second,
        inspected=census.inspected,
        recaptured=census.recaptured,
        release=census.release,
        sex_at_marking=_labels(Labelled(season.sex_at_marking, list(SEXES))),
        tag_read=census.second.tag_read,
        tag_of_dead_fish=census.tag_of_dead_fish,
        has_mark=census.has_mark,
        unsized=census.second.unsized,
        unsized_at_release=(census.second.mark == 1) & ~census.has_mark,
        mark_blank=census.second.mark_blank,
    )
    for rows, (broods, findings) in zip((first, second), cwt_findings(season), strict=True):
        rows["clipped_but_unaged"] = findings[CWT_COUNTS.index("clipped")] & (broods == UNKNOWN)
    before, again, minutes, timed = handling_intervals(census)
    return Listing(
        first.iloc[census.first.by_time(np.arange(len(first)))],
        second.iloc[census.second.by_time(np.arange(len(second)))],
        pd.DataFrame({"before": before, "again": again, "minutes": minutes, "timed": timed}),
        _effort(season.tables),
        _shifts(season.tables["set_net_shifts"]),
        _heads(census, season.tables["head_results"]),
        _harvest(season.tables["harvest"]),
        _exclusions(census, season.tables["exclusions"]),
    )


def _labels(column: Labelled) -> NDArray[np.object_]:
    return np.array([*column.labels, ""], dtype=object)[column.codes]


def _written(table: FormRows, column: str) -> NDArray[np.object_]:
    return _labels(table.labelled(column, blank=""))


def _rows(census: Census, fish: Fish) -> pd.DataFrame:
    ages, codes = np.unique(fish.age, return_inverse=True)
    labels = ["" if age == UNKNOWN else age_label(age) for age in ages.tolist()]
    left_out = np.full(len(fish), "", dtype=object)
    for reason, (of, rows) in census.left_out.items():
        if of is fish:
            left_out[rows] = reason
    columns = {
        "day": fish.day,
        "minute": fish.minute,
        "site": _labels(fish.site),
        "gear": _labels(fish.gear),
        "sex": _labels(Labelled(fish.sex, list(SEXES))),
        "length": fish.length,
        "impossible_length": fish.impossible_length,
        "age": _labels(Labelled(codes, labels)),
        "tag": _written(fish.table, "tag_number")[fish.order],
        "left_out": left_out,
    }
    return pd.DataFrame(columns)


def _effort(tables: SeasonTables) -> pd.DataFrame:
    rows = [
        (gear, each.unit, site, day, amount)
        for gear, each in efforts(tables).items()
        for site, day, amount in zip(_labels(each.sites), each.days, each.amounts, strict=True)
        if not np.isnan(day)
    ]
    frame = pd.DataFrame(rows, columns=["gear", "unit", "site", "day", "amount"])
    return frame.astype({"day": int, "amount": float})


def _shifts(shifts: FormRows) -> pd.DataFrame:
    frame = pd.DataFrame(
        {"day": shifts.days(), "site": _written(shifts, "site")}
        | {end: shifts.minutes(f"{end}_time") for end in ("start", "stop")}
        | {name: shifts.numbers(name) for name in BYCATCH}
    )
    return frame.dropna(subset="day").astype({"day": int}).sort_values(["day", "site", "start"])


def _harvest(harvest: FormRows) -> pd.DataFrame:
    return pd.DataFrame(
        {name: _written(harvest, name) for name in ("fishery", "size_class")}
        | {name: harvest.numbers(name) for name in ("fish", "se")}
    )


def _exclusions(census: Census, exclusions: FormRows) -> pd.DataFrame:
    harvest = census.harvest
    frame = pd.DataFrame(
        {name: _written(exclusions, name) for name in ("tag_number", "cause", "reason")}
        | {"day": exclusions.days(), "still_counts": harvest.still_counts}
        | {
            "inferred_from_reason": harvest.inferred_from_reason,
            "cause_unclear": harvest.cause_unclear,
        }
    )
    return frame.sort_values(["day", "tag_number"])


def _heads(census: Census, lab: FormRows) -> pd.DataFrame:
    events = census.first, census.second
    heads, *straps = encode_together(
        lab.serials("head_number"), *(fish.table.serials("cinch_strap") for fish in events)
    )
    found: dict[int, tuple[int, str]] = {}
    for number, (fish, strap) in enumerate(zip(events, straps, strict=True), 1):
        ordered: Ints = strap[fish.order]
        for row in np.flatnonzero(ordered != UNKNOWN).tolist():
            found.setdefault(int(ordered[row]), (number, fish.site.labels[fish.site.codes[row]]))
    places = [found.get(head, (0, "")) for head in heads.tolist()]
    frame = pd.DataFrame(
        {name: _written(lab, name) for name in ("result", "tag_code", "stock")}
        | {"head": heads, "brood_year": lab.numbers("brood_year")}
        | {"event": [event for event, _ in places], "site": [site for _, site in places]}
    )
    return frame.sort_values(["head", "tag_code", "result"]).drop_duplicates("head", keep="last")

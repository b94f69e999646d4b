"""Figures from fish that were handled twice: tag loss, agreement on sex, and handling delay."""

import numpy as np

from analysis import stats
from analysis.season._arrays import UNKNOWN, Floats, Ints, Mask
from analysis.season._summaries import rate, summarize
from analysis.season.counting.census import Census
from analysis.season.experiment.strata import origins
from analysis.season.result import HandlingDelay, Rate, TagLoss

_MINUTES_PER_DAY = 1440


def recaptures_are_few(recaptured: float) -> bool:
    """Return whether so many recaptures are too few to rely on, or to test anything with."""
    return recaptured <= stats.FEW_RECAPTURES


def tag_loss(census: Census) -> TagLoss:
    """Return the share of recaptures that had no tag.

    It is also given by gear, but only if a clip shows the gear of every such fish.
    """
    # A study that marks by punch alone has no tags to lose.
    recaptured = census.recaptured & (census.first.tag[census.marked] != UNKNOWN).any()
    lost = census.second.tag[recaptured] == UNKNOWN
    gears = census.first.gear
    gear = origins(census, gears)[recaptured]
    unknown = int((lost & (gear == UNKNOWN)).sum())
    told_apart = [] if unknown else gears.labels
    by_gear = {name: rate(lost[gear == i]) for i, name in enumerate(told_apart) if i in gear}
    return {**rate(lost), "by_gear": by_gear, "gear_unknown": unknown}


def sexed_twice(census: Census) -> tuple[Mask, Mask]:
    """Return masks of the traced recaptures sexed in both events, and of those sexed alike."""
    later = census.second.sex
    earlier = census.at_marking(census.first.sex, later)
    twice = census.traced & (earlier != UNKNOWN) & (later != UNKNOWN)
    return twice, twice & (earlier == later)


def sex_agreement(census: Census) -> Rate:
    twice, alike = sexed_twice(census)
    return rate(alike[twice])


def handling_intervals(census: Census) -> tuple[Ints, Ints, Floats, Mask]:
    """Return the intervals between successive captures of a marked fish within event 1.

    The arrays are the earlier row, the later row, the minutes between them, and whether both rows
    have a time.
    """
    fish, release = census.first, census.release_in_first
    again = fish.by_time(np.flatnonzero(census.caught_again & (release != UNKNOWN)))
    again = again[np.argsort(fish.tag[again], kind="stable")]
    before = np.where(
        np.diff(fish.tag[again], prepend=UNKNOWN) == 0, np.roll(again, 1), release[again]
    )
    clock = fish.minute[again] - fish.minute[before]
    minutes = (fish.day[again] - fish.day[before]) * _MINUTES_PER_DAY + np.nan_to_num(clock)
    possible = minutes >= 0
    return before[possible], again[possible], minutes[possible], ~np.isnan(clock[possible])


def handling_delay(census: Census) -> HandlingDelay | None:
    _, _, minutes, timed = handling_intervals(census)
    if not minutes.size:
        return None
    n, mean, sd, _ = summarize(minutes)
    return {
        "n": n,
        "untimed": int((~timed).sum()),
        "mean_minutes": mean,
        "sd_minutes": sd,
        "min_minutes": int(minutes.min()),
        "max_minutes": int(minutes.max()),
    }

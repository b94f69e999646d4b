"""What fish that were handled twice tell about the marks and the crews."""

import numpy as np

from analysis import stats
from analysis.season._arrays import UNKNOWN, Flags, Floats, Ints
from analysis.season._summaries import rate, spread
from analysis.season.counting.census import Census
from analysis.season.experiment.strata import origins
from analysis.season.result import HandlingDelay, Rate, TagLoss

_MINUTES_A_DAY = 1440


def recaptures_are_few(recaptured: float) -> bool:
    """Return whether so many recaptures are too few to rely on, or to test anything with."""
    return recaptured <= stats.FEW_RECAPTURES


def tag_loss(census: Census) -> TagLoss:
    """Recaptures with no tag. Gears are told apart only if a clip shows the gear of every one."""
    # A study that marks by punch alone has no tags to lose.
    recaptured = census.recaptured & (census.first.tag[census.marked] != UNKNOWN).any()
    lost = census.second.tag[recaptured] == UNKNOWN
    gears = census.first.gear
    gear = origins(census, gears)[recaptured]
    unknown = int((lost & (gear == UNKNOWN)).sum())
    told_apart = [] if unknown else gears.labels
    by_gear = {name: rate(lost[gear == i]) for i, name in enumerate(told_apart) if i in gear}
    return {**rate(lost), "by_gear": by_gear, "gear_unknown": unknown}


def sexed_twice(census: Census) -> tuple[Flags, Flags]:
    """The traced recaptures that were sexed in both events, and those of them sexed alike."""
    later = census.second.sex
    earlier = census.at_marking(census.first.sex, later)
    twice = census.traced & (earlier != UNKNOWN) & (later != UNKNOWN)
    return twice, twice & (earlier == later)


def sex_agreement(census: Census) -> Rate:
    twice, alike = sexed_twice(census)
    return rate(alike[twice])


def handling_intervals(census: Census) -> tuple[Ints, Ints, Floats, Flags]:
    """Each release in event 1, its fish's next capture there, the minutes, and if it is timed."""
    fish, release = census.first, census.release_in_first
    again = fish.by_time(np.flatnonzero(census.caught_again & (release != UNKNOWN)))
    again = again[np.argsort(fish.tag[again], kind="stable")]
    before = np.where(
        np.diff(fish.tag[again], prepend=UNKNOWN) == 0, np.roll(again, 1), release[again]
    )
    clock = fish.minute[again] - fish.minute[before]
    minutes = (fish.day[again] - fish.day[before]) * _MINUTES_A_DAY + np.nan_to_num(clock)
    possible = minutes >= 0
    return before[possible], again[possible], minutes[possible], ~np.isnan(clock[possible])


def handling_delay(census: Census) -> HandlingDelay | None:
    _, _, minutes, timed = handling_intervals(census)
    if not minutes.size:
        return None
    n, mean, sd, _ = spread(minutes)
    return {
        "n": n,
        "untimed": int((~timed).sum()),
        "mean_minutes": mean,
        "sd_minutes": sd,
        "min_minutes": int(minutes.min()),
        "max_minutes": int(minutes.max()),
    }

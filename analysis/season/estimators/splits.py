"""The split of a size class by length or sex, for when neither event sampled it fairly."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from analysis import stats
from analysis.formatting import listed
from analysis.season._arrays import UNKNOWN, Floats, Ints
from analysis.season.counting.census import Group
from analysis.season.counting.fish import SEXES
from analysis.season.experiment.experiment import Experiment

_SEX_NAMES = ("females", "males")


@dataclass(frozen=True)
class Split:
    """A rule that divides a size class into strata: at length breaks, by sex, or both."""

    length_breaks: tuple[int, ...] = ()
    by_sex: bool = False

    def __str__(self) -> str:
        lengths = listed([f"{length:,}" for length in self.length_breaks])
        ways = [f"at {lengths} mm"] if self.length_breaks else []
        return "split " + listed([*ways, "by sex"] if self.by_sex else ways)

    def labels(self) -> list[str]:
        breaks, lengths = self.length_breaks, [""]
        if breaks:
            between = [f"of {low} to {high - 1} mm" for low, high in pairwise(breaks)]
            lengths = [f"under {breaks[0]} mm", *between, f"of {breaks[-1]} mm and over"]
        sexes = _SEX_NAMES if self.by_sex else ("fish",)
        return [f"{sex} {length}".strip() for length in lengths for sex in sexes]

    def place(self, length: Floats, sex: Ints) -> Ints:
        """Return each fish's stratum, or UNKNOWN if it lacks the length or sex that is needed."""
        stratum = np.searchsorted(self.length_breaks, length, "right")
        unknown = np.isnan(length) & bool(self.length_breaks)
        if self.by_sex:
            stratum, unknown = stratum * len(SEXES) + sex, unknown | (sex == UNKNOWN)
        return np.where(unknown, UNKNOWN, stratum)


def propose_split(experiment: Experiment) -> Split | None:
    """Return the split that the tests point to, if each stratum keeps more than 7 recaptures."""
    season = experiment.season
    length = stats.length_break(
        marked=season.census.first.length[experiment.marked],
        recaptured=season.length_at_marking[experiment.recaptured],
    )
    breaks = () if length is None else (int(length),)
    by_length, by_sex = Split(breaks), Split(by_sex=True)
    cases = experiment.tests["length"]["case"], experiment.tests["sex"]["case"]
    if cases == ("IV", "IV"):
        candidates = [Split(breaks, by_sex=True), by_length, by_sex]
    elif cases[1] == "IV":
        candidates = [by_sex]
    elif cases[0] == "IV" or cases[1] == "I":
        candidates = [by_length]
    else:  # removing either selectivity leaves one fair event, and sex needs no search for a break
        candidates = [by_sex, by_length]
    for split in candidates:
        groups = divide(experiment, split)[0].values()
        counts = [season.census.headcount(group) for group in groups]
        if len(counts) > 1 and all(stats.FEW_RECAPTURES < n.recaptured <= n.marked for n in counts):
            return split
    return None


def divide(experiment: Experiment, split: Split) -> tuple[dict[str, Group], int]:
    """Return the strata that hold fish, by label, and how many fish had their stratum imputed.

    A traced recapture goes where its release went. Dropping the fish that cannot be placed would
    shrink the estimate, so they are allocated in proportion to the placed fish of the same history.
    """
    census, group = experiment.season.census, experiment.group
    first = split.place(census.first.length, census.first.sex)
    second = split.place(census.second.length, census.second.sex)
    is_marked, has_mark = census.marked[group.first], census.has_mark[group.second]
    untraced = census.release[group.second] == UNKNOWN
    shared = _impute_strata(first, group.first[is_marked]) + _impute_strata(
        first, group.first[~is_marked]
    )
    second = census.at_marking(first, second)
    shared += _impute_strata(second, group.second[~has_mark])
    shared += _impute_strata(second, group.second[has_mark & untraced], like=group.second[has_mark])
    groups = {
        label: Group(group.first[first[group.first] == i], group.second[second[group.second] == i])
        for i, label in enumerate(split.labels())
    }
    return {label: g for label, g in groups.items() if g.first.size or g.second.size}, shared


def _impute_strata(strata: Ints, rows: Ints, like: Ints | None = None) -> int:
    """Fill in the UNKNOWN strata of `rows` in proportion to the known, and return how many.

    The proportions come from the rows in `like`, if it is given.
    """
    placed = np.sort(strata[rows if like is None else like])
    placed, unplaced = placed[placed != UNKNOWN], rows[strata[rows] == UNKNOWN]
    if unplaced.size:
        evenly = (np.arange(unplaced.size) + 0.5) / unplaced.size * placed.size
        strata[unplaced] = placed[evenly.astype(int)] if placed.size else 0
    return len(unplaced)

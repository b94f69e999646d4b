"""How large a failure of an assumption the fish cannot rule out, when its test finds none.

Each figure splits the fish in two, and is the most by which one half's chance of being caught may
exceed the other's, at 95% confidence. Few recaptures make it large.
"""

import math

import numpy as np

from analysis.season._arrays import UNKNOWN, Flags, Floats, Ints
from analysis.season.experiment.experiment import ConsistencyTest, Experiment
from analysis.season.experiment.strata import table_counts


def unseen_selectivity(experiment: Experiment, trait: str, event: int) -> float | None:
    """For "length" or "sex". Each event's selectivity shows in the fish that the other caught."""
    season, census = experiment.season, experiment.season.census
    found = experiment.recaptured
    if event == 1:
        fish, rows = census.second, experiment.inspected
        lengths, sexes = fish.length[found], fish.sex[found]
    else:
        fish, rows = census.first, experiment.marked
        lengths, sexes = season.length_at_marking[found], season.sex_at_marking[found]
    if trait == "sex":
        return _largest_ratio(*(each[each != UNKNOWN] == 0 for each in (fish.sex[rows], sexes)))
    everyone, recaptured = _measured(fish.length[rows]), _measured(lengths)
    middle = np.median(everyone) if everyone.size else 0
    return _largest_ratio(everyone > middle, recaptured > middle)


def unseen_unevenness(experiment: Experiment, test: ConsistencyTest) -> float | None:
    """Between the two halves of the strata that a consistency test compares."""
    table = experiment.table
    traced = table_counts(table)["recaptured"]
    fish: Ints = np.array(table["marked"])
    recaptured = traced.sum(axis=1)
    if test == "equal_proportions":
        fish, recaptured = np.array(table["inspected"]), traced.sum(axis=0) + table["untraced"]
    if not fish.size:
        return None
    first_half = np.arange(fish.size) <= np.abs(fish.cumsum() - fish.sum() / 2).argmin()
    return _largest_ratio(first_half.repeat(fish), first_half.repeat(recaptured))


def _measured(lengths: Floats) -> Floats:
    return lengths[~np.isnan(lengths)]


def _largest_ratio(everyone: Flags, recaptured: Flags) -> float | None:
    """Katz's interval for a ratio of two rates, with half a fish added to each count."""
    fish, found = (np.bincount(each, minlength=2) + 0.5 for each in (everyone, recaptured))
    if fish.min() < 1:
        return None
    rates = found / fish
    error = math.sqrt(max((1 / found - 1 / fish).sum(), 0))
    return math.ceil(10 * math.exp(abs(math.log(rates[0] / rates[1])) + 1.96 * error)) / 10

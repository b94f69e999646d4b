"""The largest failure of an assumption that a passed test cannot rule out.

Each figure splits the fish in two. It is the upper 95% confidence limit on the ratio of the two
halves' capture probabilities. Few recaptures make it large.
"""

import math

import numpy as np

from analysis.season._arrays import UNKNOWN, Floats, Ints, Mask
from analysis.season.experiment.experiment import ConsistencyTest, Experiment
from analysis.season.experiment.strata import table_counts


def unseen_selectivity(experiment: Experiment, trait: str, event: int) -> float | None:
    """Return the largest ratio of catch rates by "length" or "sex" that an event could hide.

    Each event's selectivity shows in the fish that the other event caught.
    """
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
    """Return the largest ratio of rates between two halves of the strata that a test could miss."""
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


def _largest_ratio(everyone: Mask, recaptured: Mask) -> float | None:
    """Return the upper limit of Katz's interval for the ratio of two recapture rates.

    Half a fish is added to each count.
    """
    fish, found = (np.bincount(each, minlength=2) + 0.5 for each in (everyone, recaptured))
    if fish.min() < 1:
        return None
    rates = found / fish
    error = math.sqrt(max((1 / found - 1 / fish).sum(), 0))
    return math.ceil(10 * math.exp(abs(math.log(rates[0] / rates[1])) + 1.96 * error)) / 10

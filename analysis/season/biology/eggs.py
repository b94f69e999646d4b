"""Potential egg production of the run."""

import math
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from analysis import stats
from analysis.formatting import class_phrase
from analysis.season._arrays import UNKNOWN, Floats
from analysis.season._protocol import random_stream
from analysis.season.cautions import Caution, catalog
from analysis.season.counting.fish import FEMALE
from analysis.season.estimators.choice import SizeClassEstimate
from analysis.season.experiment.abundance import Abundance
from analysis.season.experiment.season import CountedSeason
from analysis.season.result import EggProduction, EggsAtLength

_ONE_EGG_EACH: dict[str, Any] = {"intercept": 1, "slope": 0}  # which counts the females


class Females(NamedTuple):
    """A group of females: the number measured, their estimated abundance, and their eggs."""

    measured: int
    fish: stats.Estimate
    eggs: stats.Estimate


class _EggSample(NamedTuple):
    """A part's abundance, its measured females, and the fish of both sexes that they were among."""

    abundance: Abundance
    lengths: Floats
    sampled: int


def egg_production(
    season: CountedSeason,
    classes: list[SizeClassEstimate],
    cautions: list[Caution],
) -> EggProduction | None:
    """Return the run's egg production, or None, and append any cautions to `cautions`."""
    protocol = season.protocol
    if protocol.fecundity is None:
        return None
    line = {key: getattr(protocol.fecundity, key) or 0 for key in ("intercept", "slope", "mse")}
    estimates, covered, replicates = [], [], np.zeros(protocol.replicates)
    at_length: dict[int, list[Females]] = defaultdict(list)
    for size_class in classes:
        if not (samples := _samples(size_class)):
            continue
        covered.append(size_class.name)
        if size_class.fit.whole_run and not size_class.experiment.fair_events:
            cautions.append(catalog.EGGS_FROM_SELECTIVE_SAMPLE(size_class=size_class.name))
        rng = random_stream(protocol, size_class.name, "eggs")
        for run, lengths, sampled in samples:
            abundance = stats.Estimate(run.value, run.se_analytic)
            estimates.append(_females(lengths, sampled, abundance, line))
            replicates += stats.egg_production_replicates(
                female_lengths=lengths, sampled=sampled, abundance=run.replicates, rng=rng, **line
            )
            for step in np.unique(lengths // 10).tolist():
                alike = lengths[lengths // 10 == step]
                at_length[int(step) * 10].append(_females(alike, sampled, abundance, line))

    eggs = sum(each.eggs.value for each in estimates)
    if not eggs:
        cautions.append(catalog.NO_EGG_PRODUCTION())
        return None
    lacks = [name for name in protocol.class_names if name not in covered]
    if lacks:
        cautions.append(catalog.EGGS_LACK_CLASSES(classes=class_phrase(lacks)))
    summary = stats.bootstrap_summary(replicates, estimate=eggs)
    return {
        "estimate": eggs,
        "se": summary.se,
        "se_independent": math.hypot(*(each.eggs.se for each in estimates)),
        "ci": [max(limit, 0) for limit in summary.ci],
        "females_measured": sum(each.measured for each in estimates),
        "by_length": [_sum_at_length(low, at_length[low]) for low in sorted(at_length)],
        "classes": covered,
        "lacks": lacks,
    }


def _samples(size_class: SizeClassEstimate) -> list[_EggSample]:
    """Return a sample for each part of a class, or none if any lacks an estimate or lengths."""
    samples = []
    for part in size_class.parts:
        # Each female counts alike here, so the sample is that of the fair events.
        experiment = part.experiment
        sample = experiment.season.census.sample(experiment.group, experiment.source)
        known = (sample.sex != UNKNOWN) & ~np.isnan(sample.length)
        if part.abundance is None or known.sum() < 2:
            return []
        lengths = sample.length[known & (sample.sex == FEMALE)]
        samples.append(_EggSample(part.abundance, lengths, int(known.sum())))
    return samples


def _females(
    lengths: Floats, sampled: int, abundance: stats.Estimate, line: dict[str, Any]
) -> Females:
    fish, eggs = (
        stats.egg_production(female_lengths=lengths, sampled=sampled, abundance=abundance, **each)
        for each in (_ONE_EGG_EACH, line)
    )
    return Females(lengths.size, fish, eggs)


def _sum_at_length(min_mm: int, parts: list[Females]) -> EggsAtLength:
    """Sum the females and eggs of one 10 mm length class over the parts of the run."""
    return {
        "min_mm": min_mm,
        "max_mm": min_mm + 9,
        "measured": sum(part.measured for part in parts),
        "females": sum(part.fish.value for part in parts),
        "females_se": math.hypot(*(part.fish.se for part in parts)),
        "eggs": sum(part.eggs.value for part in parts),
        "eggs_se": math.hypot(*(part.eggs.se for part in parts)),
    }

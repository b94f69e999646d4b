"""Potential egg production of the run."""

import math

import numpy as np

from analysis import stats
from analysis.formatting import listed
from analysis.season._choice import SizeClassEstimate
from analysis.season._fish import FEMALE
from analysis.season._season import CountedSeason
from analysis.season._table import UNKNOWN
from analysis.season.result import EggProduction


def egg_production(
    season: CountedSeason,
    classes: list[SizeClassEstimate],
    cautions: list[str],
) -> EggProduction | None:
    protocol = season.protocol
    if protocol.fecundity is None:
        return None
    line = {key: protocol.fecundity.get(key) or 0 for key in ("intercept", "slope", "mse")}
    estimates, covered, females, replicates = [], [], 0, np.zeros(protocol.replicates)
    for size_class in classes:
        # Each female counts alike here, so the sample is that of the fair events.
        experiments = [part.experiment for part in size_class.parts]
        samples = [season.census.sample(each.group, each.source) for each in experiments]
        usable = [(s.sex != UNKNOWN) & ~np.isnan(s.length) for s in samples]
        if size_class.abundance is None or any(known.sum() < 2 for known in usable):
            continue
        covered.append(size_class.name)
        if size_class.used.whole_run and not size_class.experiment.fair_events:
            cautions.append(
                f"Egg production takes the {size_class.name} females as they were sampled, and "
                "neither event sampled them fairly."
            )
        rng = protocol.rng(size_class.name, "eggs")
        for part, sample, known in zip(size_class.parts, samples, usable, strict=True):
            assert part.abundance  # every part of a class with an estimate has one
            lengths, sampled = sample.length[known & (sample.sex == FEMALE)], int(known.sum())
            abundance = stats.Estimate(part.abundance.value, part.abundance.se_analytic)
            estimates.append(
                stats.egg_production(
                    female_lengths=lengths, sampled=sampled, abundance=abundance, **line
                )
            )
            replicates += stats.egg_production_replicates(
                female_lengths=lengths,
                sampled=sampled,
                abundance=part.abundance.replicates,
                rng=rng,
                **line,
            )
            females += lengths.size

    eggs = sum(each.value for each in estimates)
    if not eggs:
        cautions.append(
            "There is no egg production until a class with measured females has an estimate."
        )
        return None
    lacks = [name for name in protocol.class_names if name not in covered]
    if lacks:
        cautions.append(f"Egg production lacks {listed(lacks)} fish.")
    summary = stats.bootstrap_summary(replicates, estimate=eggs)
    return {
        "estimate": eggs,
        "se": summary.se,
        "se_independent": math.hypot(*(each.se for each in estimates)),
        "ci": [max(limit, 0) for limit in summary.ci],
        "females_measured": females,
        "classes": covered,
        "lacks": lacks,
    }

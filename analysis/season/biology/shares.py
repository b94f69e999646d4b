"""Shares from a sample's counts: of the run if it has an estimate, and otherwise of the sample.

Counts have a column for each category, and each share is returned by its column.
"""

from dataclasses import dataclass

import numpy as np

from analysis import stats
from analysis.season._arrays import Floats, Ints
from analysis.season.estimators.choice import SizeClassEstimate
from analysis.season.result import Share


@dataclass(frozen=True)
class ExpandedSample:
    """Counts with a row per part, those parts' positions, and the fish in each replicate."""

    counts: Ints
    parts: list[int]
    replicates: Floats

    def __add__(self, other: "ExpandedSample") -> "ExpandedSample":
        return ExpandedSample(
            np.vstack([self.counts, other.counts]),
            self.parts + other.parts,
            self.replicates + other.replicates,
        )


class Weights:
    """The abundance of each part of the run that has one: a class, or a stratum of a class."""

    def __init__(self, classes: list[SizeClassEstimate]) -> None:
        parts = [(each.name, p.abundance) for each in classes for p in each.parts if p.abundance]
        #: The size class of each part.
        self.classes = [name for name, _ in parts]
        self._abundances = [abundance for _, abundance in parts]
        draws = [abundance.replicates for abundance in self._abundances]
        self._covariance = np.atleast_2d(np.cov(draws)) if draws else np.zeros((0, 0))

    def expand(self, size_class: str, counts: Ints, rng: np.random.Generator) -> ExpandedSample:
        """Expand a class's counts, which have a row per part, to fish in each replicate."""
        parts = [i for i, name in enumerate(self.classes) if name == size_class]
        first, *others = (
            stats.composition_replicates(
                counts=row, abundance=self._abundances[i].replicates, rng=rng
            )
            for row, i in zip(counts, parts, strict=True)
        )
        return ExpandedSample(counts, parts, sum(others, first))

    def shares(self, size_class: str | None, sample: ExpandedSample) -> dict[int, Share]:
        """Return each category's proportion and abundance, with standard errors and intervals."""
        counts, parts = sample.counts, sample.parts
        abundance = [self._abundances[i].value for i in parts]
        covariance = self._covariance[np.ix_(parts, parts)]
        correlated, independent = (
            stats.composition(counts=counts, abundance=abundance, covariance=spread)
            for spread in (covariance, covariance.diagonal())
        )
        columns = np.flatnonzero(counts.any(axis=0))
        # Single precision is ample for a percentile, and sorts twice as fast.
        fish = sample.replicates[columns].astype(np.float32)
        run = fish.sum(axis=0)
        run[run == 0] = np.inf  # a replicate in which a rare class drew no fish
        intervals = np.maximum(stats.percentile_interval(fish), 0).round(2).tolist()
        proportions = stats.percentile_interval(fish / run).clip(0, 1).round(6).tolist()
        sampled = counts.sum(axis=0).tolist()
        return {
            column: {
                "size_class": size_class,
                "n": sampled[column],
                "sampled": sum(sampled),
                "proportion": float(correlated.proportion[column]),
                "proportion_se": round(float(correlated.proportion_se[column]), 6),
                "proportion_ci": proportions[row],
                "estimate": float(correlated.abundance[column]),
                "se": round(float(correlated.abundance_se[column]), 2),
                "se_independent": round(float(independent.abundance_se[column]), 2),
                "ci": intervals[row],
            }
            for row, column in enumerate(columns.tolist())
        }


def unweighted_shares(
    size_class: str | None, counts: Ints, replicates: int, rng: np.random.Generator
) -> dict[int, Share]:
    """Return each category's proportion of a sample that has no abundance to expand to."""
    sampled, columns = int(counts.sum()), np.flatnonzero(counts)
    if not sampled:
        return {}
    draws = stats.composition_replicates(
        counts=counts[columns], abundance=np.ones(replicates), rng=rng
    )
    intervals = stats.percentile_interval(draws).round(6).tolist()
    rows = zip(columns.tolist(), counts[columns].tolist(), intervals, strict=True)
    return {
        column: {
            "size_class": size_class,
            "n": n,
            "sampled": sampled,
            "proportion": n / sampled,
            "proportion_se": stats.proportion(n, of=sampled).se if sampled > 1 else None,
            "proportion_ci": interval if sampled > 1 else None,
            "estimate": None,
            "se": None,
            "se_independent": None,
            "ci": None,
        }
        for column, n, interval in rows
    }

"""A number of fish with its replicates."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis import stats
from analysis.season._arrays import Floats
from analysis.season.result import Figure, Histogram, Method

_HISTOGRAM_BINS = 30


@dataclass(frozen=True)
class Abundance:
    """An estimated number of fish, with its standard error and replicates.

    Replicate i of every abundance in a season belongs to the same resampled season. `se_shared` is
    the part of `se_analytic` that every class has in common. `interval` is set by a method that has
    one of its own, and needs no percentiles.
    """

    method: Method
    value: float
    se_analytic: float
    replicates: Floats
    se_shared: float = 0
    interval: tuple[float, float] | None = None

    @cached_property
    def summary(self) -> stats.BootstrapSummary:
        if self.interval:
            return stats.BootstrapSummary(self.se_analytic, self.interval, bias=0)
        return stats.bootstrap_summary(self.replicates, estimate=self.value)

    def histogram(self) -> Histogram:
        low, high = stats.percentile_interval(self.replicates, confidence_level=0.99)
        counts, edges = np.histogram(
            self.replicates, _HISTOGRAM_BINS, (max(low, 0), max(high, low + 1))
        )
        return {"edges": edges.round(1).tolist(), "counts": counts.tolist()}


def add(abundances: list[Abundance], method: Method = "") -> Abundance:
    """Sum abundances replicate by replicate, which keeps their covariance."""
    shared = sum(each.se_shared for each in abundances)
    apart = (math.sqrt(each.se_analytic**2 - each.se_shared**2) for each in abundances)
    return Abundance(
        method,
        sum(each.value for each in abundances),
        math.hypot(*apart, shared),
        np.sum([each.replicates for each in abundances], axis=0),
        se_shared=shared,
    )


def figure(abundance: Abundance | None) -> Figure:
    """Return an abundance's estimate, standard error and interval, or None for each."""
    if abundance is None:
        return {"estimate": None, "se": None, "ci": None}
    summary = abundance.summary
    return {"estimate": abundance.value, "se": summary.se, "ci": [max(x, 0) for x in summary.ci]}

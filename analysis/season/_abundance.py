"""A number of fish with its replicates."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis import stats
from analysis.season._table import Floats
from analysis.season.result import Figure, Histogram, Method

_HISTOGRAM_BINS = 30


@dataclass(frozen=True)
class Abundance:
    """Replicate i of every abundance in a season belongs to the same imagined season."""

    method: Method
    value: float
    se_analytic: float
    replicates: Floats
    cautions: tuple[str, ...] = ()

    @cached_property
    def summary(self) -> stats.BootstrapSummary:
        return stats.bootstrap_summary(self.replicates, estimate=self.value)

    def histogram(self) -> Histogram:
        low, high = stats.percentile_interval(self.replicates, confidence_level=0.99)
        counts, edges = np.histogram(
            self.replicates, _HISTOGRAM_BINS, (max(low, 0), max(high, low + 1))
        )
        return {"edges": edges.round(1).tolist(), "counts": counts.tolist()}


def add(abundances: list[Abundance], method: Method = "") -> Abundance:
    """The sum over strata or size classes, replicate by replicate, which keeps their covariance."""
    return Abundance(
        method,
        sum(each.value for each in abundances),
        math.hypot(*(each.se_analytic for each in abundances)),
        np.sum([each.replicates for each in abundances], axis=0),
    )


def figure(abundance: Abundance | None) -> Figure:
    if abundance is None:
        return {"estimate": None, "se": None, "ci": None}
    summary = abundance.summary
    return {"estimate": abundance.value, "se": summary.se, "ci": [max(x, 0) for x in summary.ci]}

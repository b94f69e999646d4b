"""Summaries of bootstrap replicates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._results import Floats


@dataclass(frozen=True)
class BootstrapSummary:
    """The replicates' standard deviation, percentile interval and relative bias."""

    se: float
    ci: tuple[float, float]
    bias: float


def percentile_interval(replicates: ArrayLike, *, confidence_level: float = 0.95) -> Floats:
    """The central percentile interval along the last axis, which becomes (low, high).

    >>> percentile_interval(range(101), confidence_level=0.9).round(6).tolist()
    [5.0, 95.0]
    """
    if not 0 < confidence_level < 1:
        raise ValueError(f"confidence_level must lie between 0 and 1, not {confidence_level}.")
    # numpy's sort is vectorised, and unlike a partition it stays fast among many ties.
    ordered = np.sort(replicates, axis=-1)
    last = ordered.shape[-1] - 1
    position = last * np.array([1 - confidence_level, 1 + confidence_level]) / 2
    below = position.astype(int)
    low = ordered[..., below].astype(float)
    interval: Floats = low + (position - below) * (ordered[..., np.minimum(below + 1, last)] - low)
    return interval


def bootstrap_summary(
    replicates: ArrayLike, *, estimate: float, confidence_level: float = 0.95
) -> BootstrapSummary:
    """Summarise the replicates of a positive `estimate`.

    >>> summary = bootstrap_summary([90, 110, 130], estimate=100)
    >>> summary.se, round(summary.bias, 2)
    (20.0, 0.1)
    """
    draws = np.asarray(replicates, dtype=float)
    if draws.size < 2 or not estimate > 0:
        raise ValueError("A bootstrap summary needs two or more replicates of a positive estimate.")
    low, high = percentile_interval(draws, confidence_level=confidence_level).tolist()
    return BootstrapSummary(
        se=float(draws.std(ddof=1)), ci=(low, high), bias=float(draws.mean() / estimate - 1)
    )

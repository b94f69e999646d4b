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
    values = np.array(replicates)
    last = values.shape[-1] - 1
    limits = []
    # One cut at a time keeps numpy on its vectorised path, several times faster than np.quantile.
    for position in last * (1 - confidence_level) / 2, last * (1 + confidence_level) / 2:
        below = int(position)
        values.partition(below, axis=-1)
        low = values[..., below].astype(float)
        high = values[..., min(below + 1, last) :].min(axis=-1)
        limits.append(low + (position - below) * (high - low))
    return np.stack(limits, axis=-1)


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

"""Summaries of bootstrap replicates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import NUMBER, POSITIVE, SHARE
from analysis.stats._results import Floats, NotEstimableError


@dataclass(frozen=True)
class BootstrapSummary:
    """The replicates' standard deviation, percentile interval and relative bias."""

    se: float
    ci: tuple[float, float]
    bias: float


def percentile_interval(replicates: ArrayLike, *, confidence_level: float = 0.95) -> Floats:
    """Return the central percentile interval along the last axis, which becomes (low, high).

    >>> percentile_interval(range(101), confidence_level=0.9).round(6).tolist()
    [5.0, 95.0]
    """
    SHARE.require(confidence_level=confidence_level)
    is_plain = type(replicates) is np.ndarray and replicates.dtype.kind == "f"
    draws = np.asarray(replicates) if is_plain else NUMBER.array("replicates", replicates)
    if draws.ndim == 0 or draws.shape[-1] == 0:
        raise NotEstimableError("replicates must be a list of one number or more.")
    # numpy's sort is vectorised, and unlike a partition it stays fast among many ties.
    ordered = np.sort(draws, axis=-1)
    # NaN and infinity sort to the ends, which saves a pass over millions of draws.
    if not np.isfinite(ordered[..., [0, -1]]).all():
        NUMBER.array("replicates", draws)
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
    draws = NUMBER.array("replicates", replicates)
    POSITIVE.require(estimate=estimate)
    if draws.size < 2:
        raise NotEstimableError("A bootstrap summary needs two or more replicates.")
    low, high = percentile_interval(draws, confidence_level=confidence_level).tolist()
    return BootstrapSummary(
        se=float(draws.std(ddof=1)), ci=(low, high), bias=float(draws.mean() / estimate - 1)
    )

"""The small results that several methods share."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Seed = np.random.Generator | int | None


@dataclass(frozen=True)
class Estimate:
    """A point estimate, its analytic standard error, and anything a reader should be told."""

    value: float
    se: float
    cautions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Comparison:
    """The outcome of a hypothesis test. `df` is None for a test that has none."""

    statistic: float
    p: float
    df: int | None = None
    cautions: tuple[str, ...] = ()


class NotEstimableError(ValueError):
    """The counts are impossible, or too thin for the method to give any answer."""

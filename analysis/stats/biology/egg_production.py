"""Potential egg production, from the lengths of females."""

import math

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import COUNT, NON_NEGATIVE, NUMBER, generator_from, require_estimate
from analysis.stats._results import Estimate, Floats, NotEstimableError, Seed
from analysis.stats.biology.composition import composition, composition_replicates


def egg_production(
    *,
    female_lengths: ArrayLike,
    sampled: int,
    abundance: Estimate,
    intercept: float,
    slope: float,
    mse: float = 0,
) -> Estimate:
    """Estimate the run's eggs, at `intercept` + `slope` × length per female (Evenson 1992).

    `sampled` counts the fish of both sexes among which the females were measured, and `mse` is the
    residual variance of the fecundity line. The standard error is the published one, which treats
    10 mm length classes as independent although they share one abundance. It is too small:
    `egg_production_replicates` gives the one to report.

    >>> egg_production(
    ...     female_lengths=[800, 900], sampled=4, abundance=Estimate(1000, 100),
    ...     intercept=-7940, slope=20,
    ... ).value
    4530000.0
    """
    NON_NEGATIVE.require(mse=mse)
    counts, eggs = _length_classes(female_lengths, sampled, intercept, slope)
    require_estimate("abundance", abundance)
    run = composition(counts=[counts], abundance=[abundance.value], covariance=[abundance.se**2])
    females, variance = run.abundance[:-1], run.abundance_se[:-1] ** 2
    total_variance = (females**2 * mse + variance * (eggs**2 - mse)).sum()
    return Estimate(float(females @ eggs), math.sqrt(max(total_variance, 0)))


def egg_production_replicates(
    *,
    female_lengths: ArrayLike,
    sampled: int,
    abundance: ArrayLike,
    intercept: float,
    slope: float,
    mse: float = 0,
    rng: Seed = None,
) -> Floats:
    """Draw one replicate of `egg_production` for each replicate of `abundance`.

    Each redraws the sample, and the scatter of single females about the fecundity line. The line
    itself is taken as known.

    >>> egg_production_replicates(
    ...     female_lengths=[800, 800], sampled=2, abundance=[10, 20], intercept=0, slope=10
    ... )
    array([ 80000., 160000.])
    """
    generator = generator_from(rng)
    NON_NEGATIVE.require(mse=mse)
    counts, eggs = _length_classes(female_lengths, sampled, intercept, slope)
    females = composition_replicates(counts=counts, abundance=abundance, rng=generator)[:-1]
    scatter = generator.normal(0, np.sqrt(mse * np.abs(females.sum(axis=0))))
    total: Floats = np.einsum("k,kr->r", eggs, females) + scatter
    return total


def _length_classes(
    female_lengths: ArrayLike, sampled: int, intercept: float, slope: float
) -> tuple[Floats, Floats]:
    """Return the counts of females by 10 mm class, then males, and each class's mean fecundity."""
    lengths = NON_NEGATIVE.array("female_lengths", female_lengths)
    COUNT.require(sampled=sampled)
    NUMBER.require(intercept=intercept, slope=slope)
    if lengths.size > sampled:
        raise NotEstimableError(
            f"Every female must be one of those sampled, but there are {lengths.size} of {sampled}."
        )
    _, classes, females = np.unique(lengths // 10, return_inverse=True, return_counts=True)
    eggs = np.bincount(classes, np.maximum(intercept + slope * lengths, 0)) / females
    return np.append(females, sampled - lengths.size).astype(float), eggs

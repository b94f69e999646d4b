"""Abundance of a class with too few recaptures, from its share of a sample."""

import math

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import COUNT, NUMBER, generator_from, require_estimate
from analysis.stats._results import Estimate, Floats, NotEstimableError, Seed


def size_fraction(*, reference: Estimate, in_class: int, in_reference: int) -> Estimate:
    """Scale the abundance of the reference classes by the sample's ratio (Weller and Evans 2009).

    `in_class` and `in_reference` count the sampled fish of this class and of the reference classes.

    >>> small = size_fraction(reference=Estimate(7412.56, 656), in_class=38, in_reference=906)
    >>> round(small.value), round(small.se)
    (311, 58)
    """
    sampled = _sample_size(in_class, in_reference)
    require_estimate("reference", reference)
    share = in_reference / sampled
    ratio = 1 / share - 1
    ratio_variance = share * (1 - share) / (sampled - 1) / share**4
    variance = reference.se**2 * (ratio**2 - ratio_variance) + reference.value**2 * ratio_variance
    return Estimate(reference.value * ratio, math.sqrt(max(variance, 0)))


def size_fraction_replicates(
    *, reference: ArrayLike, in_class: int, in_reference: int, rng: Seed = None
) -> Floats:
    """Draw one replicate of `size_fraction` for each replicate of the reference abundance.

    >>> draws = size_fraction_replicates(
    ...     reference=[7412.56] * 10_000, in_class=38, in_reference=906, rng=1
    ... )
    >>> round(float(draws.mean()), -1)
    310.0
    """
    abundance = NUMBER.array("reference", reference)
    sampled = _sample_size(in_class, in_reference)
    drawn = generator_from(rng).binomial(sampled, in_reference / sampled, abundance.shape)
    # A sample with no reference fish would have given no estimate, so at least one is kept.
    estimates: Floats = abundance * (sampled / np.maximum(drawn, 1) - 1)
    return estimates


def _sample_size(in_class: int, in_reference: int) -> int:
    COUNT.require(in_class=in_class, in_reference=in_reference)
    if in_class < 1 or in_reference < 1:
        raise NotEstimableError(
            "A size fraction needs sampled fish of both this class and its reference classes, "
            f"and there are {in_class} and {in_reference}."
        )
    return in_class + in_reference

"""Age, sex or length composition, weighted across strata by their abundance."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import COUNT, NON_NEGATIVE, NUMBER, generator_from
from analysis.stats._results import Floats, NotEstimableError, Seed


@dataclass(frozen=True)
class Composition:
    """Each category's share of the run and its number of fish, with standard errors."""

    proportion: Floats
    proportion_se: Floats
    abundance: Floats
    abundance_se: Floats


def composition(*, counts: ArrayLike, abundance: ArrayLike, covariance: ArrayLike) -> Composition:
    """Expand each stratum's sample to its abundance, and sum (Goodman 1960, for the variance).

    `counts` has a row for each stratum, such as a size class, and a column for each category.
    `covariance` is that of the strata's abundances: a matrix, or just their variances if they were
    estimated independently.

    >>> by_sex = composition(counts=[[383, 297]], abundance=[5645], covariance=[506**2])
    >>> round(float(by_sex.abundance[1])), round(float(by_sex.abundance_se[1]))
    (2466, 246)
    """
    sample, run = COUNT.array("counts", counts), NON_NEGATIVE.array("abundance", abundance)
    matrix = NUMBER.array("covariance", covariance)
    matrix = np.diag(matrix) if matrix.ndim == 1 else matrix
    if sample.ndim != 2 or run.shape != sample.shape[:1] or matrix.shape != run.shape * 2:
        raise ValueError("Give one row of counts, one abundance and one variance for each stratum.")
    NON_NEGATIVE.array("the variances in covariance", matrix.diagonal())
    sampled = sample.sum(axis=1, keepdims=True)
    if not ((sampled >= 2).all() and run.sum() > 0):
        raise NotEstimableError("Each stratum needs an abundance and two or more sampled fish.")

    share = sample / sampled
    share_variance = share * (1 - share) / (sampled - 1)
    fish = run @ share
    overall = fish / run.sum()
    from_sample = run**2 @ share_variance
    fish_variance = from_sample + (share * (matrix @ share)).sum(axis=0)
    fish_variance -= matrix.diagonal() @ share_variance
    departure = share - overall
    overall_variance = from_sample + (departure * (matrix @ departure)).sum(axis=0)
    return Composition(
        proportion=overall,
        proportion_se=np.sqrt(np.maximum(overall_variance, 0)) / run.sum(),
        abundance=fish,
        abundance_se=np.sqrt(np.maximum(fish_variance, 0)),
    )


def composition_replicates(*, counts: ArrayLike, abundance: ArrayLike, rng: Seed = None) -> Floats:
    """Draw one stratum's fish by category (rows) and bootstrap replicate (columns).

    The sample `counts` is redrawn multinomially within each replicate of the stratum's `abundance`.
    Add the strata's results for the whole run.

    >>> composition_replicates(counts=[30, 0, 10], abundance=[900, 1100], rng=1).sum(axis=0)
    array([ 900., 1100.])
    """
    sample, run = COUNT.array("counts", counts).astype(int), NUMBER.array("abundance", abundance)
    sampled, seen = sample.sum(), np.flatnonzero(sample)
    if sampled < 1:
        raise NotEstimableError("The stratum needs sampled fish.")
    drawn = generator_from(rng).multinomial(sampled, sample[seen] / sampled, size=run.size)
    fish = np.zeros((sample.size, run.size))
    fish[seen] = drawn.T
    fish *= run / sampled
    return fish

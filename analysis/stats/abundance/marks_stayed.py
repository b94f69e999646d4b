"""Abundance when some marked fish drop back downstream or die, and so cannot be recaptured."""

import math

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import COUNT, NUMBER, generator_from, require_estimate
from analysis.stats._results import CautionText, Estimate, Floats, NotEstimableError, Seed


def marks_stayed(*, abundance: Estimate, stayed: int, tracked: int) -> Estimate:
    """Scale an estimate by the share of marks that stayed: `stayed` of `tracked` radio tags.

    The variance is that of a product of independent estimates (Goodman 1960).

    >>> run = marks_stayed(abundance=Estimate(338.47, 25.50), stayed=40, tracked=66)
    >>> round(run.value), round(run.se)
    (205, 26)
    """
    require_estimate("abundance", abundance)
    share = _share_stayed(stayed, tracked)
    share_variance = share * (1 - share) / max(tracked - 1, 1)
    variance = abundance.value**2 * share_variance + abundance.se**2 * (share**2 - share_variance)
    cautions = abundance.cautions
    if stayed == tracked:
        cautions += (
            CautionText(
                "all_tracked_fish_stayed",
                "Every tracked fish stayed, so the standard error allows nothing for marks "
                "that left.",
            ),
        )
    return Estimate(abundance.value * share, math.sqrt(max(variance, 0)), cautions)


def marks_stayed_replicates(
    *, abundance: ArrayLike, stayed: int, tracked: int, rng: Seed = None
) -> Floats:
    """Apply `marks_stayed` to each replicate of an abundance, drawing the share binomially.

    Replicates run along the last axis, and every row takes the same shares, as the classes of one
    season must. So does a second call with the same seed.

    >>> draws = marks_stayed_replicates(abundance=[338.47] * 10_000, stayed=40, tracked=66, rng=1)
    >>> round(float(draws.mean())), round(float(draws.std()))
    (205, 20)
    """
    run, share = NUMBER.array("abundance", abundance), _share_stayed(stayed, tracked)
    drawn = generator_from(rng).binomial(int(tracked), share, run.shape[-1:])
    # A study in which none stayed would have given no estimate, so at least one is kept.
    estimates: Floats = run * (np.maximum(drawn, 1) / tracked)
    return estimates


def _share_stayed(stayed: int, tracked: int) -> float:
    COUNT.require(stayed=stayed, tracked=tracked)
    if not 0 < stayed <= tracked:
        raise NotEstimableError(
            f"{stayed} of {tracked} tracked fish cannot give the share of marks that stayed. "
            "It needs at least one, and no more than were tracked."
        )
    return stayed / tracked

"""Chapman's form of the Petersen estimator, and its bootstrap."""

import math
from typing import TypeVar

import numpy as np

from analysis.stats._arguments import COUNT, WHOLE_NUMBER, generator_from
from analysis.stats._results import CautionText, Estimate, Floats, NotEstimableError, Seed

_Counts = TypeVar("_Counts", float, Floats)

FEW_RECAPTURES = 7
"""With this many recaptures or fewer, a Petersen estimate is unreliable (Seber 1982)."""


def chapman(*, marked: int, inspected: int, recaptured: int) -> Estimate:
    """Estimate abundance from one marking and one inspection event (Seber 1982, p. 60).

    Raises `NotEstimableError` for impossible counts, and when nothing was recaptured:
    `abundance_lower_bound` says what can be said then.

    >>> chena = chapman(marked=612, inspected=389, recaptured=78)
    >>> round(chena.value), round(chena.se)
    (3025, 282)
    """
    COUNT.require(marked=marked, inspected=inspected, recaptured=recaptured)
    if recaptured > min(marked, inspected):
        raise NotEstimableError(
            f"{recaptured} recaptured is impossible with {marked} marked and {inspected} inspected."
        )
    if recaptured == 0:
        raise NotEstimableError("With no recaptures there is no estimate, only a lower bound.")

    m, c, r = float(marked), float(inspected), float(recaptured)
    variance = chapman_variance(m, c, r)
    cautions = []
    if recaptured <= FEW_RECAPTURES:
        cautions.append(
            CautionText(
                "few_recaptures",
                f"The Chapman estimate is unreliable with {FEW_RECAPTURES} recaptures or fewer, "
                f"and it rests on {recaptured}.",
            )
        )
    if variance == 0:
        cautions.append(
            CautionText(
                "zero_variance",
                "Every marked fish was recaptured, or every inspected fish was marked, so the "
                "standard error understates the doubt. Check that unmarked fish were entered.",
            )
        )
    return Estimate(chapman_value(m, c, r), math.sqrt(variance), tuple(cautions))


def chapman_replicates(
    *, marked: int, inspected: int, recaptured: int, replicates: int = 10_000, rng: Seed = None
) -> Floats:
    """Draw bootstrap replicates of `chapman` (Buckland and Garthwaite 1991).

    Each redraws the estimated run from the four capture histories, never-seen fish included.

    >>> draws = chapman_replicates(marked=612, inspected=389, recaptured=78, rng=1)
    >>> round(float(draws.std()), -1)
    290.0
    """
    WHOLE_NUMBER.require(replicates=replicates)
    run = round(chapman(marked=marked, inspected=inspected, recaptured=recaptured).value)
    never_seen = run - marked - inspected + recaptured
    histories = np.array([marked - recaptured, recaptured, inspected - recaptured, never_seen])
    drawn = generator_from(rng).multinomial(run, histories / run, size=int(replicates))
    first_only, both, second_only = drawn.T[:3].astype(float)
    estimates: Floats = chapman_value(first_only + both, second_only + both, both)
    return estimates


def chapman_value(m: _Counts, c: _Counts, r: _Counts) -> _Counts:
    """Return Chapman's estimate from M, C and R, without validating them.

    It also takes arrays, and expected counts that are not whole.
    """
    return (m + 1) * (c + 1) / (r + 1) - 1


def chapman_variance(m: float, c: float, r: float) -> float:
    """Return the variance of Chapman's estimate from M, C and R, without validating them."""
    return (m + 1) * (c + 1) * (m - r) * (c - r) / ((r + 1) ** 2 * (r + 2))

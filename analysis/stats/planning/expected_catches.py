"""The catches that a coming season's crews can expect."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import NON_NEGATIVE
from analysis.stats._results import Floats, NotEstimableError
from analysis.stats.abundance.chapman import chapman_value, chapman_variance


@dataclass(frozen=True)
class ExpectedCatches:
    """A coming season's expected M, C and R, from `expected_catches`.

    `by_gear` and `by_tributary` are fish, by age. `cv` is that of Chapman's estimate.
    """

    marked: float
    inspected: float
    recaptured: float
    cv: float
    by_gear: Floats
    by_tributary: Floats


def expected_catches(
    *,
    run: ArrayLike,
    gears: ArrayLike,
    tributaries: ArrayLike,
    marked_fraction: float | None = None,
) -> ExpectedCatches:
    """Multiply a forecast run by age by past catchabilities (Elliott 2023, Tables 4 to 6).

    `gears` and `tributaries` have a row each, with one catchability for each age or one for all.
    Without a past `marked_fraction`, the expected marks ÷ the run stands in.

    >>> plan = expected_catches(run=[800, 200], gears=[[0.1, 0.2]], tributaries=[[0.25]])
    >>> plan.marked, plan.inspected, plan.recaptured
    (120.0, 250.0, 30.0)
    """
    fish = NON_NEGATIVE.array("run", run)
    by_gear = np.atleast_2d(NON_NEGATIVE.array("gears", gears)) * fish
    by_tributary = np.atleast_2d(NON_NEGATIVE.array("tributaries", tributaries)) * fish
    if marked_fraction is not None:
        NON_NEGATIVE.require(marked_fraction=marked_fraction)
    for catches in by_gear, by_tributary:
        if not (catches.sum(axis=0) <= fish * (1 + 1e-9)).all():
            raise NotEstimableError("An event's catchabilities must add up to between 0 and 1.")
    m, c = float(by_gear.sum()), float(by_tributary.sum())
    if not (m > 0 and c > 0):
        raise NotEstimableError("With no fish marked, or none inspected, there is nothing to plan.")
    r = c * (m / float(fish.sum()) if marked_fraction is None else marked_fraction)
    if not 0 < r <= min(m, c):
        raise NotEstimableError(
            f"That marked fraction gives {r:,.1f} recaptures, of {m:,.1f} marked fish."
        )
    cv = math.sqrt(chapman_variance(m, c, r)) / chapman_value(m, c, r)
    return ExpectedCatches(m, c, r, cv, by_gear, by_tributary)

"""Seber's three tests of whether a pooled estimate is consistent."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.stats._arguments import PROBABILITY, stratified_counts
from analysis.stats._results import Comparison
from analysis.stats.comparisons.chi_square import chi_square


@dataclass(frozen=True)
class ConsistencyTests:
    """Seber's three consistency tests, each None if the table was too small to make it."""

    mixing: Comparison | None
    equal_proportions: Comparison | None
    complete_mixing: Comparison | None

    def all_fail(self, alpha: float = 0.1) -> bool:
        """Return whether all three were made and rejected, which calls for Darroch's estimator."""
        PROBABILITY.require(alpha=alpha)
        tests = self.mixing, self.equal_proportions, self.complete_mixing
        return all(test is not None and test.p < alpha for test in tests)


def consistency_tests(
    *,
    released: ArrayLike,
    recaptured: ArrayLike,
    unmarked: ArrayLike,
    untraced: ArrayLike | None = None,
) -> ConsistencyTests:
    """Test mixing, equal proportions and complete mixing (Seber 1982).

    `released` is by marking stratum, `unmarked` by recovery stratum, and `recaptured` by both.
    `untraced` counts, by recovery stratum, recaptures whose marking stratum is unknown; they enter
    only the test of equal proportions.

    >>> chena = consistency_tests(
    ...     released=[260, 279, 73],
    ...     recaptured=[[19, 22, 1], [0, 28, 4], [0, 0, 4]],
    ...     unmarked=[121, 130, 60],
    ... )
    >>> round(chena.mixing.statistic, 3), chena.all_fail()
    (43.808, True)
    """
    a, m, u, unknown = stratified_counts(released, recaptured, unmarked, untraced)
    found = m.sum(axis=1)
    never = np.maximum(a - found, 0)
    return ConsistencyTests(
        mixing=chi_square(np.column_stack([m, never])),
        equal_proportions=chi_square([m.sum(axis=0) + unknown, u]),
        complete_mixing=chi_square([found, never]),
    )

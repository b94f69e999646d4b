from fractions import Fraction
from itertools import count
from math import comb

import pytest
from scipy.stats import hypergeom

from analysis import stats


def test_the_bound_is_the_least_run_that_exact_arithmetic_allows():
    def chance(run, m, c, r):
        return Fraction(sum(comb(m, k) * comb(run - m, c - k) for k in range(r + 1)), comb(run, c))

    for m in range(1, 11):
        for c in range(1, 11):
            for r in range(min(m, c) + 1):
                least = next(n for n in count(m + c - r) if chance(n, m, c, r) >= Fraction(1, 20))
                assert stats.abundance_lower_bound(marked=m, inspected=c, recaptured=r) == least


@pytest.mark.parametrize("level", [0.2, 0.9, 0.975])
@pytest.mark.parametrize(
    ("m", "c", "r"), [(45, 41, 5), (853, 680, 1), (853, 680, 102), (30_000, 40_000, 6000)]
)
def test_the_bound_is_where_scipys_hypergeometric_tail_crosses_the_level(m, c, r, level):
    run = stats.abundance_lower_bound(marked=m, inspected=c, recaptured=r, confidence_level=level)
    assert hypergeom.cdf(r, run - 1, m, c) < 1 - level <= hypergeom.cdf(r, run, m, c)


def test_more_recaptures_than_marks_have_no_bound():
    with pytest.raises(stats.NotEstimableError, match="6 recaptured is impossible"):
        stats.abundance_lower_bound(marked=5, inspected=50, recaptured=6)

from itertools import combinations

import numpy as np
import pytest
from scipy.stats import ks_2samp

from analysis import stats

pytestmark = pytest.mark.filterwarnings("error")


def lengths(sizes, *, to, shift=0, seed=3):
    rng = np.random.default_rng(seed)
    first, second = rng.normal(700, 60, sizes[0]), rng.normal(700 + shift, 60, sizes[1])
    return (first / to).round() * to, (second / to).round() * to


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("sizes", [(6, 6), (8, 3), (1, 9)])
def test_p_is_the_share_of_all_ways_to_split_the_fish(sizes, seed):
    pooled = np.concatenate(samples := lengths(sizes, to=50, shift=40, seed=seed))
    below = pooled[:, None] <= np.unique(pooled)
    splits = np.array(list(combinations(range(pooled.size), sizes[0])))  # the real one is first
    gaps = np.abs(below[splits].sum(axis=1) * pooled.size - below.sum(axis=0) * sizes[0]).max(
        axis=1
    )
    assert stats.kolmogorov_smirnov(*samples).p == pytest.approx(np.mean(gaps >= gaps[0]), abs=1e-9)


@pytest.mark.parametrize(
    ("sizes", "to"), [((853, 102), 1), ((853, 680), 5), ((45, 5), 10), ((200_000, 20_000), 5)]
)
def test_p_agrees_with_a_permutation_test_and_d_with_scipy(sizes, to):
    first, second = lengths(sizes, to=to)
    test = stats.kolmogorov_smirnov(first, second)
    assert test.statistic == pytest.approx(ks_2samp(first, second, method="asymp").statistic)

    _, tied = np.unique(np.concatenate([first, second]), return_counts=True)
    dealt = np.random.default_rng(1).multivariate_hypergeometric(tied, first.size, size=10_000)
    gaps = dealt.cumsum(axis=1) / first.size - (tied - dealt).cumsum(axis=1) / second.size
    p = np.mean(np.abs(gaps).max(axis=1) >= test.statistic - 1e-12)
    assert test.p == pytest.approx(p, abs=0.015)  # three SEs of 10,000 permutations, at most


def test_fish_all_of_one_length_do_not_differ():
    assert stats.kolmogorov_smirnov([700] * 5, [700] * 9) == stats.Comparison(0, 1)


@pytest.mark.parametrize("shift", range(20, 130, 10))
def test_a_very_small_p_is_above_0_and_no_more_than_it_would_be_without_ties(shift):
    samples = lengths((150, 100), to=50, shift=shift)
    assert 0 < stats.kolmogorov_smirnov(*samples).p <= ks_2samp(*samples, method="exact").pvalue

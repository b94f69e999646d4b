import numpy as np
import pytest

from analysis import stats
from tests.analysis.stats.cautions import codes


def test_the_estimate_matches_the_petersen_package():
    run = stats.marks_stayed(abundance=stats.Estimate(338.47, 25.50), stayed=40, tracked=66)
    assert (round(run.value), round(run.se)) == (205, 26)


def test_the_replicates_match_it_too():
    before = np.random.default_rng(1).normal(338.47, 25.50, 20_000)
    draws = stats.marks_stayed_replicates(abundance=before, stayed=40, tracked=66, rng=2)
    assert (draws.mean(), draws.std()) == pytest.approx((205, 26), abs=0.75)


def test_the_classes_of_a_replicate_take_the_same_share():
    before = np.outer([100, 300], np.ones(50))
    small, large = stats.marks_stayed_replicates(abundance=before, stayed=40, tracked=66, rng=1)
    assert large == pytest.approx(3 * small)


def test_if_every_tracked_fish_stayed_nothing_changes_but_a_caution():
    run = stats.marks_stayed(abundance=stats.Estimate(300, 20), stayed=9, tracked=9)
    assert (run.value, run.se, codes(run)) == (300, 20, ["all_tracked_fish_stayed"])


@pytest.mark.parametrize(("stayed", "tracked"), [(0, 9), (10, 9), (0, 0), (np.nan, 9), (2.5, 9)])
def test_an_impossible_study_is_refused(stayed, tracked):
    with pytest.raises(stats.NotEstimableError):
        stats.marks_stayed(abundance=stats.Estimate(300, 20), stayed=stayed, tracked=tracked)

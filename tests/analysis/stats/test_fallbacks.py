import math

import numpy as np
import pytest

from analysis import stats
from tests.analysis.season.seasons import chilkat_catch_rates


def test_unuk_small_fish_match_the_published_size_fraction():
    medium_and_large = stats.Estimate(1767.21 + 5645.35, math.hypot(418, 506))
    small = stats.size_fraction(reference=medium_and_large, in_class=38, in_reference=906)
    assert (round(small.value), round(small.se)) == (311, 58)  # Weller and Evans 2009, Table 5


def test_the_size_fraction_bootstrap_agrees_with_the_published_standard_error():
    reference = np.random.default_rng(1).normal(7412.56, math.hypot(418, 506), 50_000)
    draws = stats.size_fraction_replicates(
        reference=reference, in_class=38, in_reference=906, rng=2
    )
    assert draws.std() == pytest.approx(58, rel=0.03)


@pytest.mark.parametrize(("own", "others"), [(0, 50), (50, 0)])
def test_a_size_fraction_needs_fish_on_both_sides(own, others):
    with pytest.raises(stats.NotEstimableError, match="both this class"):
        stats.size_fraction(reference=stats.Estimate(100, 10), in_class=own, in_reference=others)


def test_the_chilkat_catch_rate_model_matches_the_plan():
    past = chilkat_catch_rates()
    model = stats.catch_rate_model(fish_per_day=past.fish_per_day, abundance=past.estimate)
    assert model.slope == pytest.approx(316.25, abs=0.005)
    assert model.residual_sd == pytest.approx(519.4, abs=0.05)
    assert 1 / model.sum_of_squares == pytest.approx(0.000571, abs=5e-7)
    in_2018 = model.predict((65 + 53) / (25 + 18))
    assert (round(in_2018.value), round(in_2018.se)) == (868, 521)


def test_two_past_years_are_too_few_for_a_catch_rate_model():
    with pytest.raises(stats.NotEstimableError, match="three or more"):
        stats.catch_rate_model(fish_per_day=[5, 6], abundance=[1500, 1900])

import numpy as np
import pandas as pd
import pytest

from analysis import stats
from tests.analysis.season.seasons import HISTORY

# Weller and Evans 2009, Table 5: small, medium and large fish.
UNUK = {"abundance": [311, 1767, 5645], "covariance": np.square([58, 418, 506])}
UNUK_AGES = [[27, 11, 0, 0], [0, 217, 8, 0], [0, 176, 251, 253]]


def test_unuk_ages_match_table_5():
    ages = stats.composition(counts=UNUK_AGES, **UNUK)
    assert (round(ages.abundance[1]), round(ages.abundance_se[1])) == (3255, 436)
    assert (100 * ages.proportion).round(1).tolist() == [2.9, 42.2, 27.8, 27.2]
    assert (100 * ages.proportion_se).round(1).tolist() == [0.6, 3.4, 2.0, 2.1]


def test_unuk_females_match_table_5():
    sexes = stats.composition(counts=[[38, 0], [225, 0], [383, 297]], **UNUK)
    assert (round(sexes.abundance[1]), round(sexes.abundance_se[1])) == (2466, 246)


def test_covariance_between_strata_widens_the_se_as_the_bootstrap_does():
    rng = np.random.default_rng(1)
    large = rng.normal(5000, 600, 100_000)
    runs, counts = np.array([large / 2, large]), [[80, 20], [300, 300]]
    draws = sum(
        stats.composition_replicates(counts=sample, abundance=run, rng=rng)
        for sample, run in zip(counts, runs, strict=True)
    )
    joint = stats.composition(counts=counts, abundance=[2500, 5000], covariance=np.cov(runs))
    assert joint.abundance_se == pytest.approx(draws.std(axis=1), rel=0.01)
    assert joint.proportion_se == pytest.approx((draws / draws.sum(axis=0)).std(axis=1), rel=0.02)


def test_a_stratum_with_one_sampled_fish_has_no_variance_to_give():
    with pytest.raises(stats.NotEstimableError, match="two or more"):
        stats.composition(counts=[[1, 0]], abundance=[100], covariance=[25])


@pytest.fixture
def chena_females():
    table = pd.read_csv(HISTORY / "chena-1991-female-lengths.csv")
    lengths = np.repeat(table.length_mm, table.females)
    return {
        "female_lengths": lengths,
        "sampled": 986,
        "intercept": -7940,
        "slope": 20,
        "mse": 2_365_812,
    }


def test_chena_egg_production_matches_table_7(chena_females):
    eggs = stats.egg_production(**chena_females, abundance=stats.Estimate(3025, 282))
    assert round(eggs.value) == 8_546_208
    assert eggs.value == pytest.approx(8_532_194, rel=0.002)  # from unrounded coefficients


def test_the_independent_egg_se_follows_the_reports_equations_14_and_15(chena_females):
    lengths, females = np.unique(chena_females["female_lengths"], return_counts=True)
    p, fecundity, mse = females / 986, 20 * lengths - 7940, chena_females["mse"]
    var_p = p * (1 - p) / 985
    var_n = 3025**2 * var_p + p**2 * 282**2 - var_p * 282**2
    variance = ((3025 * p) ** 2 * mse + fecundity**2 * var_n - var_n * mse).sum()
    eggs = stats.egg_production(**chena_females, abundance=stats.Estimate(3025, 282))
    assert eggs.se == pytest.approx(np.sqrt(variance))


def test_resampling_abundance_with_the_lengths_widens_the_egg_se(chena_females):
    run = stats.chapman_replicates(marked=612, inspected=389, recaptured=78, rng=1)
    draws = stats.egg_production_replicates(**chena_females, abundance=run, rng=2)
    assert draws.std() == pytest.approx(920_000, rel=0.03)


def test_the_cwt_fraction_has_goodmans_variance():
    fraction = stats.cwt_fraction(examined=101, clipped=20, checked=11, tagged=10)
    p, q = 20 / 101, 10 / 11
    var_p, var_q = p * (1 - p) / 100, q * (1 - q) / 10
    assert fraction.value == pytest.approx(p * q)
    assert fraction.se**2 == pytest.approx(var_p * q**2 + var_q * p**2 - var_p * var_q)


def test_clipped_fish_that_nobody_checked_give_no_cwt_fraction():
    with pytest.raises(stats.NotEstimableError, match="checked for a wire"):
        stats.cwt_fraction(examined=100, clipped=9, checked=0, tagged=0)

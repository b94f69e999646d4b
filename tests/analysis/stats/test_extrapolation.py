import pytest

from analysis import stats
from tests.analysis.season.seasons import chilkat_catch_rates
from tests.analysis.stats.cautions import codes


def chilkat(before=2022):
    past = chilkat_catch_rates().query(f"year < {before}")
    return stats.catch_rate_model(fish_per_day=past.fish_per_day, abundance=past.estimate)


@pytest.mark.parametrize(("rate", "side"), [(0, "below"), (0.83, "below"), (26, "above")])
def test_a_catch_rate_far_outside_past_years_is_an_extrapolation(rate, side):
    estimate = chilkat().predict(rate)
    assert estimate.value == pytest.approx(316.25 * rate, rel=1e-4)
    (caution,) = estimate.cautions
    # 141 fish in 45 days in 2017, and 784 in 47 in 2003.
    assert f"far {side} those of past years (3.13 to 16.68)" in caution
    assert caution.code == "extrapolation"


def test_no_chilkat_year_was_an_extrapolation_from_the_years_before_it():
    rates = dict(chilkat_catch_rates()[["year", "fish_per_day"]].to_numpy()) | {2018: 118 / 43}
    assert not any(chilkat(year).predict(rates[year]).cautions for year in range(2003, 2022))


def test_models_built_without_a_range_still_predict():
    assert stats.CatchRateModel(300, 0, 350, 3).predict(100) == stats.Estimate(30_000, 0)
    assert stats.ExpansionFactor(5, 1, 1, 3).expand(100) == stats.Estimate(500, 100)


@pytest.mark.parametrize(("count", "far"), [(66, True), (67, False), (300, False), (301, True)])
def test_a_peak_count_is_an_extrapolation_beyond_a_factor_of_one_and_a_half(count, far):
    factor = stats.expansion_factor(abundance=[400, 1200], se=[0, 0], peak_count=[100, 200])
    assert ("extrapolation" in codes(factor.expand(count))) == far


@pytest.mark.parametrize(("latest", "far"), [(5, True), (90, False), (500, False), (1100, True)])
def test_a_sibling_forecast_is_an_extrapolation_on_either_side(latest, far):
    forecast = stats.sibling_forecast(
        earlier=[100, 120, 150, 200, 1000], later=[210, 230, 320, 390, 2000], latest=latest
    )
    assert ("extrapolation" in codes(forecast)) == far

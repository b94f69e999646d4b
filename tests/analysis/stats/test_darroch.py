import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import xlogy

from analysis import stats
from tests.analysis.stats.test_assumption_tests import CHENA, UNUK_LARGE

ADMISSIBLE = {"released": [500, 500], "recaptured": [[80, 20], [10, 40]], "unmarked": [400, 500]}


def test_chena_closed_form_matches_the_report_and_is_not_admissible():
    estimate = stats.darroch(**CHENA)
    assert (estimate.value, estimate.se) == pytest.approx((3172.22, 574.93), abs=0.005)
    assert not estimate.admissible
    assert round(estimate.by_marking_stratum[1]) == 178  # where 279 were tagged


def test_a_recovery_probability_above_one_is_not_admissible_either():
    # ρ = (8.33, -3.33), although both marking strata hold unmarked fish.
    estimate = stats.darroch(
        released=[100, 100], recaptured=[[20, 20], [16, 10]], unmarked=[180, 150]
    )
    assert (estimate.by_marking_stratum > 100).all()
    assert not estimate.admissible


def test_chena_maximum_likelihood_matches_spas():
    fit = stats.darroch_ml(**CHENA)
    assert fit.value == pytest.approx(3187.0, abs=0.05)
    assert round(fit.se) == 557
    assert (fit.by_marking_stratum >= CHENA["released"]).all()


def test_chena_with_its_last_two_marking_strata_pooled_matches_spas():
    fit = stats.darroch_ml(
        released=[260, 352], recaptured=[[19, 22, 1], [0, 28, 8]], unmarked=[121, 130, 60]
    )
    assert fit.value == pytest.approx(2606.3, abs=0.05)
    assert round(fit.se) == 399


def test_both_forms_agree_where_the_closed_form_is_admissible():
    exact, fit = stats.darroch(**ADMISSIBLE), stats.darroch_ml(**ADMISSIBLE)
    assert exact.admissible
    assert exact.value == pytest.approx(
        8166.67, abs=0.01
    )  # by hand: 500 × (1 + 11/3) + 500 × (1 + 32/3)
    assert (fit.value, fit.se) == pytest.approx((exact.value, exact.se))


@pytest.mark.parametrize("seed", range(6))
def test_the_fit_agrees_with_a_general_optimiser(seed):
    rng = np.random.default_rng(seed)
    m = rng.poisson([[20, 6, 2, 1], [3, 12, 9, 2], [0, 2, 6, 14]]).astype(float)
    u, a = rng.poisson(rng.uniform(4, 9, 4) * m.sum(axis=0)), np.array([250, 300, 200])

    def misfit(x):
        mu, b = x[:12].reshape(3, 4), x[12:]
        return (mu - xlogy(m, mu)).sum() + (b @ mu - xlogy(u, b @ mu)).sum()

    start = np.concatenate([m.ravel() + 0.5, [6, 6, 6]])
    best = minimize(
        misfit,
        start,
        method="SLSQP",
        bounds=[(1e-9, None)] * 15,
        tol=1e-12,
        options={"maxiter": 500},
    )
    fit = stats.darroch_ml(released=a, recaptured=m, unmarked=u)
    assert fit.value == pytest.approx(a @ (1 + best.x[12:]), rel=1e-3)


def test_the_bootstrap_agrees_with_the_delta_method_in_a_large_experiment():
    large = {name: np.array(counts) * 10 for name, counts in ADMISSIBLE.items()}
    draws = stats.darroch_replicates(**large, replicates=4000, rng=1)
    assert draws.std() == pytest.approx(stats.darroch(**large).se, rel=0.05)


def test_replicates_that_lose_a_marking_stratum_are_left_out():
    # Chena's last stratum has 4 recaptures, so e⁻⁴ = 1.8% of resamples have none.
    assert 965 <= len(stats.darroch_replicates(**CHENA, rng=1)) <= 995


@pytest.mark.parametrize("estimator", [stats.darroch, stats.darroch_ml])
@pytest.mark.parametrize("recaptured", [[[10, 20], [5, 10]], [[10, 20], [0, 0]]])
def test_a_singular_table_is_refused(estimator, recaptured):
    with pytest.raises(stats.NotEstimableError, match="Pool some"):
        estimator(released=[100, 100], recaptured=recaptured, unmarked=[90, 90])


def test_untraced_recaptures_are_shared_as_the_traced_ones_of_their_column_fall():
    pooled = stats.darroch_pooled(**UNUK_LARGE)
    assert pooled.recaptured[:, 4] == pytest.approx(np.array([16, 15, 14]) * 46 / 45)
    assert pooled.marking_groups == ((0,), (1,), (2,))


def test_strata_without_recaptures_join_a_neighbour_and_no_fish_is_lost():
    pooled = stats.darroch_pooled(
        released=[500, 450, 50],
        recaptured=[[80, 20, 0], [10, 40, 0], [0, 0, 0]],
        unmarked=[400, 480, 20],
    )
    assert pooled.marking_groups == pooled.recovery_groups == ((0,), (1, 2))
    assert pooled.fit.value == pytest.approx(8166.67, abs=0.01)


def test_a_table_that_pools_to_one_stratum_is_not_darrochs():
    with pytest.raises(stats.NotEstimableError, match="however they are pooled"):
        stats.darroch_pooled(released=[50, 50], recaptured=[[9], [4]], unmarked=[80])


def test_the_bootstrap_holds_the_doubt_about_fish_that_were_never_seen():
    # With most fish caught, resampling only those that were seen gives an SD well below Darroch's.
    table = {"released": [900, 800], "recaptured": [[400, 90], [80, 300]], "unmarked": [500, 450]}
    draws = stats.darroch_replicates(**table, replicates=4000, rng=1)
    assert draws.std() == pytest.approx(stats.darroch(**table).se, rel=0.04)  # 3 Monte Carlo SE


def test_the_bootstrap_is_the_same_however_it_is_batched(monkeypatch):
    whole = stats.darroch_replicates(**CHENA, replicates=40, rng=1)
    monkeypatch.setattr("analysis.stats.abundance.darroch_ml._MAX_BATCH_CELLS", 200)
    assert stats.darroch_replicates(**CHENA, replicates=40, rng=1) == pytest.approx(whole)

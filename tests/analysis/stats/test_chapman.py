import numpy as np
import pytest
from scipy.stats import hypergeom

from analysis import stats
from tests.analysis.stats.cautions import codes

# M, C, R from Weller and Evans 2009, Pahlke and Magnus 2006 and Evenson 1992; then N, the analytic
# SE, and the bootstrap's SE and interval as recomputed independently to convergence.
PUBLISHED = {
    "unuk large": (853, 680, 102, 5645.35, 478.34, 490, (4830, 6750)),
    "unuk medium": (147, 226, 18, 1767.21, 353.35, 413, (1254, 2843)),
    "blossom large": (170, 270, 49, 925.82, 98.59, 104, (762, 1169)),
    "blossom medium": (45, 41, 5, 321.00, 105.07, 174, (186, 799)),
    "chena": (612, 389, 78, 3025.20, 281.99, 292, (2551, 3690)),
}


@pytest.mark.parametrize("study", PUBLISHED)
def test_estimate_and_analytic_se_match_the_published_counts(study):
    m, c, r, run, se, *_ = PUBLISHED[study]
    estimate = stats.chapman(marked=m, inspected=c, recaptured=r)
    assert (estimate.value, estimate.se) == pytest.approx((run, se), abs=0.005)


@pytest.mark.parametrize("study", PUBLISHED)
def test_bootstrap_converges_on_the_reference_se_and_interval(study):
    m, c, r, run, _, se, interval = PUBLISHED[study]
    draws = stats.chapman_replicates(marked=m, inspected=c, recaptured=r, replicates=200_000, rng=1)
    summary = stats.bootstrap_summary(draws, estimate=run)
    # Five recaptures give a long tail, whose SD still wanders by 1% at 200,000 draws.
    assert summary.se == pytest.approx(se, rel=0.02)
    assert summary.ci == pytest.approx(interval, rel=0.01)


def test_seven_recaptures_are_called_unreliable_and_eight_are_not():
    assert codes(stats.chapman(marked=90, inspected=90, recaptured=7)) == ["few_recaptures"]
    assert stats.chapman(marked=90, inspected=90, recaptured=8).cautions == ()


def test_a_standard_error_of_zero_comes_with_a_caution():
    assert codes(stats.chapman(marked=50, inspected=20, recaptured=20)) == ["zero_variance"]


@pytest.mark.parametrize(
    ("m", "c", "r", "cause"),
    [
        (5, 50, 6, "impossible"),
        (50, 5, 6, "impossible"),
        (50, 50, 0, "no recaptures"),
        (-1, 5, 1, "marked must be"),
        (9, 5.5, 1, "inspected must be"),
        (9, 5, float("nan"), "recaptured must be"),
    ],
)
def test_counts_that_give_no_estimate_raise_and_name_the_cause(m, c, r, cause):
    with pytest.raises(stats.NotEstimableError, match=cause):
        stats.chapman(marked=m, inspected=c, recaptured=r)


def test_numpy_counts_of_a_large_run_do_not_overflow():
    m, c, r = np.array([100_000, 100_000, 10_000], dtype=np.int32)
    # Bailey's approximation: N × √((1 - R/M)(1 - R/C)/R).
    assert stats.chapman(marked=m, inspected=c, recaptured=r).se == pytest.approx(9000, rel=0.001)


@pytest.mark.parametrize(("m", "c"), [(1, 1), (4, 38), (92, 263), (2000, 30)])
def test_the_lower_bound_is_the_first_run_with_a_5_percent_chance_of_no_recapture(m, c):
    bound = stats.abundance_lower_bound(marked=m, inspected=c)
    assert hypergeom.pmf(0, bound, m, c) >= 0.05 > hypergeom.pmf(0, bound - 1, m, c)


def test_there_is_no_lower_bound_without_marks():
    with pytest.raises(stats.NotEstimableError, match="at least one marked"):
        stats.abundance_lower_bound(marked=0, inspected=10)


def test_percentile_intervals_agree_with_numpy_row_by_row():
    draws = np.random.default_rng(1).gamma(2, size=(3, 999))
    expected = np.quantile(draws, [0.05, 0.95], axis=1).T
    assert stats.percentile_interval(draws, confidence_level=0.9) == pytest.approx(expected)

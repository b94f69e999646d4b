"""Tests of whether two estimates from the same fish differ."""

import numpy as np
import pytest

from analysis import stats
from tests.analysis.stats.rivers import river, table, without
from tests.analysis.stats.test_assumption_tests import CHENA


def darroch_less_chapman(counts):
    recaptured, never, unmarked = counts[:6].reshape(2, 3), counts[6:8], counts[8:]
    released = recaptured.sum(axis=1) + never
    m, c, r = released.sum(), recaptured.sum() + unmarked.sum(), recaptured.sum()
    fit = stats.darroch_ml(released=released, recaptured=recaptured, unmarked=unmarked)
    return fit.value - ((m + 1) * (c + 1) / (r + 1) - 1), fit


def test_darroch_against_chapman_matches_the_delta_method_by_finite_differences():
    counts = np.array([80, 20, 9, 10, 40, 30, 400, 450, 400, 500, 250.0])
    difference, fit = darroch_less_chapman(counts)
    slopes = [
        (darroch_less_chapman(counts + step)[0] - darroch_less_chapman(counts - step)[0]) / 0.2
        for step in 0.1 * np.eye(counts.size)
    ]
    z = difference / np.sqrt(counts @ np.square(slopes))
    assert fit.against_chapman.statistic == pytest.approx(z, rel=1e-3)


def test_chena_keeps_chapman_as_its_report_did():
    assert stats.darroch_ml(**CHENA).against_chapman.p > 0.1


def test_one_marking_stratum_is_no_stratified_estimate():
    fit = stats.darroch_ml(released=[612], recaptured=[[50, 28]], unmarked=[200, 111])
    assert fit.against_chapman is None


def joint_less_others(fish):
    fit, darroch = stats.joint_model(**fish), stats.darroch_pooled(**table(fish))
    differences = [fit.total.value - darroch.fit.value, fit.total.value]
    for size_class in 0, 1:
        marked, inspected = (
            fish[event] & (fish["size_class"] == size_class) for event in ("marked", "inspected")
        )
        differences[1] -= stats.chapman(
            marked=(marked & (fish["marking_stratum"] >= 0)).sum(),
            inspected=inspected.sum(),
            recaptured=(marked & inspected).sum(),
        ).value
    tests = fit.against_darroch(darroch), fit.against_chapman(parts=fish["size_class"])
    return differences, [d / test.statistic for d, test in zip(differences, tests, strict=True)]


def test_the_error_of_a_difference_is_its_spread_over_seasons():
    seasons = (river(20_000, seed=s, per_100_mm=0.5, uneven=1, tag_loss=0.1) for s in range(80))
    found = np.array([joint_less_others(without(each.fish, "length", "sex")) for each in seasons])
    # The SD of 80 seasons has an error of 8%.
    assert found[:, 1].mean(axis=0) == pytest.approx(found[:, 0].std(axis=0), rel=0.24)


def test_sound_seasons_seldom_raise_an_alarm():
    fits = [stats.joint_model(**without(river(3000, seed=s).fish, "sex")) for s in range(60)]
    # At a true rate of 5%, over 7 of 60 has a chance of 1%.
    assert sum(fit.against_chapman(size_class=1).p < 0.05 for fit in fits) <= 7


def test_a_class_with_no_recapture_cannot_be_compared():
    assert stats.joint_model(**river(3000).fish).against_chapman(size_class=5) is None

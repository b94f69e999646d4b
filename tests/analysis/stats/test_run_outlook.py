"""The Chilkat figures were worked out from the method's description, by separate code."""

import csv
import math

import numpy as np
import pytest

from analysis.stats import NotEstimableError, run_outlook
from tests.analysis.season.seasons import ROOT
from tests.analysis.stats.cautions import codes

with (ROOT / "escapement/demo/history/chilkat.csv").open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file))
RUNS = np.array([int(row["inriver"]) for row in ROWS])
CATCHES = np.array([int(row["marked_gillnet"]) + int(row["marked_fish_wheel"]) for row in ROWS])
FIVE = {"past_runs": RUNS[:5], "past_catches": CATCHES[:5], "catch": 200}


def from_2001(catches=CATCHES, **options):
    return [
        run_outlook(past_runs=RUNS[:i], past_catches=catches[:i], catch=catches[i], **options)
        for i in range(10, 31)
    ]


def mean_error(outlooks):
    return np.abs([each.value for each in outlooks] / RUNS[10:] - 1).mean()


def test_the_catch_cuts_the_chilkats_error_from_42_to_24_percent():
    assert round(mean_error(from_2001()), 3) == 0.241
    assert round(mean_error(from_2001(catch_log_se=math.inf)), 3) == 0.416


def test_the_chilkats_intervals_hold_17_of_21_runs():
    low, high = np.transpose([each.interval(confidence_level=0.8) for each in from_2001()])
    assert ((low <= RUNS[10:]) & (high >= RUNS[10:])).sum() == 17
    assert [round(each) for each in (from_2001()[-1].value, low[-1], high[-1])] == [
        1597,
        1097,
        2325,
    ]


def test_a_shuffled_catch_does_little_harm():
    rng = np.random.default_rng(1)
    errors = [mean_error(from_2001(rng.permutation(CATCHES))) for _ in range(30)]
    assert np.mean(errors) < 0.416 + 0.05


def test_an_uncertain_catch_has_less_weight_and_a_wider_interval():
    sure, unsure = from_2001()[-1], from_2001(catch_log_se=0.5)[-1]
    assert unsure.catch_weight < sure.catch_weight
    assert unsure.log_se > sure.log_se


def test_a_forecast_with_its_own_error_replaces_the_level_of_past_runs():
    alone = run_outlook(**FIVE, catch_log_se=math.inf, forecast=1000, forecast_log_se=0.2)
    # Five years give four errors, and t at 90% on 3 degrees of freedom is 1.638.
    limits = [1000 * math.exp(sign * 1.638 * 0.2) for sign in (-1, 1)]
    assert alone.interval(confidence_level=0.8) == pytest.approx(limits, rel=1e-3)
    assert 1000 < run_outlook(**FIVE, forecast=1000).value < run_outlook(**FIVE).value


@pytest.mark.parametrize(
    "changed",
    [
        {"catch": 0},
        {"past_runs": [3000] * 5},
        {"past_catches": [0] * 5},
        {"past_catches": [0] * 5, "catch": 0},
        {"past_runs": [3000] * 5, "past_catches": [100] * 5},
        {"past_runs": [3000] * 5, "forecast": 2000, "forecast_log_se": 0.3},
    ],
)
def test_a_degenerate_history_still_gives_numbers(changed):
    outlook = run_outlook(**FIVE | changed)
    low, high = outlook.interval()
    assert 0 < low <= outlook.value <= high < math.inf


def test_a_catch_beyond_any_before_is_called_an_extrapolation():
    assert run_outlook(**FIVE).cautions == ()
    assert codes(run_outlook(**FIVE | {"catch": 2000})) == ["extrapolation"]


@pytest.mark.parametrize(
    ("changed", "why"),
    [
        ({"catch": None}, "catch must be .* missing"),
        ({"catch": math.nan}, "catch must be .* missing"),
        ({"catch": -1}, "0 or more"),
        ({"catch": math.inf}, "finite"),
        ({"past_runs": [1, 2, None, 4, 5]}, r"past_runs\[2\] must be .* missing"),
        ({"past_runs": [1, 2, 0, 4, 5]}, "above 0"),
        ({"past_runs": None}, "past_runs must be .* missing"),
        ({"past_catches": [1, 2, 3, 4, -5]}, "0 or more"),
        ({"past_catches": [1, 2, 3, 4]}, "not 5 and 4"),
        ({"past_runs": RUNS[:4], "past_catches": CATCHES[:4]}, "needs 5 past years"),
        ({"catch_log_se": math.nan}, "missing"),
        ({"forecast": 0}, "above 0"),
        ({"forecast_log_se": 0.2}, "no forecast"),
    ],
)
def test_what_cannot_be_used_is_refused_in_words(changed, why):
    with pytest.raises(NotEstimableError, match=why):
        run_outlook(**FIVE | changed)

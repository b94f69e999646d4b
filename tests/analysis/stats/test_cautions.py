"""A caution has a code, and is otherwise the plain string that earlier releases gave."""

import copy
import dataclasses
import json
import pickle

import pytest

from analysis import stats
from tests.analysis.stats.cautions import codes

THIN = stats.chapman(marked=90, inspected=90, recaptured=7)


def test_a_caution_prints_compares_and_dumps_as_its_text():
    caution = stats.CautionText("few_recaptures", "Too few.")
    assert (caution, hash(caution)) == ("Too few.", hash("Too few."))
    assert (f"{caution}", repr(caution)) == ("Too few.", "'Too few.'")
    assert json.dumps([caution]) == '["Too few."]'


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickled_result_keeps_its_codes(protocol):
    loaded = pickle.loads(pickle.dumps(THIN, protocol))
    assert (loaded, codes(loaded)) == (THIN, ["few_recaptures"])


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copied_caution_keeps_its_code(duplicate):
    caution = duplicate(THIN.cautions[0])
    assert (caution, caution.code) == (THIN.cautions[0], "few_recaptures")


def test_a_result_can_be_turned_into_a_dictionary():
    assert dataclasses.asdict(THIN)["cautions"] == THIN.cautions


def test_a_scaled_estimate_keeps_the_codes_of_the_original():
    scaled = stats.marks_stayed(abundance=THIN, stayed=9, tracked=9)
    assert codes(scaled) == ["few_recaptures", "all_tracked_fish_stayed"]


def test_one_clipped_fish_checked_for_a_wire_gets_a_caution():
    fraction = stats.cwt_fraction(examined=400, clipped=40, checked=1, tagged=1)
    assert codes(fraction) == ["one_clipped_fish_checked"]


def test_an_outlook_from_identical_years_gets_a_caution():
    outlook = stats.run_outlook(past_runs=[1000] * 5, past_catches=[100] * 5, catch=100)
    assert codes(outlook) == ["no_past_error"]


def test_a_sibling_regression_with_no_skill_gets_a_caution():
    forecast = stats.sibling_forecast(earlier=[10, 20, 30, 40], later=[50, 90, 90, 50], latest=25)
    assert codes(forecast) == ["no_better_than_mean"]

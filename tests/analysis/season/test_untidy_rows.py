"""Ordinary untidiness must not move the number quietly. Unuk's large fish are 5,645 when tidy."""

import numpy as np
import pandas as pd
import pytest

from analysis.season import analyse
from analysis.simulation import simulate
from tests.analysis.season.seasons import (
    Season,
    chapman,
    codes,
    context,
    counts,
    doubts,
    published,
    share,
)


@pytest.fixture
def unuk():
    tables, protocol = published("unuk-2006")
    return tables, protocol | {"replicates": 500}


def large_releases(tables, *, recovered):
    captures = tables["captures"]
    large = (pd.to_numeric(captures.length_mm) >= 660) & (captures.tag_number != "")
    seen = captures.tag_number.isin(tables["spawning_ground"].tag_number)
    return captures[large & (seen == recovered)]


def test_a_recovered_tag_whose_fish_died_at_marking_is_a_doubt(unuk):
    tables, protocol = unuk
    tables["captures"].loc[large_releases(tables, recovered=True).index[0], "fate"] = "died"
    result = analyse(tables, protocol)
    assert counts(result["classes"]["large"]) == (852, 680, 102)
    assert "tags_of_dead_fish" in doubts(result)
    assert context(result, "tags_of_dead_fish", size_class="large") == {"tags": 1}


@pytest.mark.parametrize("fate", ["died", "sacrificed"])
def test_marked_fish_that_die_when_caught_again_leave_m(unuk, fate):
    tables, protocol = unuk
    again = large_releases(tables, recovered=False).head(5).assign(date="2006-07-30", fate=fate)
    tables["captures"] = pd.concat([tables["captures"], again])
    result = analyse(tables, protocol)
    assert counts(result["classes"]["large"]) == (848, 680, 102)
    assert result["left_out"]["died_after_marking"] == 5


def without_lengths(tables, form, rows):
    changed = tables[form].copy()
    changed.loc[rows, "length_mm"] = ""
    return tables | {form: changed}


@pytest.mark.parametrize("form", ["captures", "spawning_ground"])
def test_leaving_out_every_fifth_length_does_not_bias_the_estimate(unuk, form):
    tables, protocol = unuk
    fifths = (without_lengths(tables, form, tables[form].index % 5 == i) for i in range(5))
    estimates = [analyse(each, protocol)["escapement"]["estimate"] for each in fifths]
    # Each fish is left out once, so chance all but cancels over the five.
    assert np.mean(estimates) == pytest.approx(5645, rel=0.015)


def test_an_unmeasured_carcass_is_left_out_with_a_tag_as_without():
    season = Season()
    season.experiment(20, 30, 10)
    season.recover(["T11"], length_mm=None)
    season.inspect(length_mm=None)
    season.recover(["T12"], length_mm=None, size_class="large")
    assert counts(season.large()) == (20, 31, 11)


@pytest.mark.parametrize(("marked", "direction"), [("Y", "high"), ("N", "low")])
def test_crews_that_measure_by_the_mark_get_no_verdict(unuk, marked, direction):
    tables, protocol = unuk
    grounds = tables["spawning_ground"]
    skipped = (grounds.marked == marked) & (grounds.index % 2 == 0)
    result = analyse(without_lengths(tables, "spawning_ground", skipped), protocol)
    assert (result["escapement"]["status"], "measured_by_mark" in doubts(result)) == (None, True)
    assert context(result, "measured_by_mark", size_class="large")["direction"] == direction


def test_classes_by_age_are_right_with_three_fish_in_ten_aged():
    season = simulate(run=40_000, capture_rate=0.6, inspection_rate=0.6, unreadable_scales=0)
    tables = {name: season.tables[name] for name in ("captures", "spawning_ground")}
    protocol, ages = season.protocol | {"size_by": "age", "replicates": 100}, season.truth.ages
    found = []
    for third in range(3):  # each fish is aged at most once, so the luck of the sample cancels
        read = season.tables["scale_ages"]
        result = analyse(tables | {"scale_ages": read[read.index % 10 // 3 == third]}, protocol)
        figures = share(result, age="1.2"), result["classes"]["medium"], result["classes"]["large"]
        found.append([figure["estimate"] for figure in figures])
    truth = ages["1.2"], ages["1.2"], ages["1.3"] + ages["1.4"]
    assert np.mean(found, axis=0) == pytest.approx(truth, rel=0.02)


def harvested(*, on_record=200, **exclusion):
    """Analyse a run of 1,000: 200 marked, a fifth harvested, and half of the rest inspected."""
    season = Season()
    for tag in season.experiment(200, 400, 80)[-40:]:
        season.add("exclusions", tag_number=tag, **exclusion)
    if on_record:
        season.add("harvest", size_class="large", fish=on_record)
    return season.analyse()


@pytest.mark.parametrize(
    "exclusion",
    [
        {"cause": "harvested", "reason": "Returned by post"},
        {"reason": "Harvested"},
        {"reason": "Taken in the subsistence fishery"},
        {"reason": "kept by an angler"},
    ],
)
@pytest.mark.parametrize("on_record", [200, 0])
def test_a_harvest_comes_off_once(exclusion, on_record):
    escapement = harvested(on_record=on_record, **exclusion)["escapement"]
    assert escapement["estimate"] == pytest.approx(800, rel=0.01)


def test_a_mark_whose_cause_is_another_leaves_m_with_no_doubt():
    result = harvested(cause="left the river", reason="Sport fishery")
    assert (result["classes"]["large"]["marked"], result["escapement"]["doubts"]) == (160, [])


@pytest.mark.parametrize(
    ("first", "count"),
    [
        ([{"live": 1700}], 2400),
        ([{"live": 1700, "dead": "NE"}], 2400),
        ([{"live": "NE"}, {"live": 1650, "dead": 50}], 2400),
        ([{"live": 0}], 700),
        ([{"live": "NE"}], None),
        ([{"live": "NE", "dead": 12}], None),
        ([{}], None),
    ],
)
def test_an_uncounted_stream_is_not_zero(first, count):
    season = Season()
    season.experiment(853, 680, 102)
    for survey in first:
        season.add("peak_surveys", date="2022-08-10", site="Cripple Creek", **survey)
    season.add("peak_surveys", date="2022-08-10", site="Lake Creek", live=700, dead=0)
    result = season.analyse()
    factor = count and pytest.approx(chapman(853, 680, 102) / count)
    assert (result["escapement"]["peak_count"], result["escapement"]["expansion_factor"]) == (
        count,
        factor,
    )
    assert ("stream_not_counted" in codes(result)) == (count is None)
    if count is None:
        assert context(result, "stream_not_counted")["streams"] == "Cripple Creek"


@pytest.mark.parametrize("length", ["99999", "2205", "82"])
def test_an_impossible_length_is_unmeasured_and_the_result_says_so(unuk, length):
    tables, protocol = unuk
    blank = analyse(without_lengths(tables, "spawning_ground", [0]), protocol)
    tables["spawning_ground"].loc[0, "length_mm"] = length
    result = analyse(tables, protocol)
    assert result["length_at_age"] == blank["length_at_age"]
    assert "impossible_lengths" in doubts(result)


def shifted(tables, mm, site=None):
    grounds = tables["spawning_ground"].copy()
    rows = grounds.site == site if site else grounds.index
    grounds.loc[rows, "length_mm"] = (grounds.length_mm[rows].astype(int) + mm).astype(str)
    return tables | {"spawning_ground": grounds}


@pytest.mark.parametrize(("mm", "one_site"), [(20, False), (-20, False), (30, True)])
def test_a_shift_in_lengths_is_found_and_its_correction_restores_the_estimate(unuk, mm, one_site):
    tables, protocol = unuk
    site = tables["spawning_ground"].site.mode()[0] if one_site else None
    result = analyse(tables := shifted(tables, mm, site), protocol)
    shift = result["length_shift"]
    reported = context(result, "length_shift", size_class="large")["shift"]
    assert f"{abs(mm)} mm {'longer' if mm > 0 else 'shorter'}" in reported
    assert shift["effect"] == pytest.approx(result["escapement"]["estimate"] - 5645, abs=1)
    mended = analyse(tables, protocol | {"decisions": {"length_shift_mm": shift["correction"]}})
    assert (round(mended["escapement"]["estimate"]), doubts(mended)) == (5645, [])


def test_scatter_in_measuring_and_a_slip_are_no_shift(unuk):
    tables, protocol = unuk
    errors = np.random.default_rng(1).normal(0, 12, len(tables["spawning_ground"])).astype(int)
    errors[tables["spawning_ground"].marked.eq("Y").argmax()] = 300
    assert analyse(shifted(tables, errors), protocol)["length_shift"]["by_site"] == {}


def test_a_large_shift_withholds_the_verdict_until_the_leader_decides(unuk):
    tables, protocol = shifted(unuk[0], 40), unuk[1]
    assert analyse(tables, protocol)["escapement"]["status"] is None
    accepted = analyse(tables, protocol | {"decisions": {"length_shift_mm": 0}})
    assert (accepted["escapement"]["reliable"], "length_shift" in doubts(accepted)) == (True, True)
    assert "40 mm longer" in context(accepted, "length_shift", size_class="large")["shift"]


def test_many_fish_with_no_check_for_marks_are_a_doubt():
    season = Season()
    season.experiment(100, 80, 20)
    season.inspect(20, marked=None)
    result = season.analyse()
    assert "marks_blank" in doubts(result)
    assert context(result, "marks_blank") == {"fish": 20, "bias": pytest.approx(0.2)}


@pytest.mark.parametrize(
    ("written", "reliable", "code"), [("", False, "marks_blank"), ("NE", True, "many_not_examined")]
)
def test_many_blank_marks_withhold_the_verdict_but_fish_not_examined_do_not(
    unuk, written, reliable, code
):
    tables, protocol = unuk
    grounds = tables["spawning_ground"]
    grounds.loc[grounds[grounds.marked == "N"].index[::2], "marked"] = written
    result = analyse(tables, protocol)
    escapement = result["escapement"]
    assert escapement["reliable"] is reliable
    assert code in doubts(result)
    if not reliable:
        assert escapement["range"][0] < 5645 < escapement["range"][1]


def test_a_shift_in_lengths_counts_against_every_class_that_it_moves(unuk):
    tables, protocol = unuk
    grounds = tables["spawning_ground"]
    grounds["length_mm"] = pd.to_numeric(grounds.length_mm) + 20
    result = analyse(tables, protocol)
    medium = result["classes"]["medium"]
    assert medium["estimate"] < 1767 - medium["se_analytic"]
    assert not medium["reliable"]
    shift = context(result, "length_shift", size_class="medium", blocks=True)
    assert "medium fish" in shift["effect"]


@pytest.mark.parametrize(("stayed", "reliable"), [(5, True), (2, False)])
def test_marks_stayed_are_told_with_the_number_which_never_falls_below_the_fish_seen(
    unuk, stayed, reliable
):
    tables, protocol = unuk
    result = analyse(tables, protocol | {"marks_stayed": {"stayed": stayed, "tracked": 20}})
    escapement = result["escapement"]
    told = context(result, "marks_did_not_stay", topic="escapement")
    assert (told["tracked"], told["stayed"]) == (20, stayed)
    assert escapement["reliable"] is reliable  # a tenth of 5,645 is under the 680 inspected
    assert escapement["range"][0] >= 680


def test_a_peak_count_that_lacks_a_tributary_names_it():
    season = Season(finished=True)
    season.experiment(200, 200, 50)
    season.inspect(5, site="Tahini")
    season.add("peak_surveys", date="2022-08-10", site="Kelsall", live=100)
    assert context(season.analyse(), "stream_not_surveyed")["unsurveyed"] == "Tahini"

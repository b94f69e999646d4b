from dataclasses import fields
from functools import cache

import pandas as pd
import pytest

from analysis.season import analyse
from analysis.simulation import Scenario, simulate
from tests.analysis.season.seasons import share


@cache
def analysed(**options):
    season = simulate(**options)
    return season, analyse(season.tables, season.protocol | {"replicates": 200})


@pytest.fixture(scope="module")
def tables():
    return simulate().tables


def test_every_form_is_filled_with_text(tables):
    assert len(tables) == 14
    for name, table in tables.items():
        assert len(table), name
        assert {type(cell) for cell in table.to_numpy().ravel()} == {str}, name


def test_the_seed_decides_the_season(tables):
    assert simulate(Scenario()).tables["captures"].equals(tables["captures"])
    assert not simulate(seed=2).tables["captures"].equals(tables["captures"])


def test_the_protocol_says_that_the_fish_are_simulated():
    assert "simulated" in simulate(run=10).protocol["about"]


def test_effort_forms_hold_the_same_catch_as_the_capture_rows(tables):
    catch = tables["captures"].groupby(["gear", "date"]).size()
    drifts = tables["drifts"].set_index("date")["chinook"].astype(int).groupby("date").sum()
    set_net = (
        tables["set_net_shifts"].set_index("date").filter(like="_chinook").astype(int).sum(axis=1)
    )
    assert drifts[drifts > 0].to_dict() == catch["drift gillnet"].to_dict()
    assert set_net[set_net > 0].to_dict() == catch["set gillnet"].to_dict()


@pytest.mark.parametrize(("form", "series"), [("captures", "gear"), ("spawning_ground", "site")])
def test_fish_numbers_and_scale_positions_run_without_gaps(tables, form, series):
    for _, rows in tables[form].query("fish_number != ''").groupby(series):
        position = 10 * (rows["scale_card"].astype(int) - 1) + rows["scale_column"].astype(int)
        assert (
            rows["fish_number"].astype(int).tolist()
            == position.tolist()
            == list(range(1, len(rows) + 1))
        )


def test_tags_go_on_in_sequence_and_only_released_tags_are_recovered(tables):
    marked = tables["captures"].query("fate == 'marked'")
    for _, rows in marked.groupby(["gear", "tag_type"]):
        assert (rows["tag_number"].astype(int).diff().dropna() == 1).all()
    assert set(tables["spawning_ground"]["tag_number"]) - set(marked["tag_number"]) == {""}


def test_every_head_that_was_taken_reaches_the_lab_once(tables):
    straps = pd.concat([tables[form]["cinch_strap"] for form in ("captures", "spawning_ground")])
    assert sorted(straps[straps != ""]) == sorted(set(tables["head_results"]["head_number"]))
    assert set(tables["head_results"]["head_number"]) < set(tables["cwt_heads"]["head_number"])


def test_the_analysis_of_a_large_sound_season_finds_the_truth():
    season, result = analysed(run=100_000)
    truth = season.truth
    assert sum(truth.classes.values()) == sum(truth.ages.values()) == truth.total == 100_000
    pairs = [
        (result["total"], truth.total),
        (result["escapement"], truth.escapement["large"]),
        (share(result, age="1.3"), truth.ages["1.3"]),
        (share(result, sex="F"), truth.sexes["F"]),
        *((result["classes"][name], fish) for name, fish in truth.classes.items()),
    ]
    for figure, fish in pairs:
        assert figure["estimate"] == pytest.approx(fish, abs=3 * figure["se"])
    for brood in result["cwt"]:
        assert brood["fraction"] == pytest.approx(truth.cwt_fraction, abs=3 * brood["se"])


@pytest.mark.parametrize(
    ("options", "method"),
    [
        ({"capture_selectivity": 0.6, "inspection_selectivity": 0.6}, "stratified"),
        ({"uneven_mixing": 0.8}, "darroch"),
    ],
)
def test_a_broken_assumption_is_found_and_the_chosen_estimate_beats_the_pooled_one(options, method):
    season, result = analysed(run=100_000, **options)
    large, truth = result["classes"]["large"], season.truth.classes["large"]
    assert large["method"] == method
    assert abs(large["estimate"] - truth) < abs(large["pooled"]["estimate"] - truth) / 2


def test_tags_are_lost_and_scales_unreadable_at_the_rates_asked_for():
    season, result = analysed(run=50_000, tag_loss=0.2, unreadable_scales=0.3)
    assert result["tag_loss"]["proportion"] == pytest.approx(0.2, abs=0.035)
    assert season.tables["scale_ages"]["age"].str.contains("R").mean() == pytest.approx(
        0.3, abs=0.015
    )


def test_typing_errors_change_only_lengths_sexes_and_tags(tables):
    changed = simulate(typing_errors=0.2).tables["captures"] != tables["captures"]
    assert set(changed.columns[changed.any()]) == {"length_mm", "sex", "tag_number"}
    assert changed.any(axis=1).mean() == pytest.approx(0.2, abs=0.05)


@pytest.mark.parametrize(
    "options", [{"run": 0}, {"run": 1}, {"capture_rate": 0}, {"run": 50, "inspection_rate": 1}]
)
def test_the_smallest_and_oddest_seasons_can_be_drawn_and_analysed(options):
    season, result = analysed(typing_errors=0.1, **options)
    assert sum(each["marked"] for each in result["classes"].values()) <= season.truth.total


@pytest.mark.parametrize(
    "options", [{"run": -1}, {"run": 2.5}, {"tag_loss": 1.5}, {"tag_loss": float("nan")}]
)
def test_an_impossible_option_is_named(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must be"):
        simulate(**options)


def test_every_option_has_help():
    assert all(option.metadata["help"] for option in fields(Scenario))

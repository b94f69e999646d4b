"""The joint model within a season: beside the chosen estimate, and adopted."""

import datetime as dt
from functools import cache

import numpy as np
import pytest

from analysis import stats
from analysis.season import analyse, fish_behind
from analysis.season.cautions import KINDS, catalog
from analysis.simulation import simulate
from tests.analysis.season.seasons import Season, chapman, codes, context, doubts, published, share
from tests.analysis.season.test_choice import selective, unevenly_mixed

ADOPTED = {"decisions": {"estimator": "joint", "reason": "Both nets were selective."}}
BOTH_FAIL = {"capture_selectivity": 0.6, "inspection_selectivity": 0.6, "uneven_mixing": 0.8}
JOINT_CODES = {code for code in KINDS if code.startswith("joint_model_")}
SMALL_BY_FRACTION = [
    {"name": "small", "min_mm": 0, "from_fraction": {"of": ["medium", "large"], "event": 2}},
    {"name": "medium", "min_mm": 440},
    {"name": "large", "min_mm": 660},
]


@cache
def both_fail():
    season = simulate(run=20_000, **BOTH_FAIL)
    protocol = season.protocol | {"replicates": 2000, "finished": True}
    return season, protocol, analyse(season.tables, protocol | ADOPTED)


def within(figure, truth):
    return figure["ci"][0] < truth < figure["ci"][1]


@pytest.mark.parametrize("by_clip_alone", [False, True])
def test_chena_with_no_lengths_or_sexes_gives_the_figure_of_its_table(by_clip_alone):
    tables, protocol = published("chena-1991")
    sites = tables["captures"].set_index("tag_number").site
    tables = {name: rows.drop(columns=["length_mm", "sex"]) for name, rows in tables.items()}
    if by_clip_alone:
        grounds = tables["spawning_ground"]
        grounds["marked_at"] = grounds.tag_number.map(sites).fillna(grounds.marked_at)
        tables = {name: rows.drop(columns="tag_number") for name, rows in tables.items()}
    result = analyse(tables, protocol | {"replicates": 100})
    fish = result["classes"]["all"]
    assert catalog.JOINT_MODEL_WITHOUT_LENGTHS().message in result["joint_model"]["cautions"]
    # The check figures of the model's description. The plans' choice stands beside it.
    assert (round(fish["joint"]["estimate"]), round(fish["joint"]["se"])) == (3194, 445)
    assert (fish["method"], round(fish["estimate"])) == ("chapman", 3025)


def test_adopted_it_finds_the_run_when_two_assumptions_fail():
    season, _, result = both_fail()
    large, truth = result["classes"]["large"], season.truth
    assert (large["method"], large["ci"]) == ("joint", large["joint"]["ci"])
    assert not within(large["pooled"], truth.classes["large"])
    assert within(large, truth.classes["large"])
    assert within(result["total"], truth.total)
    assert within(result["escapement"], truth.escapement["large"])
    assert within(share(result, age="1.3"), truth.ages["1.3"])
    assert within(share(result, sex="F"), truth.sexes["F"])
    assert result["escapement"]["chance_of_goal"] == 1


def test_its_composition_adds_up_to_each_class_and_leads_to_its_fish():
    season, protocol, result = both_fail()
    ages = [r for r in result["composition"] if r["size_class"] == "large" and not r["sex"]]
    assert sum(r["estimate"] for r in ages) == pytest.approx(result["classes"]["large"]["estimate"])
    asked = {"count": "composition", "size_class": "large", "age": "1.3"}
    found = fish_behind(season.tables, protocol | ADOPTED | {"replicates": 50}, **asked)
    assert len(found) == share(result, "large", age="1.3")["n"]


def test_it_learns_each_events_chance_of_catching_a_fish():
    chances = {(c["event"], c["stratum"]): c for c in both_fail()[2]["joint_model"]["chances"]}
    keys = "length_mm", "low", "chance", "high"
    lengths, low, chance, high = (np.array(chances[2, "Middle Creek"][key]) for key in keys)
    # The simulated log odds there are logit(0.2) + 0.6 for each 100 mm over 730.
    truth = 1 / (1 + 4 * np.exp(-0.006 * (lengths - 730)))
    most_fish = (lengths > 600) & (lengths < 950)
    assert most_fish.sum() > 4
    assert ((low < truth) & (truth < high))[most_fish].all()
    assert chance[most_fish] == pytest.approx(truth[most_fish], rel=0.15)
    assert len(chances) == 8


def test_a_difference_beyond_chance_is_a_doubt_about_the_chosen_estimate():
    forced = selective(decisions={"estimator": "chapman"}).analyse()
    assert "joint_model_disagrees" in doubts(forced)
    assert context(forced, "joint_model_disagrees")["direction"] == "higher"
    for season in selective(), unevenly_mixed():  # their recommended estimates are right
        result = season.analyse()
        assert result["classes"]["large"]["joint"]["difference_p"] > 0.05
        assert JOINT_CODES.isdisjoint(codes(result, size_class="large"))


def test_a_sure_difference_of_a_few_fish_is_no_doubt():
    season = Season(finished=True)
    season.experiment(200, 200, 50)
    result = season.analyse()
    large = result["classes"]["large"]
    assert large["joint"]["estimate"] == pytest.approx(chapman(200, 200, 50), rel=0.02)
    assert JOINT_CODES.isdisjoint(codes(result, size_class="large"))


@pytest.mark.parametrize("decisions", [{}, ADOPTED])
def test_the_smallest_fish_under_selective_gear_get_a_lower_limit_and_no_number(decisions):
    season = simulate(seed=2, capture_selectivity=0.6, inspection_selectivity=0.6)
    result = analyse(season.tables, season.protocol | {"replicates": 200} | decisions)
    small = result["classes"]["small"]
    assert (small["estimate"], small["ci"], small["reliable"]) == (None, None, False)
    assert 0 < small["lower_bound"] < season.truth.classes["small"]
    assert codes(result, size_class="small")[0] == "lower_limit_only"
    assert context(result, "lower_limit_only", size_class="small") == {
        "at_least": small["lower_bound"]
    }


def test_selectivity_that_shows_only_between_classes_withholds_a_size_fraction():
    season = Season(size_classes=SMALL_BY_FRACTION, finished=True)
    season.experiment(200, 50, 10, length_mm=550)  # event 2 found 5% of these,
    season.experiment(200, 300, 60, length_mm=800)  # and 30% of these
    season.inspect(4, length_mm=350)
    result = season.analyse()
    assert result["classes"]["small"]["estimate"] is None
    assert "fraction_contradicted" in codes(result, size_class="small")


def test_one_lucky_recapture_does_not_support_a_size_fraction():
    season = Season(size_classes=SMALL_BY_FRACTION, finished=True)
    season.experiment(200, 100, 20, length_mm=480)  # event 2 found 10% of these,
    season.experiment(200, 300, 60, length_mm=800)  # and 30% of these
    season.experiment(8, 12, 1, length_mm=410)
    small = season.analyse()["classes"]["small"]

    # The joint model's interval holds the size fraction, but only because it is so wide.
    by_fraction = (chapman(200, 100, 20) + chapman(200, 300, 60)) * 12 / (100 + 300)
    low, high = small["joint"]["ci"]
    assert low < by_fraction < 5 * low < high
    assert (small["recaptured"], small["estimate"]) == (1, None)
    assert 8 + 12 - 1 < small["lower_bound"] <= low  # more than the fish that were seen


def test_a_fit_that_fails_says_so_and_the_rest_goes_on(monkeypatch):
    def fail(**_):
        raise stats.NotEstimableError("The joint model did not converge.")

    monkeypatch.setattr(stats, "joint_model", fail)
    tables, protocol = published("unuk-2006")
    result = analyse(tables, protocol | {"replicates": 100} | ADOPTED)
    assert [round(size["estimate"]) for size in result["classes"].values()] == [311, 1767, 5645]
    assert result["joint_model"]["problem"] == "The joint model did not converge."
    assert "joint_model_failed" in doubts(result)
    failure = context(result, "joint_model_failed", size_class="large")
    assert failure["problem"] == "The joint model did not converge."


def test_the_rules_of_the_season_hold_for_it_too():
    season = simulate(arrival_order=1, travel_days=12)
    protocol = season.protocol | {"replicates": 200} | ADOPTED
    result = analyse(season.tables, protocol, as_of=dt.date(2022, 7, 15))
    escapement = result["escapement"]
    assert result["classes"]["large"]["method"] == "joint"
    assert (escapement["status"], escapement["range"][1]) == (None, None)


@pytest.mark.parametrize("estimator", ["chapman", "darroch", "stratified", "joint"])
def test_marks_that_did_not_stay_scale_every_estimator_and_widen_it(estimator):
    tables, protocol = published("chena-1991")
    protocol |= {"replicates": 400, "decisions": {"estimator": estimator}}
    before, after = (
        analyse(tables, protocol | setting)
        for setting in ({}, {"marks_stayed": {"stayed": 40, "tracked": 66}})
    )
    was, now = before["classes"]["all"], after["classes"]["all"]
    assert now["method"] == estimator
    for key in "pooled", "darroch_ml", "darroch", "joint":
        assert now[key]["estimate"] == pytest.approx(was[key]["estimate"] * 40 / 66)
    for figure in (lambda r: r["escapement"], lambda r: share(r, sex="F")):
        assert figure(after)["estimate"] == pytest.approx(figure(before)["estimate"] * 40 / 66)
    # The share's own CV is √(26 ÷ 40 ÷ 65), or 10%.
    widened = np.hypot(was["se_analytic"] / was["estimate"], 0.1)
    assert now["se_analytic"] / now["estimate"] == pytest.approx(widened, rel=0.02)
    assert now["se"] / now["estimate"] > was["se"] / was["estimate"]


def test_every_class_shares_the_one_share_that_stayed():
    season = Season(marks_stayed={"stayed": 10, "tracked": 20}, replicates=4000)
    for length in 500, 800:
        season.experiment(1000, 1000, 500, length_mm=length)
    total = season.analyse()["total"]
    # With the counts so firm, the error is that of the share: √(¼ ÷ 20) of the two classes.
    assert total["estimate"] == pytest.approx(chapman(1000, 1000, 500))
    assert total["se"] == pytest.approx(0.112 * 2 * chapman(1000, 1000, 500), rel=0.05)


def test_darroch_is_tested_against_the_pooled_estimate():
    tables, protocol = published("chena-1991")
    chena = analyse(tables, protocol | {"replicates": 100})["classes"]["all"]
    assert chena["darroch_ml"]["difference_p"] > 0.409  # the report's, which is one-sided
    assert unevenly_mixed().large()["darroch_ml"]["difference_p"] < 0.05


def thin_site(**strata):
    season = unevenly_mixed()
    season.protocol["strata"] |= strata
    season.inspect(3, site="km 9")
    season.inspect(3, site="km 10")
    return season.analyse()


def test_neighbours_for_pooling_follow_the_leaders_order_which_is_shown():
    assert thin_site()["classes"]["large"]["strata"]["recovery"] == [
        "Kelsall",
        "km 9",
        "km 10",
        "Tahini",
    ]
    result = thin_site(order=["km 10", "Kelsall", "Tahini", "km 9"])
    pooled = result["classes"]["large"]["darroch_ml"]["recovery"]
    assert pooled == [["km 10", "Kelsall"], ["Tahini", "km 9"]]
    assert "recovery strata is: km 10, Kelsall, Tahini, km 9." in " ".join(
        s["text"] for s in result["trail"]
    )


def test_a_table_too_large_to_fit_is_pooled_and_says_so():
    season, rng = (
        Season(strata={"marking": "site"}, replicates=20, finished=True),
        np.random.default_rng(1),
    )
    for net in range(40):
        for tag in season.mark(30, site=f"Net {net}")[:10]:
            season.recover([tag], site=f"Creek {rng.integers(net // 2, net // 2 + 5)}")
    for creek in range(24):
        season.inspect(30, site=f"Creek {creek}")
    result = season.analyse()
    fit = result["classes"]["large"]["darroch_ml"]
    assert (len(fit["marking"]), len(fit["recovery"])) == (6, 12)
    assert fit["estimate"] == pytest.approx(1200 + 720 * 3, rel=0.02)  # a third were found again
    assert "these strata were pooled: Net 0 + Net 1" in " ".join(s["text"] for s in result["trail"])
    assert "pooled neighbours among the 40" in " ".join(result["joint_model"]["cautions"])

"""Which estimator a class gets, and what the leader can overrule."""

import datetime

import pytest

from tests.analysis.season.seasons import (
    Season,
    chapman,
    chilkat_catch_rates,
    codes,
    context,
    counts,
    share,
    step,
)


def selective(**protocol):
    """Build a season whose events both catch 900 mm fish four times as readily as 700 mm fish."""
    season = Season(**protocol)
    season.experiment(100, 100, 10, length_mm=700, age="1.2")
    season.experiment(160, 160, 64, length_mm=900, age="1.4")
    return season


def unevenly_mixed(**protocol):
    """Build a season whose marked fish do not mix.

    Darroch's closed form, by hand, is 500 × (1 + 11/3) + 500 × (1 + 32/3) = 8,166.67.
    """
    season = Season(**{"strata": {"marking": ["2022-06-11", "2022-07-05"]}} | protocol)
    early, late = season.mark(500, date="2022-06-01"), season.mark(500, date="2022-07-05")
    season.recover(early[:80] + late[:10], site="Kelsall")
    season.recover(early[80:100] + late[10:50], site="Tahini")
    season.inspect(400, site="Kelsall")
    season.inspect(500, site="Tahini")
    return season


def test_case_iv_is_split_by_length_tested_again_and_shown_beside_the_pooled_estimate():
    result = selective().analyse()
    large, parts = result["classes"]["large"], (chapman(100, 100, 10), chapman(160, 160, 64))
    assert (large["tests"]["length"]["case"], large["method"]) == ("IV", "stratified")
    assert large["stratified"]["length_breaks"] == [900]
    assert [each["tests"]["length"]["case"] for each in large["stratified"]["strata"]] == ["I", "I"]
    assert large["estimate"] == pytest.approx(sum(parts))
    assert large["pooled"]["estimate"] == pytest.approx(chapman(260, 260, 74))
    assert share(result, "large", age="1.2")["proportion"] == pytest.approx(parts[0] / sum(parts))


def test_the_fish_behind_a_length_stratum_can_be_listed():
    found = selective().behind(count="recaptured", stratum="fish of 900 mm and over")
    assert len(found) == 64


def test_case_iv_stays_pooled_with_a_caution_when_no_split_leaves_enough_recaptures():
    season = Season()
    season.experiment(100, 100, 7, length_mm=700)
    season.experiment(160, 160, 64, length_mm=900)
    result = season.analyse()
    large = result["classes"]["large"]
    assert (large["tests"]["length"]["case"], large["method"]) == ("IV", "chapman")
    why = context(result, "both_events_selective", size_class="large")["why"]
    assert why.startswith("no split leaves more than 7")


def test_case_iv_for_sex_is_split_by_sex():
    season = Season()
    season.experiment(100, 100, 10, sex="M")
    season.experiment(160, 160, 64, sex="F")
    strata = season.large()["stratified"]["strata"]
    assert {each["label"]: counts(each) for each in strata} == {
        "females": (160, 160, 64),
        "males": (100, 100, 10),
    }


def test_case_ii_for_length_with_case_iii_for_sex_is_stratified():
    season = Season()
    # Event 1 takes 40% of females and 10% of males; event 2, 50% of long fish and 10% of short.
    for sex, marked in ("F", 200), ("M", 50):
        season.experiment(marked, 250, marked // 2, sex=sex, length_mm=900)
        season.experiment(marked, 50, marked // 10, sex=sex, length_mm=700)
    large = season.large()
    assert (large["tests"]["length"]["case"], large["tests"]["sex"]["case"]) == ("II", "III")
    assert large["method"] == "stratified"
    assert large["estimate"] == pytest.approx(2000, rel=0.02)


@pytest.mark.parametrize(
    ("short", "long", "case", "source"),
    [
        ((100, 100, 20), (100, 100, 20), "I", "both events"),
        ((200, 50, 10), (200, 250, 50), "II", "event 1"),
        ((50, 200, 10), (250, 200, 50), "III", "event 2"),
    ],
)
def test_composition_comes_from_the_events_that_were_not_selective(short, long, case, source):
    season = Season()
    season.experiment(*short, length_mm=700, age="1.2")
    season.experiment(*long, length_mm=900, age="1.4")
    result = season.analyse()
    large = result["classes"]["large"]
    assert (large["tests"]["length"]["case"], large["composition_from"], large["method"]) == (
        case,
        source,
        "chapman",
    )
    assert share(result, "large", age="1.2")["proportion"] == pytest.approx(0.5)  # the true share


def test_case_v_with_few_recaptures_is_settled_and_explained():
    season = Season()
    season.experiment(33, 50, 5, length_mm=700)
    season.experiment(67, 50, 10, length_mm=900)
    result = season.analyse()
    length = result["classes"]["large"]["tests"]["length"]
    assert (length["initial_case"], length["case"]) == ("V", "III")
    assert "p under 0.30" in step(result, "length")["text"]


def test_fish_that_a_split_cannot_place_are_shared_out_and_not_lost():
    season = selective()
    season.inspect(31, length_mm=None, size_class="large")  # the unmarked fall 90 to 96
    result = season.analyse()
    large = result["classes"]["large"]
    assert [each["inspected"] for each in large["stratified"]["strata"]] == [115, 176]
    assert context(result, "fish_shared_among_strata", size_class="large") == {"fish": 31}


def test_the_leader_can_force_the_pooled_estimate_and_both_stay_on_record():
    result = selective(decisions={"estimator": "chapman", "reason": "As in past years."}).analyse()
    decision = step(result, "estimator")
    assert result["classes"]["large"]["estimate"] == pytest.approx(chapman(260, 260, 74))
    assert (decision["recommended"], decision["chosen"], decision["reason"]) == (
        "stratified",
        "chapman",
        "As in past years.",
    )


def test_the_leader_can_set_the_length_break():
    result = selective(decisions={"length_breaks": {"large": [800]}, "reason": "Mesh."}).analyse()
    decision = step(result, "strata")
    assert result["classes"]["large"]["stratified"]["length_breaks"] == [800]
    assert (decision["recommended"], decision["chosen"]) == ("split at 900 mm", "split at 800 mm")
    assert step(result, "estimator", "medium")["reason"] is None


def test_the_leader_can_set_the_source_of_composition():
    result = selective(decisions={"composition_from": "event 2", "reason": "Sexing."}).analyse()
    decision = step(result, "composition")
    assert (decision["recommended"], decision["chosen"]) == ("both events", "event 2")
    assert share(result, "large", sex="M")["n"] == 260


@pytest.mark.parametrize(
    "decisions", [{"estimator": "darroch"}, {"estimator": "cpue"}, {"stratify_by_sex": ["large"]}]
)
def test_a_choice_that_the_fish_cannot_support_falls_back_on_the_pooled_estimate(decisions):
    season = Season(decisions=decisions)
    season.experiment(100, 100, 20)
    season.mark(2, sex="F")
    result = season.analyse()
    large = result["classes"]["large"]
    assert (large["method"], large["estimate"]) == ("chapman", pytest.approx(chapman(102, 100, 20)))
    assert (
        context(result, "estimator_unsupported", size_class="large")["used"]
        == "the pooled estimate"
    )


def test_three_failed_consistency_tests_choose_darroch():
    large = unevenly_mixed().large()
    assert (large["method"], large["estimate"]) == ("darroch", pytest.approx(8166.67, abs=0.01))
    assert large["darroch"]["admissible"]
    assert large["strata"]["marking"] == ["11 Jun to 4 Jul", "from 5 Jul"]
    assert large["strata"]["recaptured"] == [[80, 20], [10, 40]]


def test_darroch_forced_on_few_recaptures_is_called_unreliable():
    season = Season(strata={"marking": "site"}, decisions={"estimator": "darroch"})
    season.experiment(30, 30, 3, site="Upper")
    season.experiment(30, 30, 4, site="Lower")
    result = season.analyse()
    large = result["classes"]["large"]
    assert (large["method"], large["estimate"]) == ("darroch", pytest.approx(300 + 225))
    assert "few_recaptures" in codes(result, size_class="large", blocks=True)


def test_an_untested_site_leaves_the_tests_but_its_fish_still_count():
    season = unevenly_mixed()
    before = season.large()["tests"]
    season.protocol["strata"]["untested"] = ["Klehini"]
    season.recover(["T200"], site="Klehini")
    season.inspect(5, site="Klehini")
    large = season.large()
    assert counts(large) == (1000, 1056, 151)
    assert all(
        large["tests"][key] == before[key]
        for key in ("mixing", "equal_proportions", "complete_mixing")
    )


def test_recovery_sites_can_be_grouped_and_pooling_is_shown():
    season = unevenly_mixed()
    season.protocol["strata"]["recovery"] = {"Upper": ["Tahini", "Klehini"]}
    season.inspect(5, site="Klehini")
    season.inspect(3, site="Little Boulder")
    result = season.analyse()
    large = result["classes"]["large"]
    assert dict(zip(large["strata"]["recovery"], large["strata"]["inspected"], strict=True)) == {
        "Upper": 565,
        "Kelsall": 490,
        "Little Boulder": 3,
    }
    assert large["darroch_ml"]["recovery"] == [["Upper"], ["Kelsall", "Little Boulder"]]
    assert any("pooled: Kelsall + Little Boulder" in each["text"] for each in result["trail"])


def test_a_lost_tag_has_no_marking_stratum():
    season = unevenly_mixed()
    lost = season.inspect(upper_punch="Y")
    assert season.large()["strata"]["untraced"] == [1, 0]
    assert season.behind(count="untraced") == [lost]


def chilkat_2018(**protocol):
    """Build a season with 4 recaptures, and 118 large fish in 43 survey days.

    The figures are from Elliott (2023), Appendix C2.
    """
    model = {"sites": ["Kelsall", "Tahini"], "history": chilkat_catch_rates().to_dict("records")}
    season = Season(catch_rate=model, **protocol)
    season.experiment(60, 65, 4)
    season.inspect(53, site="Tahini")
    season.inspect(20, site="Klehini")
    for site, days in ("Kelsall", 25), ("Tahini", 18), ("Klehini", 9):
        for day in range(1, days + 1):
            season.add("survey_days", date=f"2022-08-{day:02}", site=site)
    return season


def test_a_finished_season_with_few_recaptures_falls_back_on_the_catch_rate():
    large = chilkat_2018(finished=True).large()
    assert (large["method"], round(large["estimate"]), round(large["se"])) == ("cpue", 868, 521)
    assert large["ci"][0] >= 0


def test_so_does_an_unlocked_season_that_has_reached_its_last_day():
    assert chilkat_2018(ends="2022-08-15").large()["method"] == "cpue"


@pytest.mark.parametrize(("finished", "as_of"), [(False, None), (True, datetime.date(2022, 8, 20))])
def test_the_catch_rate_is_only_shown_until_the_season_is_finished(finished, as_of):
    result = chilkat_2018(finished=finished).analyse(as_of=as_of)
    large = result["classes"]["large"]
    assert (large["method"], large["catch_rate"]["final"]) == ("chapman", False)
    assert "catch_rate_not_final" in codes(result, size_class="large")


def test_a_size_fraction_from_a_selective_event_is_doubted():
    season = selective()
    season.protocol["size_classes"][0]["from_fraction"] = {"of": ["large"], "event": 1}
    season.capture(26, length_mm=500)
    result = season.analyse()
    classes = result["classes"]
    assert classes["medium"]["estimate"] == pytest.approx(classes["large"]["estimate"] * 26 / 260)
    assert "fraction_selective" in codes(result, size_class="medium")

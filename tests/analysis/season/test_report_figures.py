"""Escapement, composition and the other figures of a season report."""

import datetime
import math

import pandas as pd
import pytest

from analysis.season import analyse
from tests.analysis.season.seasons import HISTORY, Season, chapman, context, published, share


def test_escapement_is_net_of_its_own_classs_harvest_and_each_goal_is_judged_apart():
    season = Season(escapement_goal=[1750, 3500], inriver_goal=[1850, 3600], replicates=5000)
    season.experiment(300, 400, 60)
    season.add("harvest", 2, date="2022-07-20", size_class="large", fish=150, se=100)
    season.add("harvest", date="2022-07-20", size_class="medium", fish=70)
    result = season.analyse()
    found = result["escapement"]
    assert (found["harvest"], found["estimate"]) == (
        300,
        pytest.approx(chapman(300, 400, 60) - 300),
    )
    assert found["se"] == pytest.approx(
        math.hypot(result["classes"]["large"]["se"], 100, 100), rel=0.03
    )
    assert (found["status"], found["inriver_status"]) == ("below", "within")
    assert 0.3 < found["chance_of_goal"] < 0.5


def test_a_harvest_above_the_run_gives_no_escapement():
    season = Season()
    season.experiment(30, 40, 10)
    season.add("harvest", size_class="large", fish=5000)
    result = season.analyse()
    assert result["escapement"]["estimate"] is None
    assert context(result, "harvest_exceeds_run")["harvest"] == 5000


def test_the_season_may_name_another_goal_class():
    season = Season(goal_class="medium")
    season.experiment(30, 40, 10, length_mm=500)
    assert season.analyse()["escapement"]["estimate"] == pytest.approx(chapman(30, 40, 10))


def test_the_peak_count_adds_each_streams_highest_survey():
    season = Season()
    season.add("peak_surveys", date="2022-08-05", site="Kelsall", live=50, dead=None)
    season.add("peak_surveys", date="2022-08-12", site="Kelsall", live=45, dead=15)
    season.add("peak_surveys", date="2022-08-12", site="Tahini", live=30, dead=0)
    assert season.analyse()["escapement"]["peak_count"] == 90


def test_both_events_merge_a_recapture_with_its_release_and_drop_untraced_ones():
    season = Season(decisions={"composition_from": "both events"})
    season.recover(season.mark(1, sex="M", age=None), sex="F", age="1.4")
    season.recover(season.mark(1, sex="F", age="1.4"), sex="U", age="R.R")
    season.capture(fate="released unmarked", age="1.3")
    season.inspect(age="1.3")
    season.inspect(upper_punch="Y", age="1.5")
    season.inspect(marked=None, age="1.5")
    result = season.analyse()
    females = share(result, "large", "F", "1.4")
    assert (females["n"], females["sampled"]) == (2, 4)
    assert set(season.behind(count="composition", sex="F", age="1.4")) == {
        "captures-0",
        "captures-1",
    }
    assert result["sex_agreement"] == {"count": 0, "of": 1, "proportion": 0, "se": None}


def test_length_classes_are_50_mm_wide():
    season = Season()
    for length in 700, 745, 750, None:
        season.inspect(length_mm=length, size_class="large")
    rows = [row for row in season.analyse()["length_composition"] if row["size_class"] == "large"]
    assert [(row["min_mm"], row["max_mm"], row["n"], row["sampled"]) for row in rows] == [
        (700, 749, 2, 3),
        (750, 799, 1, 3),
    ]


def test_length_at_age_is_given_by_event_and_sex():
    season = Season()
    for length in 700, 720, 770:
        season.inspect(length_mm=length, age="1.3", sex="F")
    season.capture(length_mm=900, age="1.3", sex="F")
    rows = {
        (row["event"], row["sex"], row["age"]): row for row in season.analyse()["length_at_age"]
    }
    found = [rows[2, "F", "1.3"][key] for key in ("n", "mean", "sd", "se", "min", "max")]
    assert found == pytest.approx(
        [3, 730, math.sqrt(1300), math.sqrt(1300 / 3), 700, 770], abs=1e-4
    )
    assert (rows[1, None, None]["mean"], rows[1, None, None]["sd"]) == (900, None)


def test_a_clip_shows_which_gear_lost_a_tag_and_gives_its_marking_stratum():
    season = Season(strata={"marking": "gear"})
    season.recover(season.mark(30, gear="fish wheel", axillary_clip="Y")[:6])
    season.recover(season.mark(30, gear="drift gillnet", axillary_clip="N")[:9])
    season.inspect(2, upper_punch="Y", axillary_clip="Y")
    season.inspect(upper_punch="Y", axillary_clip="N")
    by_gear = season.analyse()["tag_loss"]["by_gear"]
    assert {gear: (rate["count"], rate["of"]) for gear, rate in by_gear.items()} == {
        "drift gillnet": (1, 10),
        "fish wheel": (2, 8),
    }
    assert season.large()["strata"]["recaptured"] == [[10], [8]]


def test_tag_loss_is_not_split_by_gear_when_no_clip_shows_it():
    season = Season()
    season.recover(season.mark(9, gear="fish wheel") + season.mark(9, gear="drift gillnet"))
    season.inspect(upper_punch="Y", axillary_clip="N")
    loss = season.analyse()["tag_loss"]
    assert (loss["count"], loss["of"], loss["by_gear"], loss["gear_unknown"]) == (1, 19, {}, 1)


def test_each_tributary_has_the_mean_marking_date_of_its_recoveries():
    season = Season()
    for day in "01", "03", "08":
        season.recover(season.mark(1, date=f"2022-07-{day}"), site="Tahini")
    (tahini,) = (row for row in season.analyse()["run_timing"]["marking_dates"] if row["site"])
    assert (tahini["site"], tahini["mean_date"]) == ("Tahini", "2022-07-04")
    assert tahini["se_days"] == pytest.approx(math.sqrt(13 / 3), abs=1e-4)


def test_daily_catch_per_effort_includes_empty_days_and_leaves_gaps_without_effort():
    season = Season()
    season.mark(3, gear="set gillnet", date="2022-07-01")
    season.mark(1, gear="set gillnet", date="2022-07-03")
    season.add("set_net_shifts", date="2022-07-01", net_hours=4)
    season.add("set_net_shifts", date="2022-07-01", start_time="12:00", stop_time="14:00")
    season.add("set_net_shifts", date="2022-07-02", net_hours=5)
    season.mark(2, gear="drift gillnet")
    season.add("drifts", 8, date="2022-07-01", done="Y")
    season.add("drifts", date="2022-07-01", done="N")
    drift, set_net = season.analyse()["run_timing"]["daily"]
    assert (drift["effort_unit"], drift["catch_per_effort"]) == ("drifts", [0.25])
    assert set_net["catch_per_effort"] == [0.5, 0, None]
    assert set_net["cumulative_share"] == [0.75, 0.75, 1]


def test_the_unuk_delay_after_handling_matches_appendix_a5():
    season = Season()
    for tag, rows in pd.read_csv(HISTORY / "unuk-2006-net-recaptures.csv").groupby("tag_number"):
        for turn, moment in enumerate([rows.released.min(), *rows.recaptured]):
            date, time = moment.split()
            season.capture(
                tag_number=tag, date=date, time=time, fate="recapture" if turn else "marked"
            )
    delay = season.analyse()["handling_delay"]
    found = [
        datetime.timedelta(minutes=int(delay[f"{key}_minutes"])) for key in ("mean", "min", "max")
    ]
    assert (delay["n"], delay["untimed"]) == (85, 0)
    assert [str(each) for each in found] == ["6 days, 8:42:00", "0:06:00", "20 days, 4:11:00"]


def test_the_cwt_fraction_pools_events_and_lets_the_lab_overrule_the_wand():
    season = Season()
    season.capture(45, age="1.3", adipose_clip="N")
    season.capture(4, age="1.3", adipose_clip="Y", wand_head="Y")
    season.capture(age="1.3", adipose_clip="Y", wand_head="N", cinch_strap="0071")
    season.inspect(45, age="1.3", adipose_clip="N")
    season.inspect(3, age="1.3", adipose_clip="Y", wand_head="Y")
    season.inspect(age="1.3", adipose_clip="Y", wand_head="N", cinch_strap="72")
    season.inspect(age="1.3", adipose_clip="Y", wand_head="NE")
    season.inspect(9, age="1.3", adipose_clip="NE")
    season.add("head_results", head_number="71", result="tag code", tag_code="041234")
    season.add("head_results", head_number="72", result="no tag")
    (brood,) = season.analyse()["cwt"]
    keys = (
        "brood_year",
        "events",
        "examined",
        "clipped",
        "wand_positive",
        "heads_taken",
        "tags_decoded",
    )
    assert [brood[key] for key in keys] == [2017, "both events", 100, 10, 7, 2, 1]
    assert brood["fraction"] == pytest.approx(10 / 100 * 8 / 9)
    assert season.behind(count="cwt_tags_decoded", brood_year=2017) == ["captures-49"]
    assert len(season.behind(count="caught", event=2)) == 59


@pytest.mark.parametrize(
    ("result", "wand", "checked", "tagged"),
    [
        ("tag lost", "N", 5, 4),
        ("unreadable", "N", 5, 4),
        ("unresolved", "N", 5, 4),
        ("blank wire", "Y", 5, 3),
        ("not processed", "Y", 5, 4),
        ("not processed", "N", 5, 3),
        ("not processed", "NE", 4, 3),
    ],
)
def test_each_head_status_counts_in_the_cwt_fraction(result, wand, checked, tagged):
    season = Season()
    season.capture(45, age="1.3", adipose_clip="N")
    season.capture(3, age="1.3", adipose_clip="Y", wand_head="Y")
    season.capture(age="1.3", adipose_clip="Y", wand_head="N")
    season.capture(age="1.3", adipose_clip="Y", wand_head=wand, cinch_strap="71")
    season.add("head_results", head_number="71", result=result)
    (brood,) = season.analyse()["cwt"]
    assert (brood["heads_taken"], brood["tags_decoded"]) == (1, 0)
    assert brood["fraction"] == pytest.approx(5 / 50 * tagged / checked)


def test_the_cwt_fraction_accumulates_over_years_and_keeps_to_event_1_when_events_differ():
    earlier = {
        "brood_year": 2017,
        "event": 1,
        "examined": 60,
        "clipped": 6,
        "checked": 6,
        "tagged": 6,
    }
    season = Season(cwt_history=[earlier])
    season.capture(40, age="1.3", adipose_clip="N")
    season.inspect(30, age="1.3", adipose_clip="N")
    season.inspect(20, age="1.3", adipose_clip="Y", wand_head="Y")
    (brood,) = season.analyse()["cwt"]
    assert (brood["events"], brood["examined"], brood["fraction"]) == (
        "event 1",
        100,
        pytest.approx(0.06),
    )


def test_a_study_that_marks_by_punch_alone_has_no_tag_loss():
    season = Season()
    season.capture(20, fate="marked")
    season.inspect(10, marked="Y")
    assert season.analyse()["tag_loss"]["proportion"] is None


def test_an_untraced_recapture_gives_the_traits_that_no_release_could_have_given():
    season = Season(decisions={"composition_from": "both events"})
    season.recover(season.mark(3, sex="M", age=None)[:1], sex="M", age="1.3")
    season.inspect(sex="F", age="1.3")
    season.inspect(upper_punch="Y", sex="M", age="1.4")
    result = season.analyse()
    assert share(result, "large", age="1.4")["sampled"] == 3
    assert share(result, "large", "M", "1.4")["n"] == 1
    assert share(result, "large", "M")["n"] == 3  # its release gave its sex
    assert len(season.behind(count="composition", sex="M")) == 3
    assert len(season.behind(count="composition", sex="M", age="1.4")) == 1


def test_chena_counts_its_339_ages_and_its_eggs_add_up_by_length():
    result = analyse(*published("chena-1991"))
    assert {row["sampled"] for row in result["composition"] if row["age"]} == {339}  # Table 5
    laid = result["egg_production"]
    assert sum(row["eggs"] for row in laid["by_length"]) == pytest.approx(laid["estimate"])
    assert sum(row["measured"] for row in laid["by_length"]) == laid["females_measured"]
    for row in laid["by_length"]:  # on the line of Evenson (1992)
        assert row["min_mm"] - 0.01 <= (row["eggs"] / row["females"] + 7940) / 20 <= row["max_mm"]


@pytest.mark.parametrize(("age_at_marking", "examined"), [(None, 2), ("1.3", 3)])
def test_an_untraced_recapture_is_in_a_brood_only_if_no_release_is(age_at_marking, examined):
    season = Season()
    season.mark(2, age=age_at_marking, adipose_clip="N")
    season.inspect(age="1.3", adipose_clip="N")
    season.inspect(age="1.3", adipose_clip="N", upper_punch="Y")
    assert [brood["examined"] for brood in season.analyse()["cwt"]] == [examined]

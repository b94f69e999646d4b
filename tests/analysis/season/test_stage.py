"""What a season's estimate may say on each of its days."""

import datetime as dt
from functools import lru_cache

import numpy as np
import pytest
from scipy.stats import binom

from analysis.season import analyse
from analysis.simulation import simulate
from tests.analysis.season.seasons import Season, context, doubts, published

IN_ORDER = {"arrival_order": 0.8, "handling_delay": 6.4}
OVERLAPPING = {"arrival_order": 1, "travel_days": 12}


@lru_cache(maxsize=8)
def river(**options):
    return simulate(**options)


def part_way(share, protocol=None, **options):
    """Return the result once that share of the inspections is in, and the true escapement."""
    season = river(**options)
    dates = sorted(season.tables["spawning_ground"].date)
    tables = season.tables_on(dt.date.fromisoformat(dates[round(share * (len(dates) - 1))]))
    result = analyse(tables, season.protocol | {"replicates": 300} | (protocol or {}))
    return result, season.truth.escapement["large"]


def withheld(result):
    escapement = result["escapement"]
    verdicts = {escapement[key] for key in ("status", "inriver_status", "chance_of_goal")}
    return not escapement["reliable"] and verdicts == {None}


@pytest.mark.parametrize("slug", ["unuk-2006", "blossom-2005", "chena-1991"])
def test_a_published_season_is_reliable_and_its_range_is_its_interval(slug):
    tables, protocol = published(slug)
    escapement = analyse(tables, protocol | {"replicates": 200})["escapement"]
    assert (escapement["reliable"], escapement["range"]) == (True, escapement["ci"])


@pytest.mark.parametrize(
    ("protocol", "how_long"),
    [({}, "goes on until 28 July"), ({"marking_ends": None}, "is still under way")],
)
def test_while_marking_goes_on_there_is_only_a_lower_limit(protocol, how_long):
    result, truth = part_way(0.3, protocol, **OVERLAPPING)
    escapement = result["escapement"]
    assert withheld(result)
    assert doubts(result)[0] == "marking_under_way"
    assert context(result, "marking_under_way", size_class="large") == {"how_long": how_long}
    assert 0.3 * truth < escapement["range"][0] < escapement["estimate"] < truth
    assert escapement["range"][1] is None


def test_while_late_marks_are_missing_the_range_reaches_below_the_interval():
    result, truth = part_way(0.3, **IN_ORDER)
    low, high = result["escapement"]["range"]
    assert (withheld(result), result["stage"]["late_marks_missing"]) == (True, True)
    assert low < truth < result["escapement"]["ci"][0] < high


@pytest.mark.parametrize(("share", "options"), [(0.3, {}), (1, IN_ORDER), (1, OVERLAPPING)])
def test_a_verdict_comes_early_where_fish_mix_and_at_the_end_everywhere(share, options):
    result, truth = part_way(share, **options)
    low, high = result["escapement"]["range"]
    assert (result["escapement"]["status"] is not None, low < truth < high) == (True, True)


@pytest.mark.slow
def test_the_range_holds_the_run_on_days_when_the_plain_interval_does_not():
    # One day of each season, since the days of one season are not independent trials.
    seasons, shares = 90, (0.2, 0.4, 0.6)
    days = [part_way(shares[seed % 3], seed=seed, **IN_ORDER) for seed in range(seasons)]

    def holding(key):
        limits = [(result["escapement"][key], truth) for result, truth in days]
        return sum(low <= truth <= (high or np.inf) for (low, high), truth in limits)

    # The range aims to hold on 92% of days (docs/in-season.md). One that does so falls under this
    # bound, 74 of 90, on fewer than one block of seeds in a thousand.
    coverage, false_alarm_rate = 0.92, 0.001
    assert holding("range") >= binom.ppf(false_alarm_rate, seasons, coverage)
    # This early, the plain interval holds on about one day in ten.
    assert holding("ci") <= seasons / 3


@pytest.mark.parametrize("finished", [False, True])
def test_unuk_without_its_later_marking_rows_gets_no_verdict(finished):
    tables, protocol = published("unuk-2006")
    tables["captures"] = tables["captures"].query("date < '2006-07-08'")
    result = analyse(tables, protocol | {"replicates": 300, "finished": finished})
    escapement = result["escapement"]
    assert (round(escapement["estimate"]), withheld(result)) == (2888, True)
    assert doubts(result)[0] == "releases_missing"
    missing = context(result, "releases_missing", size_class="large")
    assert missing == {"unknown": 49, "recovered": "101 recovered tags"}
    assert (escapement["range"][0] < 5645, escapement["range"][1]) == (True, None)


def test_marks_that_stop_short_of_the_plan_are_late_rows_before_any_tag_shows_it():
    season = Season(marking_ends="2022-07-25")
    season.experiment(100, 100, 20)  # all marked on 1 July
    result = season.analyse()
    assert doubts(result)[0] == "marking_rows_late"
    assert context(result, "marking_rows_late", size_class="large")["last_mark"] == "1 July"
    season.protocol["marking_ends"] = "2022-07-01"
    assert season.analyse()["escapement"]["reliable"]


def test_marking_that_runs_past_its_planned_end_is_still_under_way():
    result, _ = part_way(0.3, {"marking_ends": "2022-06-20"}, **OVERLAPPING)
    assert result["stage"]["marking_under_way"]


@pytest.mark.parametrize("protocol", [{"finished": True}, {"ends": "2022-07-01"}])
def test_a_season_that_is_locked_or_past_its_last_day_is_over(protocol):
    result, _ = part_way(0.3, protocol, **IN_ORDER)
    assert result["escapement"]["reliable"]


def test_a_locked_season_seen_as_of_an_earlier_day_is_not_over():
    season = river(**OVERLAPPING)
    protocol = season.protocol | {"replicates": 300, "finished": True}
    assert withheld(analyse(season.tables, protocol, as_of=dt.date(2022, 7, 15)))


@pytest.mark.parametrize("form", ["captures", "spawning_ground"])
def test_one_row_with_a_wrong_date_does_not_end_the_season(form):
    season = river(**OVERLAPPING)
    tables = season.tables_on(dt.date(2022, 7, 15))
    tables[form] = tables[form].copy()
    tables[form].loc[tables[form].index[5], "date"] = "2022-12-07"
    result = analyse(tables, season.protocol | {"replicates": 300})
    assert (result["stage"]["day"], withheld(result)) == ("2022-07-15", True)


def test_days_lost_to_a_flood_do_not_pass_for_the_end_of_the_run():
    season = river(flood_days=6, **IN_ORDER)  # no survey from 14 to 19 August
    protocol = season.protocol | {"replicates": 300}
    assert withheld(analyse(season.tables, protocol, as_of=dt.date(2022, 8, 19)))


@pytest.mark.parametrize(("goal", "assured"), [(500, True), (3000, False)])
def test_a_lower_limit_may_clear_the_goal_before_there_is_a_verdict(goal, assured):
    result, _ = part_way(0.3, {"escapement_goal": [goal, 4000]}, **OVERLAPPING)
    assert (withheld(result), result["escapement"]["goal_assured"]) == (True, assured)


def test_the_delay_is_the_seasons_own_if_measured_and_else_the_protocols():
    season = Season()
    tags = season.experiment(100, 100, 0)
    assert season.analyse()["stage"]["delay_days"] == 6.4
    season.protocol["handling_delay_days"] = 2
    assert season.analyse()["stage"]["delay_days"] == 2
    for tag in tags[:10]:
        season.capture(tag_number=tag, fate="recapture", date="2022-07-10")
    assert season.analyse()["stage"]["delay_days"] == 9


@pytest.mark.parametrize(
    ("counts", "low"), [((40, 0, 0), 40), ((0, 25, 0), 25), ((1, 100, 0), 106)]
)
def test_before_any_recapture_the_range_starts_at_what_is_sure(counts, low):
    season = Season(handling_delay_days=0)
    season.experiment(*counts)
    # 106 is the first N with 1 - 100/N ≥ 0.05.
    assert season.analyse()["escapement"]["range"] == [low, None]


def test_recovery_periods_let_one_site_be_tested_and_fitted():
    strata = {"marking": ["2022-06-11", "2022-07-05"], "recovery": ["2022-08-01", "2022-08-20"]}
    season = Season(strata=strata, finished=True)
    early, late = season.mark(500, date="2022-06-11"), season.mark(500, date="2022-07-05")
    season.recover(early[:80] + late[:10])
    season.recover(early[80:100] + late[10:50], date="2022-08-20")
    season.inspect(400)
    season.inspect(500, date="2022-08-25")
    large = season.large()
    assert large["strata"]["recovery"] == ["1 Aug to 19 Aug", "from 20 Aug"]
    assert large["tests"]["equal_proportions"]["df"] == 1
    # By hand: 500 × (1 + 11/3) + 500 × (1 + 32/3).
    assert (large["method"], large["estimate"]) == ("darroch", pytest.approx(8166.67, abs=0.01))


@pytest.mark.parametrize(("recaptured", "unseen"), [(5, 3.21), (50, 1.4)])
def test_a_test_that_passes_says_how_large_a_failure_it_could_have_missed(recaptured, unseen):
    season = Season()
    for length in 700, 900:
        season.experiment(200, 200, recaptured, length_mm=length)
    length = season.large()["assumptions"][0]
    # Katz: exp(1.96 √(2/(r + ½) − 2/200.5)) is 3.21 and 1.40.
    assert (length["standing"], length["unseen"]) == ("passed", pytest.approx(unseen, abs=0.11))

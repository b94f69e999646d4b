"""A season that has reached `ends` counts as a past year, whether or not it is locked."""

import pytest

from analysis.exhibits.assessment import Assessment
from analysis.models import Estimate
from analysis.years.catch_rates import past_catch_rates
from analysis.years.outlook.queries import season_outlooks
from analysis.years.planning.forecast import forecasts
from analysis.years.records import Years
from analysis.years.timing import past_timing
from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import change_protocol, start_season
from tests.analysis.dashboard.page_text import words
from tests.analysis.dashboard.stages import settle
from tests.analysis.years.test_outlook import send
from tests.cast import CHILKAT

PROJECT = "/projects/chilkat-river-chinook/"
# The last fish is inspected on 15 August.
STAGES = {
    "under way": {"ends": "2022-08-16"},
    "on its last day": {"ends": "2022-08-15"},
    "past its last day": {"ends": "2022-08-14"},
    "locked": {"ends": "2022-08-16", "finished": True},
}
ESTIMATE = 81  # Chapman's, from M = 40, C = 19 and R = 9: 41 × 20 / 10 − 1


@pytest.fixture(params=STAGES)
def stage(request, season):
    """Give the season a reliable estimate, at each stage in turn."""
    fish = {"length_mm": 800, "age": "1.3"}
    marked = fish | {"date": "2022-06-20", "site": "Gillnet", "gear": "drift gillnet"}
    inspected = fish | {"date": "2022-08-14", "site": "Kelsall River"}
    marks = [{"tag_number": str(tag), "upper_punch": "Y"} for tag in range(1, 10)]
    rows = [("captures", marked | {"tag_number": str(tag)}) for tag in range(1, 41)]
    rows += [("spawning_ground", inspected | row) for row in marks + [{"upper_punch": "N"}] * 10]
    rows[-1][1]["date"] = "2022-08-15"
    send(season, rows)
    settings = {"peak_count": 27, "escapement_goal": [500, 900], "replicates": 200}
    change_protocol(season=season, author="leader", **settings | STAGES[request.param])
    settle(season)
    assert Estimate.of(season).result["escapement"]["reliable"]
    return request.param


def test_the_year_and_its_estimate_agree_on_whether_it_is_over(season, stage):
    (year,) = Years(season.project).all
    assert year.under_way == (not Estimate.of(season).season_is_over) == (stage == "under way")
    assert year.preliminary == (stage != "locked")


def test_the_years_page_counts_a_year_once_it_is_over(stage, as_user, load):
    load("year,inriver,se,peak_count\n2020,400,40,100\n2021,500,50,100")
    page = as_user("crew").get(PROJECT)
    over, factor = stage != "under way", page.context["factor"]
    assert factor.mean == pytest.approx((4 + 5 + ESTIMATE / 27) / 3 if over else 4.5)
    assert ("In 2022 the escapement was 81, below the goal" in words(page)) == over
    assert ("Field records, preliminary" in words(page)) == (stage != "locked")


def test_only_a_lock_puts_a_season_before_its_summary(season, stage, load):
    load("year,inriver\n2022,999")
    (year,) = Years(season.project).all
    assert year.inriver == pytest.approx(ESTIMATE if stage == "locked" else 999)


def test_planning_uses_a_year_once_it_is_over(season, stage, as_user, load):
    # Each brood's age 1.3 is twice its age 1.2, and 2022 has no fish of age 1.2.
    rows = "2017,100,", "2018,200,200", "2019,400,400", "2020,300,800", "2021,40.5,600"
    load("\n".join(["year,1.2,1.3", *rows]))
    page, over = as_user("leader").get(f"{PROJECT}planning/"), stage != "under way"
    assert page.context["year"] == 2023
    assert [year.year for year in page.context["recent"]] == ([2022] if over else [])
    assert page.context["form"].inputs().get("marked_fraction") == (0.474 if over else None)  # 9/19
    fit = forecasts(Years(season.project), 2023)[0].fit
    assert (fit and fit.broods) == (5 if over else None)


def test_every_river_calls_only_a_locked_seasons_report_final(season, stage, as_user):
    page = as_user("crew").get("/region/")
    (river,) = page.context["rivers"]
    assert (river.assessment.over, river.status) == (stage != "under way", "below")
    assert ("ago Final" if stage == "locked" else "ago Preliminary") in words(page)


def test_catch_rates_use_a_year_once_it_is_over(season, stage):
    past = past_catch_rates(Years(season.project), before=2023, sites=["Kelsall River"])
    expected = [] if stage == "under way" else [(2022, 19 / 2, ESTIMATE)]
    assert [(year.year, year.fish_per_day, year.estimate) for year in past] == expected


def test_the_next_seasons_outlook_and_timing_use_a_year_once_it_is_over(stage, as_user, load):
    load("year,inriver,marked\n2018,118,38\n2019,150,45\n2020,90,30\n2021,121,41")
    dates = {"slug": "chilkat-2023", "year": 2023, "starts": "2023-06-01", "ends": "2023-09-15"}
    following, over = start_season(protocol=read_protocol(CHILKAT | dates)), stage != "under way"
    settle(following)
    outlooks = season_outlooks([Assessment.of(Estimate.of(following))])[following.pk]
    assert (2022 in [year.year for year in outlooks.past]) == over
    assert len(past_timing(following).years) == over
    (river,) = as_user("crew").get("/region/").context["rivers"]
    assert bool(river.outlook.figure) == over  # an outlook needs five past years

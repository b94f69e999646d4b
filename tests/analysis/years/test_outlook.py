import datetime as dt
import uuid

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.png import png
from analysis.models import Estimate
from analysis.stats import run_outlook
from analysis.years.outlook.queries import season_outlooks
from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import change_protocol, start_season
from fieldforms.sync import Sender, Submission, record
from tests.analysis.dashboard.page_text import words
from tests.analysis.dashboard.stages import settle
from tests.analysis.stats.test_run_outlook import CATCHES, RUNS
from tests.cast import CHILKAT, enter

NET = {"site": "Set net", "gear": "set gillnet"}
# Five weeks from 10 June: 70 fish, of which the last week holds 2.
WHOLE_SEASON = [1] * 7 + [3] * 7 + [4] * 7 + [2] * 6 + [0] + [1, 0, 0, 0, 0, 0, 1]


def fish_from_10_june(season, catches, *, effort=True):
    """Enter daily catches from 10 June. A catch of None is a day that was not fished."""
    rows = []
    for i, catch in enumerate(catches):
        date = str(dt.date(season.year, 6, 10) + dt.timedelta(i))
        if effort and catch is not None:
            rows.append(("set_net_shifts", {"date": date, "site": "Set net", "net_hours": 6}))
        for n in range(catch or 0):
            fish = {"date": date, "length_mm": 800, "tag_number": str(100 * i + n + 1)}
            rows.append(("captures", NET | fish))
    send(season, rows)
    settle(season)


def recapture_nine(season):
    """Enter 9 recaptures among 19 fish inspected, so that Chapman's estimate is 2(M + 1) − 1."""
    fish = {"date": f"{season.year}-08-15", "site": "Kelsall River", "length_mm": 800}
    rows = [{"tag_number": str(tag), "upper_punch": "Y"} for tag in range(1, 10)]
    send(season, [("spawning_ground", fish | row) for row in rows + [{"upper_punch": "N"}] * 10])


def send(season, rows):
    submissions = [Submission(table=t, id=uuid.uuid4(), fields=fields) for t, fields in rows]
    record(season=season, submissions=submissions, sender=Sender(leads=True))


def outlooks(season):
    return season_outlooks([Assessment.of(Estimate.of(season))])[season.pk]


def overview(client, season, **query):
    client.get(season.get_absolute_url(), query)
    settle(season)
    return client.get(season.get_absolute_url(), query)


@pytest.fixture
def timed(season):
    """Add six past years whose marks centre on 24 June, with an SD of 7 days."""
    for year, run, catch in zip(range(2016, 2022), RUNS[-6:], CATCHES[-6:], strict=True):
        timing = {"mean_marking_date": dt.date(year, 6, 24), "marking_sd_days": 7}
        season.project.past_years.create(year=year, inriver=run, marked=catch, **timing)
    return season


def test_only_earlier_usable_years_count_and_five_are_needed(timed, as_user):
    timed.project.past_years.filter(year=2016).update(set_aside=True)
    timed.project.past_years.filter(year=2017).update(marked=None)
    for year in 2022, 2023:
        timed.project.past_years.create(year=year, inriver=9000, marked=500)
    page = words(overview(as_user("crew"), timed))
    assert "No outlook: it needs 5 earlier years" in page
    assert "this project has 4." in page


def test_without_past_timing_a_catch_counts_only_once_it_is_whole(season, load, as_user):
    load("chilkat.csv")
    fish_from_10_june(season, WHOLE_SEASON)
    whole = run_outlook(past_runs=RUNS, past_catches=CATCHES, catch=70)
    page = words(overview(as_user("crew"), season))
    assert f"An inriver run of about {whole.value:,.0f} large fish" in page
    assert "2021 1,597 1,097 to 2,325 2,038 -22% Yes" in page

    none = run_outlook(past_runs=RUNS, past_catches=0 * CATCHES, catch=0)
    response = overview(as_user("crew"), season, as_of="2022-06-23")
    assert f"run of about {none.value:,.0f} large fish" in words(response)
    assert "The 28 marked so far are left out" in words(response)
    assert response.context["days"].table.rows[-1].cells[0].text == "23 Jun"


def test_marks_that_stop_at_their_peak_are_not_a_whole_catch(season, load):
    load("chilkat.csv")
    enter(season, length_mm=800)  # the surveys have begun, and the marking crew's rows are late
    fish_from_10_june(season, WHOLE_SEASON[:21])
    assert outlooks(season).latest.basis == "no timing"


def test_a_flood_is_made_up_for_in_a_whole_catch(season, load):
    load("chilkat.csv")
    fish_from_10_june(season, [2] * 10 + [None] * 5 + [2] * 10 + [0] * 8)
    assert outlooks(season).latest.catch == 50


def test_a_catch_is_set_against_the_share_due_on_the_days_fished(timed, as_user):
    fish_from_10_june(timed, [2] * 7 + [None] * 4 + [2] * 4)
    # 10 to 16 June and 21 to 24 June: Φ(−7.5/7) − Φ(−14.5/7) + Φ(0.5/7) − Φ(−3.5/7)
    assert outlooks(timed).latest.share == pytest.approx(0.3428, abs=1e-3)
    page = words(overview(as_user("crew"), timed))
    assert "By 24 Jun, 22 were marked, on days that held 34% of past years' marks." in page
    assert "It allows for 4 days not fished" in page


def test_rows_that_have_not_arrived_are_not_a_catch_of_zero(timed):
    fish_from_10_june(timed, [2] * 12)
    before = outlooks(timed).latest.run.value
    enter(timed, "set_net_shifts", date="2022-06-22", site="Set net", net_hours=6, large_chinook=3)
    enter(timed, length_mm=800)
    settle(timed)
    assert outlooks(timed).latest.run.value == pytest.approx(before)
    enter(timed, "set_net_shifts", date="2022-06-23", site="Set net", net_hours=6, large_chinook=0)
    settle(timed)
    assert outlooks(timed).latest.run.value < before


def test_locked_seasons_give_their_catch_up_to_the_same_date(season):
    early, late = [9, 12, 10, 14, 11], [5, 3, 8, 2, 6]
    for year, first, second in zip(range(2017, 2022), early, late, strict=True):
        dates = {"starts": f"{year}-06-01", "ends": f"{year}-09-15", "replicates": 200}
        past = start_season(
            protocol=read_protocol(CHILKAT | dates | {"slug": f"c{year}", "year": year})
        )
        recapture_nine(past)
        fish_from_10_june(past, [first, second], effort=False)
        change_protocol(season=past, author="leader", finished=True)
        settle(past)
    fish_from_10_june(season, [13], effort=False)
    runs = [2 * (first + second + 1) - 1 for first, second in zip(early, late, strict=True)]
    expected = run_outlook(past_runs=runs, past_catches=early, catch=13)
    assert outlooks(season).latest.run.interval() == pytest.approx(expected.interval())


def test_a_saved_plan_takes_the_place_of_past_runs(timed, as_user):
    timed.project.plans.create(inputs={"year": 2022, "run_0": 1156, "run_1": 350})
    page = words(overview(as_user("crew"), timed))
    assert "run of about 1,506 large fish" in page
    assert "from the saved plan alone" in page


def test_the_chart_takes_off_the_harvest_and_the_outlook_is_no_verdict(timed, as_user):
    change_protocol(season=timed, author="leader", escapement_goal=[100, 200])
    enter(timed, "harvest", date="2022-06-11", size_class="large", fish=300)
    fish_from_10_june(timed, [2] * 12)
    response = overview(as_user("crew"), timed)
    (line,) = [each for each in response.context["days"].drawn if each.label == "Outlook"]
    assert (len(line.x), line.y[-1]) == (12, outlooks(timed).latest.run.value - 300)
    assert "The harvest of 300 so far would leave" in words(response)
    assert "Above" not in words(response) + words(as_user("crew").get("/region/"))
    assert png(response.context["days"]).read(4) == b"\x89PNG"


def test_a_reliable_estimate_leaves_the_outlook_to_the_chart(timed, as_user):
    recapture_nine(timed)
    fish_from_10_june(timed, [9, 5])
    change_protocol(season=timed, author="leader", finished=True)
    response = overview(as_user("crew"), timed)
    assert "run of about" not in words(response)
    assert "Outlook" not in words(as_user("crew").get("/region/"))
    assert [bool(row.cells[1].text) for row in response.context["days"].table.rows] == [1, 1, 0]


def test_the_region_shows_outlooks_in_a_fixed_number_of_queries(timed, load, as_user):
    def region():
        settle(timed)
        with CaptureQueriesContext(connection) as queries:
            page = words(regional.get("/region/"))
        return page.count("Outlook: an inriver run"), page.count("it missed by"), len(queries)

    regional = as_user("regional")
    *shown, queries = region()
    assert shown == [1, 1]
    for name in "taku", "stikine":
        other = start_season(protocol=read_protocol(CHILKAT | {"slug": name, "project": name}))
        load("chilkat.csv", project=other.project)
    assert region() == (3, 3, queries)

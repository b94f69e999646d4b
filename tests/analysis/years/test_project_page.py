import pytest

from analysis.recompute import refresh
from analysis.years.exhibits.escapement import expansion_table
from analysis.years.records import Years
from fieldforms.services.seasons import change_protocol
from tests.analysis.dashboard.page_text import words
from tests.cast import enter

PROJECT = "/projects/chilkat-river-chinook/"


def test_the_unuk_series_gives_the_published_appendix(as_user, load):
    load("unuk.csv")
    page = words(as_user("crew").get(PROJECT))
    assert "over 10 years is 5.27 (SD = 1.09; CV = 20.7%). That does not meet" in page
    assert "1977 974 5,135" in page
    assert "1994 711 3,749" in page  # the report prefers it to that year's 4,623


def test_the_brood_table_follows_a_brood_down_the_diagonal(as_user, load):
    load("unuk.csv")
    load("unuk-by-age.csv")
    page = words(as_user("crew").get(PROJECT))
    # Appendix A4: age 1.1 in 1999, 1.2 in 2000, and so on.
    assert "1996 6,153 211 2,491 6,923 3,188 46 12,859 Complete" in page
    assert "2002 6,988 368 3,255 – – – 3,623 Incomplete" in page


def test_years_are_held_against_the_latest_goal(as_user, load):
    load("chilkat.csv")
    page = words(as_user("crew").get(PROJECT))
    assert "In 2021 the escapement was 2,038, within the goal of 1,750 to 3,500." in page
    assert "it fell short in 2012, 2013, 2014, 2016, 2017 and 2018." in page


def test_a_season_under_way_neither_outranks_a_summary_nor_calibrates(demo, as_user, load):
    blossom = demo("blossom-2005")
    load("year,inriver,se,peak_count\n2003,400,40,100\n2004,600,60,100", blossom.project)
    refresh(blossom.pk)
    url, leader = blossom.project.get_absolute_url(), as_user("leader")
    assert "over 2 years is 5.00" in words(leader.get(url))
    assert "2.08 0.2" in words(leader.get(url)).partition("No: not locked")[0]

    load("year,inriver,se\n2005,999,1", blossom.project)
    assert "2005 is shown from its summary" in words(leader.get(url))
    change_protocol(season=blossom, author="leader", finished=True)
    assert "In 2005 the escapement was 926." in words(leader.get(url))
    assert "over 3 years is 4.03" in words(leader.get(url))  # (4 + 6 + 926/445) / 3


def test_a_year_left_out_of_the_mean_factor_gives_its_own_reason(season, load):
    load("year,inriver,se,peak_count,recaptured\n2019,400,40,100,7\n2020,500,,100,30")
    for tag in range(1, 21):
        enter(season, "captures", length_mm=800, tag_number=str(tag))
    for tag in range(1, 10):  # enough, but no unmarked fish was entered
        enter(season, length_mm=800, tag_number=str(tag))
    change_protocol(season=season, author="leader", finished=True, peak_count=10, replicates=200)
    refresh(season.pk)
    reasons = [row.cells[-1].text for row in expansion_table(Years(season.project)).rows]
    assert reasons == ["No: few recaptures", "No: no SE", "No: unreliable"]


@pytest.mark.parametrize("listed_in_protocol", [False, True])
def test_a_broods_wire_tags_add_up_once_over_its_return_years(
    season, as_user, load, listed_in_protocol
):
    load("year,brood_year,examined,clipped,checked,tagged\n2021,2017,96,9,9,8")
    if listed_in_protocol:
        counts = {"examined": 96, "clipped": 9, "checked": 9, "tagged": 8}
        history = [{"brood_year": 2017, "event": 1, **counts}]
        change_protocol(season=season, author="leader", cwt_history=history)
    enter(season, "captures", length_mm=800, age="1.3", adipose_clip="Y", wand_head="Y")
    for _ in range(3):
        enter(season, "captures", length_mm=800, age="1.3", adipose_clip="N")
    refresh(season.pk)
    assert "2017 100 10 10 9 0.0900" in words(as_user("crew").get(PROJECT))


def test_the_region_page_shows_each_river_that_a_person_may_see(demo, as_user, load, people):
    blossom = demo("blossom-2005")
    change_protocol(season=blossom, author="leader", escapement_goal=[1500, 2000])
    enter(blossom, "survey_days", date="2005-08-20", site="km 10+")  # its other rows may be old
    refresh(blossom.pk)
    taku = people.outsider.projects().get()
    load("year,inriver,goal_low,goal_high\n2020,50,40,60\n2021,30,,", taku)
    page = words(as_user("regional").get("/region/"))
    flags = blossom.flags.open().count()
    assert "Blossom River Chinook 2005 926 large fish" in page
    assert f"Below 1,500 to 2,000 {flags} 0 minutes ago Preliminary" in page
    assert "Taku River Chinook 2021 30 fish SE –, from a summary Below 40 to 60" in page
    assert "Chilkat River Chinook 2022 Not computed yet" in page
    assert "Taku" not in words(as_user("crew").get("/region/"))
    assert "Blossom" not in words(as_user("outsider").get("/region/"))

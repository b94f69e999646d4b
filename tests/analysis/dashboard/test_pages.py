import re

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analysis.models import Estimate
from analysis.recompute import refresh
from fieldforms.services.seasons import change_protocol
from tests.analysis.dashboard.page_text import links, words
from tests.analysis.dashboard.stages import STAGES, season_at, settle
from tests.cast import enter

PAGES = ("", "fieldwork/", "assumptions/", "composition/", "decide/", "report/", "catch-rate/")
DEEPER = ("fish/?count=inspected", "fish/?count=composition", "tag/?number=1", "freshness/")
OF_THE_PROJECT = ("", "years/", "planning/")


def every_page(season):
    return [
        *(season.get_absolute_url() + page for page in (*PAGES, *DEEPER, "?as_of=2022-08-16")),
        *(season.project.get_absolute_url() + page for page in OF_THE_PROJECT),
        "/region/",
    ]


def add_fish(season, marked, *, first=1):
    for tag in map(str, range(first, first + marked)):
        fish = {"length_mm": 700 + int(tag), "sex": "MF"[int(tag) % 2], "age": "1.3"}
        enter(season, "captures", tag_number=tag, **fish)
        enter(season, tag_number=tag, upper_punch="Y", **fish)
        enter(season, **fish)
    settle(season)


@pytest.mark.parametrize("stage", STAGES)
def test_every_page_reads_cleanly_at_every_stage_and_draws_no_random_number(
    as_user, monkeypatch, stage
):
    season, crew = season_at(stage), as_user("crew")
    monkeypatch.delattr(np.random, "default_rng")  # every bootstrap starts here
    for url in every_page(season):
        assert not re.search(r"\bnan\b|\bNone\b(?! of)|\binf\b|[{}]", words(crew.get(url))), url


def test_every_page_opens_before_the_first_run(season, as_user):
    for url in every_page(season):
        assert as_user("crew").get(url).status_code == 200
    assert "Working it out" in words(as_user("crew").get(season.get_absolute_url()))


@pytest.mark.slow
def test_queries_do_not_grow_with_fish(season, as_user):
    def queries(url):
        leader.get(url)  # a question is stored when first asked
        settle(season)
        with CaptureQueriesContext(connection) as made:
            assert leader.get(url).status_code == 200
        return len(made)

    leader = as_user("leader")
    add_fish(season, 9)
    few = {url: queries(url) for url in every_page(season)}
    add_fish(season, 30, first=10)
    assert {url: queries(url) for url in every_page(season)} == few


def test_unuk_leads_with_the_answer_and_shows_the_published_figures(demo, as_user):
    unuk = demo("unuk-2006")
    refresh(unuk.pk)
    page = words(as_user("leader").get(unuk.get_absolute_url()))
    assert re.search(r"5,645 large fish \(95%: 4,[78]\d\d to 6,[678]\d\d\) Within the goal", page)
    assert "853 large fish were marked, and 102 of the 680 inspected carried a mark." in page
    assert "Total 1,004 944 120 7,723" in page
    assert "Cripple Creek 236 36 15.3%" in page
    assert "Age 1.2 404 42.2%" in page
    assert "The single fish are reconstructed" in page


@pytest.mark.slow
def test_every_count_leads_to_that_many_fish(as_user):
    season, leader = season_at("finished"), as_user("leader")
    by_kind = {}
    for page in PAGES[:4]:
        for url, count in links(leader.get(season.get_absolute_url() + page)).items():
            if "/fish/?" in url:  # one link for each count, and each way of narrowing it
                by_kind[re.sub(r"(&\w+)=[^&]*", r"\1", url)] = url, count
    assert len(by_kind) > 25
    for url, _ in by_kind.values():
        if "composition" in url:
            leader.get(url)
    settle(season)
    for url, count in by_kind.values():
        assert leader.get(url).context["page"].paginator.count == int(count.replace(",", "")), url


@pytest.mark.parametrize("query", ["count=ghosts", "size_class=huge", "min_mm=long", "as_of=soon"])
def test_a_count_that_does_not_exist_is_refused_in_words(season, as_user, query):
    page = as_user("crew").get(f"/seasons/{season.slug}/fish/?{query}")
    assert page.status_code == 400
    assert "No such count" in page.text


def test_a_failed_run_shows_the_last_good_estimate(blossom, as_user):
    enter(blossom, date="2005-08-20", site="km 10+", length_mm=800)
    Estimate.objects.filter(season=blossom).update(failure="MemoryError: no room")
    page = words(as_user("leader").get(blossom.get_absolute_url()))
    assert "Stale" in page
    assert "This is the last good estimate" in page
    assert "MemoryError: no room" in page
    assert "926 large fish" in page


def test_the_verdict_says_when_the_interval_leaves_it_open(blossom, as_user):
    for goal, verdict in (
        ([100, 200], "Above the goal of 100 to 200. 100% of bootstrap replicates reach 100."),
        ([900, 1800], "Within the goal of 900 to 1,800, but the interval spans its lower bound."),
        ([100, 900], "Above the goal of 100 to 900, but the interval spans its upper bound."),
        ([900, 950], "Within the goal of 900 to 950, but the interval spans both its bounds."),
        ([3000, 4000], "Below the goal of 3,000 to 4,000. 0% of"),
    ):
        change_protocol(season=blossom, author="leader", escapement_goal=goal)
        refresh(blossom.pk)
        assert verdict in words(as_user("crew").get(blossom.get_absolute_url()))


def test_the_fish_still_to_inspect_follow_robson_and_regier(blossom, as_user):
    change_protocol(season=blossom, author="leader", objectives={"relative_precision": 0.1})
    refresh(blossom.pk)
    # For 10% at 90% confidence D is 272, so N 926 and M 170 need 525 inspected, and 270 are.
    page = words(as_user("crew").get(blossom.get_absolute_url()))
    assert re.search(r"short of the objective of 10%\. Inspect about 25[4-6] more large fish", page)


def test_no_recapture_gives_a_lower_bound_and_no_estimate(season, as_user):
    enter(season, "captures", tag_number="1", length_mm=800)
    for _ in range(20):
        enter(season, length_mm=800)
    settle(season)
    page = words(as_user("crew").get(season.get_absolute_url()))
    assert "No estimate yet: no recaptures" in page
    assert page.partition("Day by day")[0].count("No estimate yet") == 1
    assert "With 95% confidence there are at least 2" in page  # 1 − 20/N reaches 5% at N = 21.05
    assert "Not yet surveyed: Tahini River." in page


def test_marks_are_set_against_the_plan_at_past_years_timing(season, as_user):
    season.project.past_years.create(year=2021, mean_marking_date="2021-06-20", marking_sd_days=5)
    change_protocol(season=season, author="leader", objectives={"marks": 100})
    enter(season, "captures", date="2022-06-24", tag_number="1", length_mm=800)
    enter(season, "captures", date="2022-06-24", tag_number="2", length_mm=500)
    settle(season)
    page = words(as_user("crew").get(season.get_absolute_url()))
    assert page.count("No estimate yet") == 1
    assert "1% of the 100 planned" in page
    assert "82% of the season's marks out, which is 82 of this plan" in page  # Φ(4.5/5)


def test_marks_that_lag_the_estimate_say_so(season, as_user):
    settle(season)
    enter(season, "captures", tag_number="1", length_mm=800)
    refresh(season.pk)
    path, lagging = f"{season.get_absolute_url()}fieldwork/", "still being drawn in"
    assert lagging in as_user("crew").get(path).text
    settle(season)
    assert lagging not in as_user("crew").get(path).text


def test_chena_shows_the_recommendation_beside_the_leaders_choice(demo, as_user):
    chena = demo("chena-1991")
    refresh(chena.pk)
    page = words(as_user("regional").get(f"{chena.get_absolute_url()}assumptions/"))
    assert "Recommended: Darroch . Chosen: Chapman . Overruled" in page
    assert "No consistency test passes. Doubtful" in page
    assert "No tag 3 78 3.8%" in page
    assert "Potential egg production is 8," in words(
        as_user("regional").get(f"{chena.get_absolute_url()}composition/")
    )


def test_a_tag_tells_its_fishs_whole_story(season, as_user):
    scales = {"scale_card": 3, "scale_column": 4}
    enter(season, "captures", tag_number="0071", length_mm=800, fate="marked", **scales)
    enter(season, "captures", date="2022-06-22", tag_number="71", fate="recapture")
    enter(season, tag_number="71", length_mm=805, adipose_clip="Y", cinch_strap="5001")
    enter(season, date="2022-08-17", tag_number="71", length_mm=805)
    enter(season, "scale_ages", gear="drift gillnet", age="1.3", **scales)
    enter(season, "scale_ages", gear="fish wheel", age="2.4", **scales)
    enter(season, "head_results", head_number="5001", result="tag code", tag_code="04-12-34")
    url = f"/seasons/{season.slug}/tag/"
    for number in "71", "5001":
        page = words(as_user("crew").get(url, {"number": number}))
        assert "Counted as marked (M)." in page
        assert "2 days after it was first caught. Not counted: caught again in event 1." in page
        assert "56 days after it was first caught. Counted as inspected (C) and recap" in page
        assert "Not counted: carrying a tag that was already recovered." in page
        assert ("Age 1.3" in page, "04-12-34" in page, "2.4" in page) == (True, True, False)
    assert "These tags contain it: 0071 71" in words(as_user("crew").get(url, {"number": "7?"}))


def test_a_catch_with_no_gear_names_none_and_leads_to_its_fish(season, as_user):
    enter(season, "captures", tag_number="1", length_mm=800, gear="NE")
    enter(season, "captures", tag_number="2", length_mm=800)
    settle(season)
    crew = as_user("crew")
    charts = crew.get(f"{season.get_absolute_url()}fieldwork/").context["daily"]
    assert [chart.caption for chart in charts] == ["Daily catch, drift gillnet", "Daily catch"]
    catch = charts[1].table.rows[0].cells[1]
    assert crew.get(catch.url).context["page"].paginator.count == 1

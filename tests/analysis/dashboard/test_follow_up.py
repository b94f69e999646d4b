"""The day-by-day series and the answers to questions, which come second to the headline."""

import datetime as dt

import pytest

from analysis.models import Estimate, Question, Timeline
from analysis.recompute import follow_up as job
from analysis.recompute import on_request, refresh, timeline
from fieldforms.models import Inspection
from tests.analysis.dashboard.page_text import words
from tests.analysis.dashboard.stages import settle
from tests.cast import edit, enter


@pytest.fixture
def blossom(blossom):
    settle(blossom)
    return blossom


@pytest.fixture
def analysed(monkeypatch):
    """Return a list that collects the dates that the timeline analyses."""
    dates, analyse = [], timeline.analyse

    def noting(tables, protocol, *, as_of):
        dates.append(str(as_of))
        return analyse(tables, protocol, as_of=as_of)

    monkeypatch.setattr(timeline, "analyse", noting)
    return dates


def late_fish(season, date="2005-09-30"):
    return enter(season, date=date, site="km 10+", length_mm=800)


def test_each_day_is_chapmans_estimate_from_the_rows_so_far_and_ends_at_the_headline(blossom):
    drawn, headline = Timeline.of(blossom), Estimate.of(blossom).result["escapement"]
    surveyed = sorted({str(row.date) for row in Inspection.of(blossom)})
    assert [day["date"] for day in drawn.days] == surveyed
    for day in (day for day in drawn.days if day["recaptured"]):
        m, c, r = day["marked"], day["inspected"], day["recaptured"]
        assert day["estimate"] == pytest.approx((m + 1) * (c + 1) / (r + 1) - 1)
    assert (drawn.days[-1]["estimate"], drawn.days[-1]["ci"]) == (
        headline["estimate"],
        headline["ci"],
    )
    assert sum(drawn.marks.values()) == 170


def test_a_change_is_analysed_only_from_its_own_day_on(blossom, analysed):
    dates = [day["date"] for day in Timeline.of(blossom).days]
    late_fish(blossom)
    settle(blossom)
    assert analysed == []  # the new day is the headline
    assert Timeline.of(blossom).days[-1]["inspected"] == 271
    edit(Inspection.of(blossom).filter(date=dates[-2]).first(), voided=True)
    settle(blossom)
    assert analysed == dates[-2:]


def test_it_gives_way_to_a_new_row_and_resumes_where_it_stopped(blossom, analysed, monkeypatch):
    Timeline.objects.filter(season=blossom).delete()
    noting = timeline.analyse

    def interrupted(*arguments, **options):
        if len(analysed) == 2:
            late_fish(blossom)
        return noting(*arguments, **options)

    monkeypatch.setattr(timeline, "analyse", interrupted)
    job.follow_up(blossom.pk)
    assert len(analysed) == 3
    assert blossom.pk in job.seasons_due_follow_up()
    settle(blossom)
    dates = [day["date"] for day in Timeline.of(blossom).days]
    assert analysed == dates[:-2]  # each once, but for the two that have been the headline
    assert blossom.pk not in job.seasons_due_follow_up()


def test_it_does_not_start_while_a_headline_is_due(season):
    enter(season, length_mm=800)
    job.follow_up(season.pk)
    assert not Timeline.objects.exists()


def test_it_gets_on_while_another_seasons_headline_stays_due(blossom, season, analysed):
    days = Timeline.of(blossom).days
    Timeline.objects.filter(season=blossom).update(days=days[3:], revision=-1)
    enter(season)
    assert [job.follow_up(blossom.pk) for _ in range(3)] == [True, True, False]
    assert Timeline.of(blossom).days == days
    assert len(analysed) == 3


def test_a_failure_is_shown_and_not_tried_for_ever(blossom, as_user, monkeypatch):
    monkeypatch.setattr(timeline, "analyse", lambda *_, **__: 1 / 0)
    monkeypatch.setattr(on_request, "analyse", lambda *_, **__: 1 / 0)
    late_fish(blossom, "2005-08-19")
    url = blossom.get_absolute_url()
    as_user("crew").get(url, {"as_of": "2005-08-20"})
    settle(blossom)
    assert blossom.pk not in job.seasons_due_follow_up()
    assert "It could not be drawn. ZeroDivisionError" in words(as_user("crew").get(url))
    assert "The last run failed." in words(as_user("crew").get(url, {"as_of": "2005-08-20"}))


def test_a_page_as_of_a_date_waits_for_the_job_and_then_shows_that_day(blossom, as_user):
    crew, day = as_user("crew"), Timeline.of(blossom).days[6]
    url = f"{blossom.get_absolute_url()}?as_of={day['date']}"
    assert "Working it out" in words(crew.get(url))
    assert blossom.pk in job.seasons_due_follow_up()  # so a lost signal loses nothing
    settle(blossom)
    page = words(crew.get(url))
    assert "Rows dated later are left out." in page
    assert f"{day['recaptured']} of the {day['inspected']} inspected carried a mark" in page
    assert day["inspected"] < 270
    assert f"(95%: {day['ci'][0]:,.0f} to {day['ci'][1]:,.0f})" in page


def test_an_answer_is_kept_up_to_date_only_while_a_page_polls_for_it(blossom, as_user):
    crew = as_user("crew")
    poll = crew.get(blossom.get_absolute_url(), {"as_of": "2005-08-20"}).context["live"].url
    settle(blossom)
    shown = crew.get(poll).json()["shown"]
    late_fish(blossom, "2005-08-19")
    refresh(blossom.pk)
    assert not on_request.unanswered().exists()
    assert crew.get(poll).json()["stale"]
    settle(blossom)
    assert not crew.get(poll).json()["stale"]
    assert crew.get(poll).json()["shown"] != shown


def test_only_the_latest_questions_are_kept(season):
    for day in range(on_request.MAX_QUESTIONS + 5):
        latest = on_request.ask(season, as_of=dt.date(2022, 6, 1) + dt.timedelta(day))
    assert Question.objects.count() == on_request.MAX_QUESTIONS
    assert Question.objects.filter(pk=latest.pk).exists()


def test_a_date_that_is_not_one_shows_the_latest_and_says_so(season, as_user):
    settle(season)
    page = words(as_user("crew").get(season.get_absolute_url(), {"as_of": "2022-02-30"}))
    assert "That is not a date." in page
    assert "No fish entered yet" in page

"""Figures that must not be offered as more than they are."""

import pytest

from analysis.models import PastYear
from fieldforms.services.seasons import change_protocol
from tests.analysis.dashboard.page_text import words
from tests.analysis.dashboard.stages import settle
from tests.cast import enter


@pytest.fixture
def page_after(season, as_user):
    def show(*, recaptured, unmarked, page="", **settings):
        for tag in range(1, 31):
            enter(season, "captures", tag_number=tag, length_mm=800)
        for tag in range(1, recaptured + 1):
            enter(season, tag_number=tag, upper_punch="Y", length_mm=800)
        for _ in range(unmarked):
            enter(season, length_mm=800)
        change_protocol(season=season, author="leader", escapement_goal=[50, 100], **settings)
        settle(season)
        return words(as_user("leader").get(season.get_absolute_url() + page))

    return show


def test_recoveries_with_no_unmarked_fish_get_no_verdict(page_after):
    page = page_after(recaptured=12, unmarked=0)
    assert "No reliable estimate" in page
    assert "Below the goal" not in page
    assert "of the truth" not in page


def test_it_is_not_too_early_once_the_seasons_last_day_has_come(page_after):
    page = page_after(recaptured=3, unmarked=9, ends="2022-08-15")
    assert "No reliable estimate: only 3 recaptures" in page
    assert "so far" not in page


def test_a_lower_bound_says_that_it_is_before_the_harvest(page_after, season):
    enter(season, "harvest", size_class="large", fish=40)
    assert "in the river, before a harvest of 40" in page_after(recaptured=0, unmarked=10)


def test_a_catch_rate_from_three_years_gets_its_true_width_and_no_verdict(page_after):
    history = [
        {"year": 2019 + n, "fish_per_day": x, "estimate": y}
        for n, (x, y) in enumerate([(5, 40), (10, 70), (15, 115)])
    ]
    model = {"sites": ["Kelsall River"], "history": history}
    page = page_after(recaptured=1, unmarked=9, catch_rate=model, finished=True)
    # By hand: slope 7.5, s 4.33, SE 4.91 at 10 fish a day, and t is 4.303 on 2 df.
    assert "it is 21 fish either way" in page
    assert "Within the goal" not in page


def test_a_report_in_mid_season_expands_no_partial_count(page_after, season):
    for year, run in [(2019, 80), (2020, 90), (2021, 70)]:
        PastYear.objects.create(project=season.project, year=year, inriver=run, se=5, peak_count=20)
    report = page_after(recaptured=3, unmarked=9, page="report/", peak_count=2)
    assert "Expanded count" not in report
    assert "gives an expansion factor" not in report
    assert "In 2022 the escapement was" not in report

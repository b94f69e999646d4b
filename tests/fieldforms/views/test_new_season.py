import pytest

URL = "/projects/chilkat-river-chinook/new-season/"
SECOND = {"year": 2022, "slug": "chilkat-again", "timezone": "America/Juneau"}


@pytest.mark.parametrize("answer", [{}, {"second_season": 2021}])
def test_a_second_season_of_one_year_is_asked_about(as_user, season, answer):
    page = as_user("leader").post(URL, SECOND | answer)
    assert season.project.seasons.count() == 1
    assert page.context["form"].has_error("year", "year_taken")
    box = str(page.context["form"]["second_season"])
    assert 'value="2022"' in box
    assert "checked" not in box


def test_a_second_season_is_started_once_it_is_confirmed(as_user, season):
    assert as_user("leader").post(URL, SECOND | {"second_season": 2022}).status_code == 302
    assert season.project.seasons.filter(year=2022).count() == 2

import pytest
from django.core.cache import cache

from tests.cast import change, stored

URL = "/api/v1/seasons/chilkat-2022/sync/"


def test_a_body_over_20_mb_is_refused(api):
    response = api("crew").post(URL, b" " * (20 * 2**20 + 1), content_type="application/json")
    assert (response.status_code, "20 MB" in response.json()["detail"]) == (413, True)


def test_a_batch_over_20000_changes_is_refused_whole(api, season):
    response = api("crew").post(URL, {"changes": [change()] + [{}] * 20_000}, format="json")
    assert (response.status_code, stored(season)) == (400, [])
    assert "20000" in response.json()["changes"][0]


@pytest.mark.parametrize("depth", [2, 500])
def test_a_cell_holds_nothing_nested(sync, depth):
    cell = 815
    for _ in range(depth):
        cell = [cell]
    assert sync(change(length_mm=cell))[0]["errors"] == {"length_mm": ["Give text or a number."]}


def test_one_user_past_the_rate_is_told_to_wait_and_others_are_not(api, settings, monkeypatch):
    assert settings.API_REQUESTS_PER_MINUTE >= 10_000
    settings.API_REQUESTS_PER_MINUTE = 2
    cache.clear()
    monkeypatch.setattr("fieldforms.api.limits.time.time", lambda: 1_800_000_015.0)
    crew = api("crew")
    replies = [crew.get("/api/v1/seasons/") for _ in range(3)]
    assert [reply.status_code for reply in replies] == [200, 200, 429]
    assert replies[-1]["Retry-After"] == "45"
    assert api("leader").get("/api/v1/seasons/").status_code == 200

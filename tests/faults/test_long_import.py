"""Requests and commands while something else has SQLite's one write lock."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, connections

from analysis.models import Question
from fieldforms.db import write_queue
from tests.cast import PASSWORD, change, enter, stored
from tests.faults.long_write import long_write
from tests.installations import wait_for

pytestmark = [pytest.mark.sqlite_only, pytest.mark.django_db(transaction=True)]
SYNC = "/api/v1/seasons/chilkat-2022/sync/"


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(write_queue, "TIMEOUT", 0)


def on_a_thread(pool, job):
    def run():
        try:
            return job()
        finally:
            connections.close_all()

    return pool.submit(run)


def test_a_batch_is_told_when_to_come_back_and_is_then_stored_once(api, season):
    crew, batch = api("crew"), {"changes": [change()]}
    with long_write():
        refused = crew.post(SYNC, batch, format="json")
    assert (refused.status_code, refused["Retry-After"]) == (503, "5")
    assert crew.post(SYNC, batch, format="json").json()["results"][0]["status"] == "applied"
    assert connection.cursor().execute("PRAGMA busy_timeout").fetchone() == (60_000,)


def test_pages_answer_and_a_question_is_asked_once_it_can_be(as_user, season):
    leader, url = as_user("leader"), f"{season.get_absolute_url()}?as_of=2022-08-01"
    with long_write():
        for path in "/healthz", "/", "/accounts/login/", season.get_absolute_url():
            assert leader.get(path).status_code == 200
        live = leader.get(url).context["live"]
    assert leader.get(live.url).json()["shown"] != live.freshness["shown"]  # so it loads again
    leader.get(url)
    assert Question.objects.count() == 1
    enter(season)
    with long_write():
        assert leader.get(live.url).json()["stale"]


def test_a_sign_in_gets_the_page_without_its_password(client, people):
    form = {"username": "crew", "password": PASSWORD}
    with long_write():
        page = client.post("/accounts/login/", form)
    assert (page.status_code, "Reload this page" in page.text) == (503, True)
    assert PASSWORD not in page.text
    assert client.post("/accounts/login/", form).status_code == 302


def test_only_so_many_wait_and_those_are_served(api, season, monkeypatch):
    for name, value in {"TIMEOUT": 90, "TIMEOUT_UNDER_LOAD": 0, "MAX_WAITING_WRITERS": 2}.items():
        monkeypatch.setattr(write_queue, name, value)
    crews = [api("crew") for _ in range(5)]
    with ThreadPoolExecutor(6) as pool, long_write():
        command = on_a_thread(pool, lambda: enter(season))
        replies = [
            on_a_thread(pool, lambda c=crew: c.post(SYNC, {"changes": [change()]}, format="json"))
            for crew in crews
        ]
        wait_for(lambda: sum(reply.done() for reply in replies) == 3)
        assert not command.done()
    assert sorted(reply.result().status_code for reply in replies) == [200, 200, 503, 503, 503]
    assert len(stored(season)) == 3

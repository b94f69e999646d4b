"""Each of the regional set-up's other parts fails, and nobody steps in."""

import urllib.error

import psycopg
import pytest

from tests.faults.crews import SEASON, Crews, a_fish, estimate, stored_ids
from tests.installations import wait_for

WORKER = ("celery", "-A", "escapement", "worker", "--pool", "solo", "--without-mingle")


@pytest.fixture
def region(install, own_postgresql, own_redis):
    region = install(DATABASE_URL=own_postgresql.url, REDIS_URL=own_redis.url)
    region.serve("--demo")
    region.token = region.run("token", "crew").stdout.strip()
    yield region
    region.stop()


def enter_a_fish(region):
    reply = region.request(SEASON + "sync/", region.token, {"changes": [a_fish()]})
    assert reply["results"][0]["status"] == "applied"


def catches_up(region, fish):
    wait_for(lambda: estimate(region, region.token) == (fish, False))


def test_a_worker_killed_during_a_job_is_made_good_by_the_next(region, own_postgresql):
    enter_a_fish(region)
    with psycopg.connect(own_postgresql.url) as connection:
        # The job computes, and then waits here to store its result.
        connection.execute("SELECT 1 FROM analysis_estimate FOR UPDATE")
        worker = region.start(*WORKER)
        waiting = "SELECT 1 FROM pg_locks WHERE NOT granted"
        wait_for(lambda: connection.execute(waiting).fetchone())
        worker.kill()
        worker.wait()
        connection.execute("SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE NOT granted")
    assert estimate(region, region.token) == (0, True)
    region.start(*WORKER)
    catches_up(region, 1)


def test_entry_goes_on_while_redis_is_down_and_it_comes_back_empty(region, own_redis):
    region.start(*WORKER)
    enter_a_fish(region)
    catches_up(region, 1)

    own_redis.crash()
    for _ in range(3):
        enter_a_fish(region)
    wait_for(lambda: "has to wait" in region.processes[0].log.read_text())
    assert estimate(region, region.token) == (1, True)
    health = region.request("/healthz")
    assert (health["status"], health["oldest_stale_estimate_seconds"] >= 0) == ("ok", True)

    own_redis.start()
    catches_up(region, 4)


def test_postgresql_crashing_under_writes_loses_and_doubles_nothing(region, own_postgresql):
    region.start(*WORKER)
    with Crews(region, region.token) as crews:
        wait_for(lambda: estimate(region, region.token)[0] > 0)
        own_postgresql.crash()
        for path in ("/healthz", SEASON + "estimate/"):
            with pytest.raises(urllib.error.HTTPError, match="503"):
                region.request(path, region.token)
        own_postgresql.start()
        heard = len(crews.acknowledged)
        wait_for(lambda: len(crews.acknowledged) > heard + 12)

    assert sorted(stored_ids(region, region.token)) == sorted(crews.acknowledged)
    catches_up(region, len(crews.acknowledged))

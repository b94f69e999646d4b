"""What waits in Redis, and what runs, while the workers are down or busy."""

import base64
import json
from collections import Counter

import psycopg
import pytest
import redis

from tests.cast import DEMO_SEASONS
from tests.installations import wait_for

WORKER = ("celery", "-A", "escapement", "worker", "--without-mingle", "--loglevel", "info")
# What the scheduler and the server do, many times over.
SWEEPS = """
from celery.beat import Scheduler
from analysis.tasks import sweep
from escapement.celery import app

scheduler = Scheduler(app)
for _ in range(20):
    scheduler.apply_async(scheduler.schedule["sweep"], producer=scheduler.producer)
    sweep()
"""
FRESH = """
SELECT slug FROM fieldforms_season s JOIN analysis_estimate e ON e.season_id = s.id
WHERE e.revision = s.revision ORDER BY slug
"""


@pytest.fixture
def region(install, postgresql_url, own_redis):
    """Two seasons, both stale, and no worker."""
    region = install(DATABASE_URL=postgresql_url, REDIS_URL=own_redis.url)
    for slug in "blossom-2005", "chena-1991":
        assert region.run("load", DEMO_SEASONS / slug).returncode == 0
    region.redis = redis.Redis.from_url(own_redis.url)
    with psycopg.connect(postgresql_url, autocommit=True) as region.database:
        region.database.execute("UPDATE analysis_estimate SET revision = -1")
        yield region
        region.stop()


def sweep(region):
    done = region.run("shell", "--command", SWEEPS)
    assert done.returncode == 0, done.stderr


def waiting(region):
    """Messages by their arguments: a season's id, or none for a sweep."""
    messages = map(json.loads, region.redis.lrange("celery", 0, -1))
    return Counter(tuple(json.loads(base64.b64decode(each["body"]))[0]) for each in messages)


def fresh(region):
    return [slug for (slug,) in region.database.execute(FRESH)]


def test_one_message_waits_for_each_season_and_a_lost_one_is_sent_again(region):
    sweep(region)
    assert waiting(region) == {(): 1, (1,): 1, (2,): 1}
    region.redis.delete("celery")  # as if a worker had taken them and died
    sweep(region)
    assert waiting(region) == {(): 1, (1,): 1, (2,): 1}
    region.start(*WORKER, "--pool", "solo")
    wait_for(lambda: fresh(region) == ["blossom-2005", "chena-1991"])


def test_a_season_that_is_running_takes_no_second_worker(region, postgresql_url):
    blocked = "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = "
    blocked += "current_database()"
    with psycopg.connect(postgresql_url) as holder:
        # Blossom's job computes, and then waits here to store its result.
        holder.execute("SELECT 1 FROM analysis_estimate WHERE season_id = 1 FOR UPDATE")
        region.start(*WORKER, "--concurrency", "2")
        sweep(region)
        wait_for(lambda: region.database.execute(blocked).fetchone() == (1,))
        region.database.execute("UPDATE fieldforms_season SET revision = revision + 1")
        sweep(region)
        wait_for(lambda: fresh(region) == ["chena-1991"] and not waiting(region)[1,])
        assert region.database.execute(blocked).fetchone() == (1,)
    # The run that ends is already stale, and no further sweep is needed to make that good.
    wait_for(lambda: fresh(region) == ["blossom-2005", "chena-1991"])

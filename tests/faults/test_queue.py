"""What waits in Redis, and what runs, while the workers are down or busy."""

import base64
import json
import subprocess
import sys
from collections import Counter

import psycopg
import pytest
import redis

from analysis import tasks
from analysis.models import Estimate
from tests.cast import DEMO_SEASONS
from tests.installations import wait_for

WORKER = ("celery", "-A", "escapement", "worker", "--without-mingle", "--concurrency", "2")
# Two empty seasons. Then for each line, what the scheduler and the server do, many times over.
SWEEPER = f"""
import sys
from pathlib import Path
from celery.beat import Scheduler
from analysis.models import Estimate
from analysis.tasks import sweep
from escapement.celery import app
from escapement.management.database import migrate
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder

migrate()
for slug in "blossom-2005", "chena-1991":
    Path("season.toml").write_bytes(Path({str(DEMO_SEASONS)!r}, slug, "season.toml").read_bytes())
    Estimate.objects.create(season=load_season(read_folder(Path.cwd()))[0])
scheduler = Scheduler(app)
for line in sys.stdin:
    for _ in range(10):
        scheduler.apply_async(scheduler.schedule["sweep"], producer=scheduler.producer)
        sweep()
    print("swept", flush=True)
"""
FRESH = """
SELECT s.id FROM fieldforms_season s JOIN analysis_estimate e ON e.season_id = s.id
WHERE e.revision = s.revision ORDER BY s.id
"""
BLOCKED = """
SELECT count(*) FROM pg_stat_activity
WHERE wait_event_type = 'Lock' AND datname = current_database()
"""


@pytest.fixture
def region(install, postgresql_url, own_redis):
    """Yield a regional installation with seasons 1 and 2, both stale, and no worker."""

    def sweep():
        print(file=sweeper.stdin, flush=True)
        assert sweeper.stdout.readline() == "swept\n"

    region = install(DATABASE_URL=postgresql_url, REDIS_URL=own_redis.url)
    region.redis, region.sweep = redis.Redis.from_url(own_redis.url), sweep
    command = [sys.executable, "-m", "escapement", "shell", "--no-imports", "--command", SWEEPER]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        subprocess.Popen(command, env=region.environment, cwd=region.folder, **pipes) as sweeper,
        psycopg.connect(postgresql_url, autocommit=True) as region.database,
    ):
        yield region
        region.stop()


def waiting(region):
    """Count the queued messages by their arguments: a season's id, or none for a sweep."""
    messages = map(json.loads, region.redis.lrange("celery", 0, -1))
    return Counter(tuple(json.loads(base64.b64decode(each["body"]))[0]) for each in messages)


def fresh(region):
    return [season_id for (season_id,) in region.database.execute(FRESH)]


def test_a_season_has_at_most_one_waiting_message_and_one_run(region, postgresql_url):
    region.sweep()
    assert waiting(region) == {(): 1, (1,): 1, (2,): 1}
    region.redis.delete("celery")  # as if a worker had taken them and died
    region.sweep()
    assert waiting(region) == {(): 1, (1,): 1, (2,): 1}

    with psycopg.connect(postgresql_url) as holder:
        # Season 1's job computes, and then waits here to store its result.
        holder.execute("SELECT 1 FROM analysis_estimate WHERE season_id = 1 FOR UPDATE")
        region.start(*WORKER)
        wait_for(lambda: region.database.execute(BLOCKED).fetchone() == (1,))
        region.database.execute("UPDATE fieldforms_season SET revision = revision + 1")
        region.sweep()
        wait_for(lambda: fresh(region) == [2] and not waiting(region)[1,])
        assert region.database.execute(BLOCKED).fetchone() == (1,)
    # The run that ends is already stale, and no further sweep is needed to make that good.
    wait_for(lambda: fresh(region) == [1, 2])


def test_a_task_can_be_called_where_there_is_no_broker(season):
    tasks.recompute(season.pk)
    assert not Estimate.of(season).stale

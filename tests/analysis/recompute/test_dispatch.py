import math
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from types import SimpleNamespace

import pytest
from django.db import connections

from analysis.recompute import concurrency, dispatch
from analysis.recompute.concurrency import ConcurrencyLimiter, SeasonJob
from analysis.recompute.dispatch import Dispatcher
from analysis.recompute.job_lock import job_lock
from tests.installations import wait_for


def test_a_burst_of_changes_during_a_run_becomes_one_more_run(transactional_db):
    runs, burst_is_over = [], threading.Event()

    def run(season_id):
        runs.append(season_id)
        burst_is_over.wait(60)

    dispatcher = Dispatcher(run)
    dispatcher.start()
    dispatcher.on_season_changed(season_id=-1)
    wait_for(lambda: runs)
    for _ in range(1000):
        dispatcher.on_season_changed(season_id=-1)
    burst_is_over.set()
    wait_for(lambda: len(runs) > 1)
    dispatcher.on_season_changed(season_id=-2)
    wait_for(lambda: -2 in runs)
    dispatcher.stop()
    assert runs == [-1, -1, -2]


def test_a_lone_change_does_not_wait_for_a_pause(transactional_db, monkeypatch):
    for name, seconds in {"IDLE_AFTER": 0, "DEBOUNCE_DELAY": 3600, "MAX_DELAY": 3600}.items():
        monkeypatch.setattr(dispatch, name, seconds)
    runs = []
    dispatcher = Dispatcher(runs.append)
    dispatcher.start()
    for count in 1, 2:
        dispatcher.on_season_changed(season_id=-1)
        wait_for(lambda count=count: len(runs) == count)
    dispatcher.stop()
    assert runs == [-1, -1]


@pytest.fixture
def jobs(transactional_db, monkeypatch):
    """Start a dispatcher whose job for a season in `stuck` runs until the season is removed."""
    for name in "IDLE_AFTER", "DEBOUNCE_DELAY", "FOLLOW_UP_DELAY":
        monkeypatch.setattr(dispatch, name, 0)
    monkeypatch.setattr(concurrency, "HEAD_START", 0)
    jobs = SimpleNamespace(stuck=set(), running=[], done=[], seen_together=[])

    def job(kind, season_id):
        jobs.running.append(season_id)
        jobs.seen_together.append(list(jobs.running))
        wait_for(lambda: season_id not in jobs.stuck)
        jobs.running.remove(season_id)
        jobs.done.append((kind, season_id))

    dispatcher = Dispatcher(partial(job, "estimate"), partial(job, "follow-up"))
    jobs.change = lambda season_id: dispatcher.on_season_changed(season_id=season_id)
    dispatcher.start()
    yield jobs
    jobs.stuck.clear()
    dispatcher.stop()
    assert all(len(set(each)) == len(each) <= 4 for each in jobs.seen_together)


def test_an_endless_analysis_holds_up_neither_job_of_another_season(jobs):
    jobs.stuck.add(-1)
    jobs.change(-1)
    wait_for(lambda: jobs.running)
    jobs.change(-1)
    jobs.change(-2)
    wait_for(lambda: len(jobs.done) == 2)
    assert jobs.done == [("estimate", -2), ("follow-up", -2)]


def test_any_number_of_them_leave_a_thread_for_a_season_that_has_been_quick(jobs):
    jobs.change(-1)
    wait_for(lambda: len(jobs.done) == 2)
    jobs.stuck.update(range(-20, -10))
    for season_id in range(-20, -10):
        jobs.change(season_id)
    wait_for(lambda: len(jobs.running) == 3)
    jobs.change(-1)
    wait_for(lambda: len(jobs.done) == 3)
    jobs.stuck.clear()
    wait_for(lambda: len(jobs.done) == 2 * 12)


def test_seasons_known_to_be_slow_leave_room_for_a_new_one():
    limiter, slow = ConcurrencyLimiter(), [SeasonJob(number, "estimate") for number in range(3)]
    for job in slow:
        for seconds in 27, 0:  # the second run found nothing to do
            limiter.begin(job, 0)
            limiter.end(job, seconds)
    for job in slow[:2]:
        assert limiter.earliest_start(job) <= 100
        limiter.begin(job, 100)
    assert (
        limiter.earliest_start(slow[2])
        == limiter.earliest_start(SeasonJob(2, "follow-up"))
        == math.inf
    )
    assert limiter.earliest_start(SeasonJob(9, "estimate")) <= 100


def test_a_season_is_locked_against_other_threads_and_not_against_its_holder(transactional_db):
    def is_free(season_id):
        with job_lock(season_id, wait=False) as acquired:
            return acquired

    with ThreadPoolExecutor(1) as other:
        with job_lock(1):
            assert is_free(1)
            assert list(other.map(is_free, [1, 2])) == [False, True]
        assert other.submit(is_free, 1).result()
        other.submit(connections.close_all).result()

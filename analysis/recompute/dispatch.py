"""The dispatcher thread, which debounces changes and decides when a season is recomputed.

Each job runs on its own thread, within the limits of `concurrency`. With a broker, the job only
hands the work to a Celery worker. Either way no request waits for it, so data entry goes on while
the broker is down. Estimates take priority over follow-ups.
"""

import logging
import math
import sys
import threading
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any

from django.conf import settings
from django.db import close_old_connections, connection

from analysis.recompute.concurrency import ConcurrencyLimiter, SeasonJob
from analysis.recompute.estimate import refresh, stale_seasons
from analysis.recompute.follow_up import follow_up_slice, seasons_due_follow_up
from analysis.recompute.on_request import question_asked
from fieldforms.signals import season_changed

logger = logging.getLogger(__name__)

Job = Callable[[int], object]  # takes the id of a season, and returns True if it has more to do

# Debounce, in seconds. A lone change runs at once if the last run began at least IDLE_AFTER ago.
# Otherwise it waits until no change has come for DEBOUNCE_DELAY, but no longer than MAX_DELAY after
# the last run. So a burst causes a few runs, not one per fish.
IDLE_AFTER = 1.0
DEBOUNCE_DELAY = 0.15
MAX_DELAY = 5.0
# Exponential backoff. While more than BURST_SIZE changes come between runs, both delays double with
# each run, up to a factor of MAX_BACKOFF.
BURST_SIZE = 10
MAX_BACKOFF = 8
SWEEP_INTERVAL = 5.0
# Open pages fetch a new estimate first, before its follow-up competes with them.
FOLLOW_UP_DELAY = 1.5
# A follow-up lets estimates go first for this long, and not for ever.
MAX_FOLLOW_UP_DEFERRAL = 5.0
# A request releases the GIL at every row that it reads. With Python's default of 5 ms, it would
# wait that long each time to get it back from an analysis.
SWITCH_INTERVAL = 0.0003


class Dispatcher:
    """The scheduler of every season's estimate and follow-up jobs."""

    def __init__(self, run: Job = refresh, follow_up: Job = follow_up_slice) -> None:
        self._run, self._follow_up = run, follow_up
        self._wake = threading.Condition()
        self._changed_at: dict[int, float] = {}
        self._changes: Counter[int] = Counter()
        self._backoff: dict[int, int] = {}
        self._ran_at: dict[int, float] = {}
        self._follow_up_at: dict[int, float] = {}
        self._limiter = ConcurrencyLimiter()
        self._sweep_at = 0.0
        self._stopping = False
        self._thread = threading.Thread(target=self._loop, name="recompute", daemon=True)

    def start(self) -> None:
        """Start listening for changes, and start the dispatcher's thread."""
        if not settings.REDIS_URL:
            sys.setswitchinterval(SWITCH_INTERVAL)
        season_changed.connect(self.on_season_changed)
        question_asked.connect(self.on_question_asked)
        self._thread.start()

    def stop(self) -> None:
        """Stop dispatching, and wait for the running jobs to end."""
        season_changed.disconnect(self.on_season_changed)
        question_asked.disconnect(self.on_question_asked)
        with self._wake:
            self._stopping = True
            self._wake.notify()
        self._thread.join()
        with self._wake:
            self._wake.wait_for(lambda: not self._limiter.running)

    def on_season_changed(self, *, season_id: int, **signal: Any) -> None:
        """Schedule an estimate for a season that has changed."""
        with self._wake:
            self._changed_at[season_id] = time.monotonic()
            self._changes[season_id] += 1
            self._wake.notify()

    def on_question_asked(self, *, season_id: int, **signal: Any) -> None:
        """Schedule an immediate follow-up for a season that has a question to answer."""
        with self._wake:
            now = time.monotonic()
            self._follow_up_at[season_id] = min(now, self._follow_up_at.get(season_id, now))
            self._wake.notify()

    def _due_at(self, season_id: int) -> float:
        """Return when a changed season's estimate is due, after debounce and backoff."""
        ran_at = self._ran_at.get(season_id, -math.inf)
        if self._changes[season_id] == 1 and self._changed_at[season_id] >= ran_at + IDLE_AFTER:
            return self._changed_at[season_id]
        backoff = self._backoff.get(season_id, 1) if self._changes[season_id] > BURST_SIZE else 1
        return min(
            self._changed_at[season_id] + DEBOUNCE_DELAY * backoff, ran_at + MAX_DELAY * backoff
        )

    def _pending(self) -> dict[SeasonJob, float]:
        """Return the time at which each pending job is due.

        A season's follow-up is left out until its own estimate has started.
        """
        pending = {SeasonJob(each, "estimate"): self._due_at(each) for each in self._changed_at}
        for season_id, due_at in self._follow_up_at.items():
            if season_id not in self._changed_at:
                pending[SeasonJob(season_id, "follow-up")] = due_at
        return pending

    def _claim(self, job: SeasonJob, now: float) -> None:
        """Mark a job as running, and for an estimate set the backoff and plan a follow-up."""
        season_id = job.season_id
        self._limiter.begin(job, now)
        if job.kind == "follow-up":
            del self._follow_up_at[season_id]
            return
        doubled = min(2 * self._backoff.get(season_id, 1), MAX_BACKOFF)
        self._backoff[season_id] = doubled if self._changes.pop(season_id) > BURST_SIZE else 1
        del self._changed_at[season_id]
        self._ran_at[season_id] = now
        self._follow_up_at[season_id] = now + FOLLOW_UP_DELAY

    def _next_step(self) -> Callable[[], object] | None:
        """Wait until a sweep or a job is due and return it, or return None when stopping."""
        with self._wake:
            while not self._stopping:
                now, pending = time.monotonic(), self._pending()
                starts = {
                    job: max(at, self._limiter.earliest_start(job)) for job, at in pending.items()
                }
                ready = [
                    (pending[job] + (MAX_FOLLOW_UP_DEFERRAL if job.kind == "follow-up" else 0), job)
                    for job, at in starts.items()
                    if at <= now
                ]
                if self._sweep_at <= now:
                    self._sweep_at = now + SWEEP_INTERVAL
                    return self._sweep
                if ready:
                    _, job = min(ready)
                    self._claim(job, now)
                    return partial(self._start_job, job)
                self._wake.wait(min([self._sweep_at, *starts.values()]) - now)
        return None

    def _start_job(self, job: SeasonJob) -> None:
        # A daemon, so that Ctrl+C does not wait for an analysis.
        thread = threading.Thread(target=self._run_job, args=[job], name=job.kind, daemon=True)
        try:
            thread.start()
        except RuntimeError:  # the system cannot start another thread
            self._end_job(job, unfinished=False)
            raise

    def _run_job(self, job: SeasonJob) -> None:
        run, unfinished = self._run if job.kind == "estimate" else self._follow_up, False
        try:
            unfinished = _attempt(partial(run, job.season_id)) is True
            connection.close()
        finally:
            self._end_job(job, unfinished=unfinished)

    def _end_job(self, job: SeasonJob, *, unfinished: bool) -> None:
        with self._wake:
            self._limiter.end(job, time.monotonic())
            if unfinished:
                self._follow_up_at.setdefault(job.season_id, time.monotonic())
            self._wake.notify_all()

    def _sweep(self) -> None:
        """Schedule the work that no signal announced.

        That covers another process's changes, a lost message and a restart.
        """
        stale, behind = stale_seasons(), seasons_due_follow_up()
        with self._wake:
            now = time.monotonic()
            for season_id in stale:
                known = season_id in self._changed_at or self._limiter.is_running(season_id)
                if not known and self._ran_at.get(season_id, -math.inf) + SWEEP_INTERVAL <= now:
                    self.on_season_changed(season_id=season_id)
            for season_id in behind:
                self._follow_up_at.setdefault(season_id, now)

    def _loop(self) -> None:
        if not settings.REDIS_URL:
            import_module("scipy.stats")  # or the first estimate would wait for it
        while step := self._next_step():
            _attempt(step)
        connection.close()


def _attempt(step: Callable[[], object]) -> object:
    """Run a step and return its result, or log its exception and return None."""
    try:
        close_old_connections()
        return step()
    except Exception as error:
        logger.warning("An estimate has to wait for the next sweep: %r", error)
        return None

"""The thread that decides when a changed season is recomputed.

Each job runs on a thread of its own, as `sharing` allows; with a broker the job is only to hand
the work to a Celery worker. Either way no request waits on it, so entry goes on while the broker
is down. Follow-ups come second to estimates.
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

from analysis.recompute.concurrency import SeasonJob, Sharing
from analysis.recompute.estimate import refresh, stale_seasons
from analysis.recompute.follow_up import seasons_behind, take_turn
from analysis.recompute.on_request import question_asked
from fieldforms.signals import season_changed

logger = logging.getLogger(__name__)

Job = Callable[[int], object]  # takes the id of a season, and returns True if it has more to do

# In seconds. A lone change runs at once if the last run began a REST ago. Otherwise it waits for
# a pause in the changes, though never past LONGEST_WAIT: a burst is a few runs, not one per fish.
REST = 1.0
PAUSE = 0.15
LONGEST_WAIT = 5.0
# While more changes than this come between runs, both waits double, up to MOST_PATIENCE times.
BURST = 10
MOST_PATIENCE = 8
SWEEP_EVERY = 5.0
# Open pages fetch a new estimate first, before its follow-up competes with them.
FOLLOW_UP_AFTER = 1.5
# A follow-up lets estimates go first for this long, and not for ever.
FOLLOW_UP_DEFERS = 5.0
# A request gives up the interpreter at every row that it reads. Under Python's own 5 ms, it would
# wait that long each time for an analysis to give it back.
SWITCH_INTERVAL = 0.0003


class Dispatcher:
    def __init__(self, run: Job = refresh, follow_up: Job = take_turn) -> None:
        self._run, self._follow_up = run, follow_up
        self._wake = threading.Condition()
        self._changed_at: dict[int, float] = {}
        self._changes: Counter[int] = Counter()
        self._patience: dict[int, int] = {}
        self._ran_at: dict[int, float] = {}
        self._follow_up_at: dict[int, float] = {}
        self._sharing = Sharing()
        self._sweep_at = 0.0
        self._stopping = False
        self._thread = threading.Thread(target=self._work, name="recompute", daemon=True)

    def start(self) -> None:
        if not settings.REDIS_URL:
            sys.setswitchinterval(SWITCH_INTERVAL)
        season_changed.connect(self.notice)
        question_asked.connect(self.notice_question)
        self._thread.start()

    def stop(self) -> None:
        season_changed.disconnect(self.notice)
        question_asked.disconnect(self.notice_question)
        with self._wake:
            self._stopping = True
            self._wake.notify()
        self._thread.join()
        with self._wake:
            self._wake.wait_for(lambda: not self._sharing.running)

    def notice(self, *, season_id: int, **signal: Any) -> None:
        with self._wake:
            self._changed_at[season_id] = time.monotonic()
            self._changes[season_id] += 1
            self._wake.notify()

    def notice_question(self, *, season_id: int, **signal: Any) -> None:
        with self._wake:
            now = time.monotonic()
            self._follow_up_at[season_id] = min(now, self._follow_up_at.get(season_id, now))
            self._wake.notify()

    def _due_at(self, season_id: int) -> float:
        ran_at = self._ran_at.get(season_id, -math.inf)
        if self._changes[season_id] == 1 and self._changed_at[season_id] >= ran_at + REST:
            return self._changed_at[season_id]
        patience = self._patience.get(season_id, 1) if self._changes[season_id] > BURST else 1
        return min(self._changed_at[season_id] + PAUSE * patience, ran_at + LONGEST_WAIT * patience)

    def _pending(self) -> dict[SeasonJob, float]:
        """When each job is due. A season's follow-up waits for its own estimate."""
        pending = {SeasonJob(each, "estimate"): self._due_at(each) for each in self._changed_at}
        for season_id, due_at in self._follow_up_at.items():
            if season_id not in self._changed_at:
                pending[SeasonJob(season_id, "follow-up")] = due_at
        return pending

    def _take(self, job: SeasonJob, now: float) -> None:
        season_id = job.season_id
        self._sharing.begin(job, now)
        if job.kind == "follow-up":
            del self._follow_up_at[season_id]
            return
        doubled = min(2 * self._patience.get(season_id, 1), MOST_PATIENCE)
        self._patience[season_id] = doubled if self._changes.pop(season_id) > BURST else 1
        del self._changed_at[season_id]
        self._ran_at[season_id] = now
        self._follow_up_at[season_id] = now + FOLLOW_UP_AFTER

    def _next_step(self) -> Callable[[], object] | None:
        with self._wake:
            while not self._stopping:
                now, pending = time.monotonic(), self._pending()
                starts = {job: max(at, self._sharing.free_at(job)) for job, at in pending.items()}
                ready = [
                    (pending[job] + (FOLLOW_UP_DEFERS if job.kind == "follow-up" else 0), job)
                    for job, at in starts.items()
                    if at <= now
                ]
                if self._sweep_at <= now:
                    self._sweep_at = now + SWEEP_EVERY
                    return self._sweep
                if ready:
                    _, job = min(ready)
                    self._take(job, now)
                    return partial(self._start, job)
                self._wake.wait(min([self._sweep_at, *starts.values()]) - now)
        return None

    def _start(self, job: SeasonJob) -> None:
        # A daemon, so that Ctrl+C does not wait for an analysis.
        thread = threading.Thread(target=self._do, args=[job], name=job.kind, daemon=True)
        try:
            thread.start()
        except RuntimeError:  # the system has no thread to give
            self._end(job, unfinished=False)
            raise

    def _do(self, job: SeasonJob) -> None:
        run, unfinished = self._run if job.kind == "estimate" else self._follow_up, False
        try:
            unfinished = _attempt(partial(run, job.season_id)) is True
            connection.close()
        finally:
            self._end(job, unfinished=unfinished)

    def _end(self, job: SeasonJob, *, unfinished: bool) -> None:
        with self._wake:
            self._sharing.end(job, time.monotonic())
            if unfinished:
                self._follow_up_at.setdefault(job.season_id, time.monotonic())
            self._wake.notify_all()

    def _sweep(self) -> None:
        """Find what no signal told of: another process's changes, a lost message, a restart."""
        stale, behind = stale_seasons(), seasons_behind()
        with self._wake:
            now = time.monotonic()
            for season_id in stale:
                known = season_id in self._changed_at or self._sharing.is_running(season_id)
                if not known and self._ran_at.get(season_id, -math.inf) + SWEEP_EVERY <= now:
                    self.notice(season_id=season_id)
            for season_id in behind:
                self._follow_up_at.setdefault(season_id, now)

    def _work(self) -> None:
        if not settings.REDIS_URL:
            import_module("scipy.stats")  # or the first estimate would wait for it
        while step := self._next_step():
            _attempt(step)
        connection.close()


def _attempt(step: Callable[[], object]) -> object:
    try:
        close_old_connections()
        return step()
    except Exception as error:
        logger.warning("An estimate has to wait for the next sweep: %r", error)
        return None

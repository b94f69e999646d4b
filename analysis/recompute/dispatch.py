"""The server's one background thread. It decides when a changed season is recomputed.

By default it then does the work itself; with a broker it hands it to a Celery worker. Either
way no request waits on it, so entry goes on while the broker is down. Follow-ups fill the
time in which no estimate is due.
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

from analysis.recompute.estimate import refresh, stale_seasons
from analysis.recompute.follow_up import follow_up, seasons_behind
from analysis.recompute.on_request import question_asked
from fieldforms.signals import season_changed

logger = logging.getLogger(__name__)

Job = Callable[[int], object]  # takes the id of a season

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
# A request gives up the interpreter at every row that it reads. Under Python's own 5 ms, it would
# wait that long each time for an analysis to give it back.
SWITCH_INTERVAL = 0.0003


class Dispatcher:
    def __init__(self, run: Job = refresh, follow_up: Job = follow_up) -> None:
        self._run, self._follow_up = run, follow_up
        self._wake = threading.Condition()
        self._changed_at: dict[int, float] = {}
        self._changes: Counter[int] = Counter()
        self._patience: dict[int, int] = {}
        self._ran_at: dict[int, float] = {}
        self._follow_up_at: dict[int, float] = {}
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

    def notice(self, *, season_id: int, **signal: Any) -> None:
        with self._wake:
            self._changed_at[season_id] = time.monotonic()
            self._changes[season_id] += 1
            self._wake.notify()

    def notice_question(self, *, season_id: int, **signal: Any) -> None:
        with self._wake:
            self._follow_up_at[season_id] = time.monotonic()
            self._wake.notify()

    def _due_at(self, season_id: int) -> float:
        ran_at = self._ran_at.get(season_id, -math.inf)
        if self._changes[season_id] == 1 and self._changed_at[season_id] >= ran_at + REST:
            return self._changed_at[season_id]
        patience = self._patience.get(season_id, 1) if self._changes[season_id] > BURST else 1
        return min(self._changed_at[season_id] + PAUSE * patience, ran_at + LONGEST_WAIT * patience)

    def _take(self, season_id: int, now: float) -> Callable[[], object]:
        doubled = min(2 * self._patience.get(season_id, 1), MOST_PATIENCE)
        self._patience[season_id] = doubled if self._changes.pop(season_id) > BURST else 1
        del self._changed_at[season_id]
        self._ran_at[season_id] = now
        self._follow_up_at[season_id] = now + FOLLOW_UP_AFTER
        return partial(self._run, season_id)

    def _next_job(self) -> Callable[[], object] | None:
        with self._wake:
            while not self._stopping:
                now = time.monotonic()
                season_id = min(self._changed_at, key=self._due_at, default=None)
                due_at = math.inf if season_id is None else self._due_at(season_id)
                if season_id is not None and due_at <= now:
                    return self._take(season_id, now)
                if self._sweep_at <= now:
                    self._sweep_at = now + SWEEP_EVERY
                    return self._sweep
                if season_id is None and self._follow_up_at:
                    behind, due_at = min(self._follow_up_at.items(), key=lambda item: item[1])
                    if due_at <= now:
                        del self._follow_up_at[behind]
                        return partial(self._follow_up, behind)
                self._wake.wait(min(due_at, self._sweep_at) - now)
        return None

    def _sweep(self) -> None:
        """Find what no signal told of: another process's changes, a lost message, a restart."""
        for season_id in stale_seasons():
            if self._ran_at.get(season_id, -math.inf) + SWEEP_EVERY <= time.monotonic():
                self.notice(season_id=season_id)
        behind = seasons_behind()
        with self._wake:
            for season_id in behind:
                self._follow_up_at.setdefault(season_id, time.monotonic())

    def _work(self) -> None:
        if not settings.REDIS_URL:
            import_module("scipy.stats")  # or the first estimate would wait for it
        while job := self._next_job():
            try:
                close_old_connections()
                job()
            except Exception as error:
                logger.warning("An estimate has to wait for the next sweep: %r", error)
        connection.close()

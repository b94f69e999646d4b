"""Limits on how many recompute jobs run at once.

An analysis cannot be interrupted, so fairness comes from reserving threads: the slower a season has
been, the fewer of them it may use.
"""

import math
from typing import Literal, NamedTuple

# This also bounds memory. The last thread is reserved for estimates that are known to be quick.
MAX_CONCURRENT_JOBS = 4
# In seconds. Threads share the GIL, so a job runs alone for as long as a quick one takes.
HEAD_START = 0.5
SLOW_AFTER = 2.0


class SeasonJob(NamedTuple):
    season_id: int
    kind: Literal["estimate", "follow-up"]


class ConcurrencyLimiter:
    """A record of the running jobs and past durations, which says when another job may start."""

    def __init__(self) -> None:
        self.running: dict[SeasonJob, float] = {}  # and when each began
        self._duration: dict[SeasonJob, float] = {}

    def is_running(self, season_id: int) -> bool:
        return any(job.season_id == season_id for job in self.running)

    def earliest_start(self, job: SeasonJob) -> float:
        """Return the earliest time at which the job may start.

        Infinity means not until another job has ended.
        """
        if self.is_running(job.season_id) or len(self.running) >= self._limit_for(job):
            return math.inf
        ahead = [
            began
            for other, began in self.running.items()
            if not self._is_slow(other) and (other.kind == "estimate" or job.kind == "follow-up")
        ]
        return max(ahead, default=-math.inf) + HEAD_START

    def begin(self, job: SeasonJob, now: float) -> None:
        self.running[job] = now

    def end(self, job: SeasonJob, now: float) -> None:
        # One run that finds nothing to do does not make a slow season quick.
        self._duration[job] = max(now - self.running.pop(job), self._duration.get(job, 0) / 2)

    def _is_slow(self, job: SeasonJob) -> bool:
        estimate = SeasonJob(job.season_id, "estimate")
        return any(self._duration.get(each, 0) > SLOW_AFTER for each in (job, estimate))

    def _limit_for(self, job: SeasonJob) -> int:
        """Return the number of running jobs at which this one must wait."""
        if self._is_slow(job):
            return MAX_CONCURRENT_JOBS - 2
        if job.kind == "estimate" and job in self._duration:
            return MAX_CONCURRENT_JOBS
        return MAX_CONCURRENT_JOBS - 1

"""Which job may start beside those that are running.

An analysis cannot be interrupted, so fairness comes from keeping threads back: the slower a
season has been, the fewer of them it may have.
"""

import math
from typing import Literal, NamedTuple

# This also bounds memory. The last is only for the estimate of a season that is known to be quick.
MOST_AT_ONCE = 4
# In seconds. Threads share one interpreter, so a job runs alone for as long as a quick one takes.
HEAD_START = 0.5
SLOW_AFTER = 2.0


class SeasonJob(NamedTuple):
    season_id: int
    kind: Literal["estimate", "follow-up"]


class Sharing:
    def __init__(self) -> None:
        self.running: dict[SeasonJob, float] = {}  # and when each began
        self._cost: dict[SeasonJob, float] = {}

    def is_running(self, season_id: int) -> bool:
        return any(job.season_id == season_id for job in self.running)

    def free_at(self, job: SeasonJob) -> float:
        """When the job may start. Infinity means not until another has ended."""
        if self.is_running(job.season_id) or len(self.running) >= self._threads_for(job):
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
        self._cost[job] = max(now - self.running.pop(job), self._cost.get(job, 0) / 2)

    def _is_slow(self, job: SeasonJob) -> bool:
        estimate = SeasonJob(job.season_id, "estimate")
        return any(self._cost.get(each, 0) > SLOW_AFTER for each in (job, estimate))

    def _threads_for(self, job: SeasonJob) -> int:
        if self._is_slow(job):
            return MOST_AT_ONCE - 2
        if job.kind == "estimate" and job in self._cost:
            return MOST_AT_ONCE
        return MOST_AT_ONCE - 1

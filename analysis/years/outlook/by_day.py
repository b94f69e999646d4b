"""A season's outlook on each day: how much of its catch is in, and what past years make of it."""

import datetime as dt
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from statistics import fmean

from analysis import stats
from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.chart import ordinals
from analysis.exhibits.field.fieldwork import marks_until
from analysis.models import Timeline
from analysis.season.rules import marking_goes_on
from analysis.years.outlook.fished_days import EffortTallies, FishedDays, FishingLog
from analysis.years.outlook.from_catch import (
    CatchOutlook,
    PastCatch,
    PlannedRun,
    hindcasts,
    outlook_from,
    usual_shares,
)

# Marks also stop for a flood, or because rows are late. They have seen the run out only if their
# last week holds no more than TAIL_SHARE of them, and past years had LATE_SHARE of theirs by then.
TAIL_SHARE = 0.25
LATE_SHARE = 0.75
WHOLE_SHARE = 0.98
# With more of the marks than this missing from the timeline, only the latest day can be told.
UNDRAWN_SHARE = 0.05


def marking_is_over(assessment: Assessment, marks: Mapping[int, int], day: int) -> bool:
    """`marks` are those out by that day. Both are by ordinal."""
    total = sum(marks.values())
    if assessment.over and total == assessment.goal_class["marked"]:
        return True
    planned = assessment.protocol.marking_ends
    return total > 0 and not marking_goes_on(marks, day, planned.toordinal() if planned else None)


class SeasonOutlooks:
    """`past` holds the usable years before this one. With too few, there is no outlook."""

    def __init__(
        self,
        assessment: Assessment,
        timeline: Timeline,
        past: Sequence[PastCatch],
        *,
        plan: PlannedRun | None = None,
        tallies: EffortTallies | None = None,
    ) -> None:
        self.assessment, self.past, self.plan = assessment, past, plan
        self._log = FishingLog(assessment.result["run_timing"]["daily"], tallies)
        dated = marks_until(assessment, timeline.marks)
        self._marks = dict(zip(ordinals(list(dated)), dated.values(), strict=True))
        # The timeline is drawn after the estimate, and marks that it lacks are taken as the newest.
        self._undrawn = assessment.goal_class["marked"] - sum(dated.values())
        if self._undrawn > 0 and self._log.days:
            last = self._log.days[-1]
            self._marks[last] = self._marks.get(last, 0) + self._undrawn
        days = sorted({*self._log.days, *ordinals([each["date"] for each in timeline.days])})
        until = (assessment.as_of or dt.date.max).toordinal()
        self._days = [day for day in days if day <= until]
        #: The day that the rows reach. The calendar is no guide, since rows may be late.
        self.day = min(until, days[-1]) if days else 0

    @property
    def possible(self) -> bool:
        return len(self.past) >= stats.OUTLOOK_YEARS

    @property
    def fished(self) -> FishedDays:
        return self._log.until(self.day)

    @cached_property
    def latest(self) -> CatchOutlook | None:
        return self._on(self.day) if self.possible else None

    def by_day(self) -> dict[str, stats.RunOutlook]:
        """By date, for each day that has a row."""
        if not self.possible:
            return {}
        behind = self._undrawn > UNDRAWN_SHARE * self.assessment.goal_class["marked"]
        days = self._days[-1:] if behind else self._days
        return {dt.date.fromordinal(day).isoformat(): self._on(day).run for day in days}

    def hindcasts(self) -> list[tuple[PastCatch, CatchOutlook]]:
        return hindcasts(self.past, self._catch(self.day)[1])

    def _on(self, day: int) -> CatchOutlook:
        return outlook_from(self.past, *self._catch(day), self.plan)

    def _catch(self, day: int) -> tuple[float, FishedDays | None]:
        """The catch by that day and the days that it is from, or None for a whole season's."""
        marks = {each: marked for each, marked in self._marks.items() if each <= day}
        catch, fished = sum(marks.values()), self._log.until(day)
        if not (fished.shares and marks and marking_is_over(self.assessment, marks, day)):
            return catch, fished
        filled, last = fished.filled(marks), max(fished.shares)
        tail = sum(marked for each, marked in filled.items() if each > last - 7)
        tapered = tail <= TAIL_SHARE * sum(filled.values())
        due_by_then = usual_shares(self.past, FishedDays({last: 1}, before=1))
        if not due_by_then:  # with no past timing, only this season can show that the run is out
            whole = tapered or self.assessment.over
            return (sum(filled.values()), None) if whole else (catch, fished)
        if tapered and fmean(due_by_then) >= LATE_SHARE:
            fished = replace(fished, after=1)  # later days had no fish, and count as fished
        whole = fmean(usual_shares(self.past, fished)) >= WHOLE_SHARE
        return catch, None if whole else fished

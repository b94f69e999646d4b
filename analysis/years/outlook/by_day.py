"""A season's outlook on each day, from the part of its catch that was in by then."""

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
from analysis.season.rules import is_marking_under_way
from analysis.years.outlook.fished_days import EffortTallies, FishedDays, FishingLog
from analysis.years.outlook.from_catch import (
    CatchOutlook,
    PastCatch,
    PlannedRun,
    hindcasts,
    outlook_from,
    past_shares,
)

# Marks also stop for a flood, or because rows are late. Marking covered the end of the run only if
# its last week holds at most MAX_TAIL_SHARE of the marks, and past years had at least
# MIN_LATE_SHARE of theirs by then.
MAX_TAIL_SHARE = 0.25
MIN_LATE_SHARE = 0.75
MIN_WHOLE_SHARE = 0.98  # of past years' marks on the days fished, for a catch to count as whole
# If the timeline lacks more of the marks than this, only the latest day gets an outlook.
MAX_UNDATED_SHARE = 0.05


def marking_is_over(assessment: Assessment, marks: Mapping[int, int], day: int) -> bool:
    """Return whether marking had ended by a day.

    `marks` counts the fish marked on each day up to then. Days are ordinals.
    """
    total = sum(marks.values())
    if assessment.over and total == assessment.goal_class["marked"]:
        return True
    planned = assessment.protocol.marking_ends
    return total > 0 and not is_marking_under_way(
        marks, day, planned.toordinal() if planned else None
    )


class SeasonOutlooks:
    """One season's outlooks, for the latest day and for each earlier one.

    `past` holds the usable years before this one. With too few, there is no outlook.
    """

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
        # The timeline lags the estimate, so any marks that it lacks are put on the last day.
        self._undated = assessment.goal_class["marked"] - sum(dated.values())
        if self._undated > 0 and self._log.days:
            last = self._log.days[-1]
            self._marks[last] = self._marks.get(last, 0) + self._undated
        days = sorted({*self._log.days, *ordinals([each["date"] for each in timeline.days])})
        until = (assessment.as_of or dt.date.max).toordinal()
        self._days = [day for day in days if day <= until]
        #: The day that the rows reach. The calendar is no guide, since rows may be late.
        self.day = min(until, days[-1]) if days else 0

    @property
    def has_enough_years(self) -> bool:
        return len(self.past) >= stats.OUTLOOK_YEARS

    @property
    def fished(self) -> FishedDays:
        return self._log.until(self.day)

    @cached_property
    def latest(self) -> CatchOutlook | None:
        return self._on(self.day) if self.has_enough_years else None

    def by_day(self) -> dict[str, stats.RunOutlook]:
        """Return the outlook for each day that has a row, by ISO date."""
        if not self.has_enough_years:
            return {}
        behind = self._undated > MAX_UNDATED_SHARE * self.assessment.goal_class["marked"]
        days = self._days[-1:] if behind else self._days
        return {dt.date.fromordinal(day).isoformat(): self._on(day).run for day in days}

    def hindcasts(self) -> list[tuple[PastCatch, CatchOutlook]]:
        """Return each past year with the outlook that it would have had at this stage."""
        return hindcasts(self.past, self._catch(self.day)[1])

    def _on(self, day: int) -> CatchOutlook:
        return outlook_from(self.past, *self._catch(day), self.plan)

    def _catch(self, day: int) -> tuple[float, FishedDays | None]:
        """Return the catch up to a day, and the days fished, or None for those if it is whole."""
        marks = {each: marked for each, marked in self._marks.items() if each <= day}
        catch, fished = sum(marks.values()), self._log.until(day)
        if not (fished.shares and marks and marking_is_over(self.assessment, marks, day)):
            return catch, fished
        filled, last = fished.filled(marks), max(fished.shares)
        tail = sum(marked for each, marked in filled.items() if each > last - 7)
        tapered = tail <= MAX_TAIL_SHARE * sum(filled.values())
        due_by_then = past_shares(self.past, FishedDays({last: 1}, before=1))
        if not due_by_then:  # with no past timing, only this season can show that the run ended
            whole = tapered or self.assessment.over
            return (sum(filled.values()), None) if whole else (catch, fished)
        if tapered and fmean(due_by_then) >= MIN_LATE_SHARE:
            fished = replace(fished, after=1)  # later days had no fish, and count as fished
        whole = fmean(past_shares(self.past, fished)) >= MIN_WHOLE_SHARE
        return catch, None if whole else fished

"""The stage that a season has reached, which decides what its estimate can mean so far.

Chapman's estimate is for a finished experiment. It is too low while marking goes on, and too high
while the fish that handling held back are still on their way to the grounds.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from analysis import stats
from analysis.formatting import day
from analysis.season._arrays import Floats, Ints, iso_date
from analysis.season._table import SeasonTables
from analysis.season.cautions import Caution, catalog
from analysis.season.counting.census import Census
from analysis.season.experiment.recaptures import handling_delay, recaptures_are_few
from analysis.season.result import Stage
from fieldforms.protocol import Protocol

# The thresholds were set on simulated rivers: see benchmarks/in_season_study.py.
_RECENT_MARKS = 0.05  # a share of all marks, above which the last days are still busy
_CUT_OFF_MARKS = 0.15  # the same, above which marking cannot have been near its end
_MIN_DELAYS = 10  # fish caught again, for the season's own delay to count as measured
_MAX_GAP_DAYS = 7


@dataclass(frozen=True)
class SeasonStage:
    """The state of the fieldwork on the ordinal day `today`.

    `delay_days` is how much of the handling delay a lower limit must allow for.
    """

    today: int | None = None
    over: bool = False
    marking_under_way: bool = False
    marking_rows_late: bool = False
    late_marks_missing: bool = False
    few_recaptures: bool = True
    may_rise: bool = False
    delay_days: float = 0
    last_mark: int | None = None
    marking_ends: int | None = None

    @property
    def too_early(self) -> bool:
        """Return whether waiting for more fish may give a reliable estimate."""
        return not self.over and (self.few_recaptures or bool(self.cautions()))

    def cautions(self) -> list[Caution]:
        """Return the ways in which this stage biases an estimate from recaptures."""
        cautions, planned_end = [], _format_day(self.marking_ends)
        if self.marking_under_way:
            planned = self.marking_ends and self.today and self.today < self.marking_ends
            how_long = f"goes on until {planned_end}" if planned else "is still under way"
            cautions.append(catalog.MARKING_UNDER_WAY(how_long=how_long))
        if self.marking_rows_late:
            last_mark = _format_day(self.last_mark)
            cautions.append(catalog.MARKING_ROWS_LATE(last_mark=last_mark, planned_end=planned_end))
        if self.late_marks_missing:
            cautions.append(catalog.LATE_MARKS_MISSING())
        return cautions

    def as_result(self) -> Stage:
        return {
            "day": iso_date(self.today) if self.today else None,
            "over": self.over,
            "marking_under_way": self.marking_under_way,
            "marking_rows_late": self.marking_rows_late,
            "late_marks_missing": self.late_marks_missing,
            "too_early": self.too_early,
            "delay_days": round(self.delay_days, 1),
        }


def season_stage(tables: SeasonTables, protocol: Protocol, census: Census) -> SeasonStage:
    """Return the season's stage, judged from the goal's size class.

    If that class is scaled from others, it is judged from those instead.
    """
    today = tables.as_of.toordinal() if tables.as_of else _last_day(census, protocol)
    if _is_over(protocol, census, today):
        return SeasonStage(today, over=True)
    if today is None:
        return SeasonStage()

    goal = protocol.size_classes[protocol.class_names.index(protocol.goal_class_name)]
    positions = [protocol.class_names.index(name) for name in goal.fraction_of or [goal.name]]
    histories = [census.histories(census.size_class(position)) for position in positions]
    marked, inspected, recaptured = (np.concatenate(rows) for rows in zip(*histories, strict=True))
    # A date beyond the season's last day of work is a mistake, and says nothing of its stage.
    marked = marked[census.first.day[marked] <= today]
    inspected, recaptured = (r[census.second.day[r] <= today] for r in (inspected, recaptured))
    marks, inspections = census.first.day[marked], census.second.day[inspected]

    planned = protocol.marking_ends.toordinal() if protocol.marking_ends else None
    last_mark = int(marks.max()) if marks.size else None
    days, counts = np.unique(marks, return_counts=True)
    under_way = is_marking_under_way(
        dict(zip(days.tolist(), counts.tolist(), strict=True)), today, planned
    )
    cut_off = bool(planned and last_mark and not under_way and last_mark < planned - 3)
    cut_off = cut_off and _share_after(marks, (last_mark or 0) - 7) > _CUT_OFF_MARKS

    lateness, evidence = _late_marks(census, marked, inspected, recaptured)
    arriving = _still_arriving(inspections, today, marks_look_late=lateness > 1.4)
    few = recaptures_are_few(recaptured.size)
    missing = arriving and evidence and not few
    delay = 0.0
    # With few recaptures nothing can be tested, so the worst has to be allowed for.
    if missing or (arriving and few):
        unmarked = census.second.day[inspected[~census.has_mark[inspected]]]
        delay = _max_plausible_delay(
            _handling_delay_days(census, protocol), census.second.day[recaptured], unmarked, today
        )
    recent = _share_after(marks, today - 14) > _RECENT_MARKS
    return SeasonStage(
        today,
        marking_under_way=under_way,
        marking_rows_late=cut_off,
        late_marks_missing=missing,
        few_recaptures=few,
        may_rise=under_way or cut_off or (recent and (missing or delay > 0)),
        delay_days=delay,
        last_mark=last_mark,
        marking_ends=planned,
    )


def _is_over(protocol: Protocol, census: Census, today: int | None) -> bool:
    """Return whether the season is locked, or has reached the protocol's last day.

    A lock says nothing of a day before the last fish, to which `as_of` may have gone back.
    """
    locked = protocol.finished and not (
        census.first.table.has_later_rows or census.second.table.has_later_rows
    )
    return locked or bool(today and protocol.ends and today >= protocol.ends.toordinal())


def is_marking_under_way(marks: Mapping[int, int], today: int, planned_end: int | None) -> bool:
    """Return whether marking is still under way, given the number of marks by ordinal day.

    The planned end decides, unless there is none or many fish were marked after it. Then the last
    week's marks decide.
    """

    def busy_after(since: int) -> bool:
        later = sum(marked for date, marked in marks.items() if date > since)
        return later > _RECENT_MARKS * sum(marks.values())

    if planned_end is None or busy_after(planned_end):
        return busy_after(today - 7)
    return today < planned_end


def _last_day(census: Census, protocol: Protocol) -> int | None:
    """Return the last day of fieldwork, or None with no fish.

    A stray row or two, long after the rest, is taken to have a wrong date.
    """
    dates = np.concatenate([census.first.day, census.second.day])
    if not dates.size:
        return None
    first = int(dates.min())
    fish = np.bincount(dates - first)
    days = np.flatnonzero(fish)
    from_then_on = fish[days][::-1].cumsum()[::-1]
    gaps = np.diff(days, prepend=0)
    stray = (gaps > _MAX_GAP_DAYS) & (from_then_on <= max(2, 0.01 * dates.size))
    if protocol.ends and first <= (ends := protocol.ends.toordinal()):
        stray |= (days + first > ends) & (gaps > _MAX_GAP_DAYS)
    return first + int(days[stray.argmax() - 1])  # with no stray, that is the last


def _share_after(days: Ints, since: float) -> float:
    return float((days > since).mean()) if days.size else 0


def _late_marks(census: Census, marked: Ints, inspected: Ints, found: Ints) -> tuple[float, bool]:
    """Return a z-score for a lack of late marks among recaptures, and whether it is convincing.

    The score is how much earlier the recaptures were marked than all marked fish. Two more signs
    add to the evidence, since fish that mix show neither: that fish reach the grounds in the order
    in which they were marked, and that marked fish arrive later than the rest.
    """
    traced = found[census.traced[found]]
    marked_on, found_on = census.first.day[census.release[traced]], census.second.day[traced]
    early = _mean_z_score(marked_on, census.first.day[marked])
    lateness = None if early is None else -early
    in_order = None
    if traced.size > 2 and marked_on.std() and found_on.std():
        in_order = float(np.corrcoef(marked_on, found_on)[0, 1]) * math.sqrt(traced.size - 1)
    behind = _mean_z_score(census.second.day[found], census.second.day[inspected])

    signs = [(w, z) for w, z in ((1.5, lateness), (1, in_order), (1, behind)) if z is not None]
    if not signs:
        return 0, False
    # Stouffer's weighted z. Few recaptures need a lower threshold, to keep the same power.
    combined = sum(w * z for w, z in signs) / math.hypot(*(w for w, _ in signs))
    threshold = 1.4 if found.size < stats.ENOUGH_RECAPTURES else 2
    lateness = lateness or 0
    return lateness, lateness > 2.6 or (lateness >= 0 and combined > threshold)


def _mean_z_score(some: Ints, everyone: Ints) -> float | None:
    """Return the z-score of a sample's mean, as if drawn at random without replacement."""
    if not 0 < some.size < everyone.size or not everyone.std():
        return None
    error = everyone.std() * math.sqrt(1 / some.size - 1 / everyone.size)
    return float((some.mean() - everyone.mean()) / error)


def _still_arriving(inspections: Ints, today: int, *, marks_look_late: bool) -> bool:
    """Return whether the last five days' worth of surveys still found many new fish.

    It counts days surveyed, so that days lost to a flood do not pass for the end of the run.
    """
    if not inspections.size or today - inspections.max() > _MAX_GAP_DAYS:
        return False
    surveyed = np.unique(inspections)
    usual_gap = np.median(np.diff(surveyed)) if surveyed.size > 1 else 1
    since = surveyed[-min(math.ceil(5 / usual_gap), surveyed.size)]
    return _share_after(inspections, since - 1) >= (0.05 if marks_look_late else 0.1)


def _handling_delay_days(census: Census, protocol: Protocol) -> float:
    measured = handling_delay(census)
    if measured and measured["n"] >= _MIN_DELAYS:
        return measured["mean_minutes"] / (24 * 60)
    return protocol.assumed_delay_days


def _max_plausible_delay(delay: float, recaptured: Ints, unmarked: Ints, today: int) -> float:
    """Return the handling delay, reduced if the recaptures came too early to be that far behind.

    Marked fish that trail by d days arrive as the unmarked did d days before.
    """
    if recaptured.size < 2:
        return delay
    for days in np.arange(delay, 0, -1).tolist():
        expected: Floats = unmarked[unmarked <= today - days] + days
        if expected.size < 5:
            return min(days + 1, delay)
        spread = max(expected.std(), recaptured.std())
        error = spread * math.sqrt(1 / recaptured.size + 1 / expected.size)
        if recaptured.mean() - expected.mean() > -1.28 * error:
            return min(days + 1, delay)
    return 0


def _format_day(ordinal: int | None) -> str:
    return day(iso_date(ordinal) if ordinal else None, "%B")

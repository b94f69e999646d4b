"""The days on which the marking gear fished. A day that was not fished is not a catch of 0."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from analysis.exhibits.drawing.chart import ordinals
from analysis.season.result import DailyCatch

EffortTallies = Mapping[tuple[str, str], int]
"""The fish that the effort forms count, by gear and date."""

# A crew that records effort on this share of its days with a catch records it on every day fished.
MIN_EFFORT_COVERAGE = 0.8
NEIGHBOUR_DAYS = 4  # fished days on each side of a lost day, from which its catch is imputed


@dataclass(frozen=True)
class FishedDays:
    """The share of the gear that fished on each day, by ordinal.

    `before` and `after` are the shares for days outside `shares`.
    """

    shares: dict[int, float] = field(default_factory=dict)
    before: float = 0
    after: float = 0

    def on(self, day: int) -> float:
        if day in self.shares:
            return self.shares[day]
        return self.before if self.shares and day < next(iter(self.shares)) else self.after

    @property
    def days_lost(self) -> float:
        return sum(1 - share for share in self.shares.values())

    def filled(self, marks: Mapping[int, float]) -> dict[int, float]:
        """Return the daily marks, with those of lost days imputed from the rate on nearby days."""
        filled = dict(marks)
        worked = [day for day, share in self.shares.items() if share]
        for day, share in self.shares.items():
            if share < 0.999:
                earlier = [each for each in worked if each <= day][-NEIGHBOUR_DAYS:]
                later = [each for each in worked if each > day][:NEIGHBOUR_DAYS]
                if near := earlier + later:
                    rate = sum(marks.get(d, 0) for d in near) / sum(self.shares[d] for d in near)
                    filled[day] = marks.get(day, 0) + (1 - share) * rate
        return filled


class FishingLog:
    """A season's catch and effort, gear by gear."""

    def __init__(self, daily: Sequence[DailyCatch], tallies: EffortTallies | None = None) -> None:
        self._gears = [_gear_days(gear, tallies or {}) for gear in daily]
        #: The days that have a row of either kind.
        self.days = sorted({day for gear in self._gears for day in gear})

    def until(self, last: int) -> FishedDays:
        """Return the days fished, from the rows dated up to `last`.

        Each gear is weighted by its mean daily catch.
        """
        gears = [{day: row for day, row in gear.items() if day <= last} for gear in self._gears]
        if not (gears := [gear for gear in gears if gear]):
            return FishedDays()
        days = range(min(map(min, gears)), max(map(max, gears)) + 1)
        shares, before, total = dict.fromkeys(days, 0.0), 0.0, 0.0
        for gear in gears:
            recorded = [row.has_effort for row in gear.values() if row.catch]
            # Where effort is not recorded, a day with no row counts as fished, with no catch.
            unlisted = float(sum(recorded) < MIN_EFFORT_COVERAGE * len(recorded))
            # Later rows may be on their way, so a gear's days end with its last.
            fished = {
                day: gear[day].fished if day in gear else unlisted
                for day in range(days[0], max(gear) + 1)
            }
            # The half fish gives a gear that has caught nothing some weight.
            weight = (sum(row.catch for row in gear.values()) + 0.5) / max(sum(fished.values()), 1)
            for day, share in fished.items():
                shares[day] += weight * share
            before, total = before + weight * unlisted, total + weight
        return FishedDays({day: share / total for day, share in shares.items()}, before / total)


@dataclass(frozen=True)
class _GearDay:
    catch: int
    has_effort: bool
    fished: float


def _gear_days(gear: DailyCatch, tallies: EffortTallies) -> dict[int, _GearDay]:
    days = {}
    rows = zip(gear["date"], ordinals(gear["date"]), gear["catch"], gear["effort"], strict=True)
    for date, day, catch, effort in rows:
        fished = float(bool(catch or effort))
        # A tally includes fish caught again, so rows count as late only if it far exceeds them.
        if catch < (tally := tallies.get((gear["gear"], date), 0)) / 2:
            fished = catch / tally
        days[day] = _GearDay(catch, bool(effort), fished)
    return days

"""Part of a season's catch, in simulated rivers whose runs are known."""

import numpy as np
import pytest

from analysis.years.outlook.fished_days import FishedDays, FishingLog
from analysis.years.outlook.from_catch import PastCatch, normal_timing, outlook_from

DAYS = np.arange(-45, 46)


def simulated_year(rng, *, counted):
    """Simulate one year, and return its `PastCatch` and daily marks.

    Runs vary by 45%, catchability by 20%, and the mean date by 3.5 days, as on the Unuk.
    """
    run = rng.lognormal(8.3, 0.45)
    curve = np.exp(-0.5 * ((DAYS - rng.normal(0, 3.5)) / rng.normal(10, 1.5)) ** 2)
    luck = rng.gamma(8, 1 / 8, DAYS.size)  # good days and bad, as the water changes
    marks = rng.poisson(run * rng.lognormal(-2.8, 0.2) * luck * curve / curve.sum())
    dates = DAYS.repeat(marks)
    timing = dict(zip(DAYS.tolist(), (marks / marks.sum()).tolist(), strict=True))
    if not counted:
        timing = normal_timing(round(dates.mean()), dates.std())
    return PastCatch(0, run, marks.sum(), timing, counted), marks


def measure(*, counted, day, rivers, years=10, lost=()):
    """Return the share of 80% intervals that hold the run, and the mean error."""
    rng, held, errors = np.random.default_rng(1), [], []
    fished = FishedDays({each: float(each not in lost) for each in range(DAYS[0], day + 1)})
    for _ in range(rivers):
        past = [simulated_year(rng, counted=counted)[0] for _ in range(years)]
        now, marks = simulated_year(rng, counted=True)
        outlook = outlook_from(past, marks @ [fished.on(each) for each in DAYS], fished).run
        low, high = outlook.interval(0.8)
        held.append(low <= now.run <= high)
        errors.append(abs(outlook.value / now.run - 1))
    return np.mean(held), np.mean(errors)


@pytest.mark.parametrize("counted", [True, False])
@pytest.mark.parametrize(("day", "lost"), [(-8, ()), (5, range(-4, 3))])
def test_partway_intervals_hold_about_their_stated_level(counted, day, lost):
    held, _ = measure(counted=counted, day=day, rivers=200, lost=lost)
    assert held == pytest.approx(0.8, abs=0.085)  # three standard errors


def gear(name, catches, efforts):
    dates = [f"0001-01-{day:02}" for day in catches]  # so that each is its own ordinal
    return {"gear": name, "date": dates, "catch": list(catches.values()), "effort": efforts}


def test_effort_tells_a_day_with_no_fish_from_one_not_fished():
    nets = gear("set gillnet", {1: 4, 2: 0, 3: 0, 5: 8}, [6, 6, None, 6])
    fished = FishingLog([nets]).until(9)
    assert [fished.on(day) for day in range(7)] == [0, 1, 1, 0, 0, 1, 0]
    assert fished.filled({1: 4, 5: 8}) == {1: 4, 3: 4, 4: 4, 5: 8}  # 12 fish in 3 days


def test_with_no_effort_form_every_day_up_to_the_last_row_was_fished():
    fished = FishingLog([gear("fish wheel", {2: 4, 5: 8}, [None, None])]).until(9)
    assert [fished.on(day) for day in range(7)] == [1, 1, 1, 1, 1, 1, 0]


def test_a_gear_whose_rows_are_late_takes_away_its_part_of_the_day():
    wheel = gear("fish wheel", {1: 100, 2: 100, 3: 100}, [None] * 3)
    nets = gear("set gillnet", {1: 300, 2: 0}, [6, 6])
    fished = FishingLog([wheel, nets], {("set gillnet", "0001-01-02"): 280}).until(3)
    assert [fished.on(day) for day in (1, 2, 3)] == pytest.approx([1, 0.25, 0.25], abs=0.001)


if __name__ == "__main__":
    for counted in False, True:
        for years in 5, 10, 20:
            row = [
                measure(counted=counted, day=d, rivers=500, years=years) for d in (-13, -7, 0, 13)
            ]
            cells = (f"{held:.0%} held, {error:.0%} error" for held, error in row)
            print("Seasons" if counted else "Summaries", years, *cells, sep=" | ")

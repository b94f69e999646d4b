"""Where a number of fish, or an interval, stands against a goal."""

from collections.abc import Sequence

from analysis.season.result import Bound, Status


def against_goal(number: float, goal: Sequence[float] | None) -> Status | None:
    """Judged in whole fish, so that the word agrees with the figure printed beside it."""
    if not goal:
        return None
    if round(number) < goal[0]:
        return "below"
    return "above" if len(goal) > 1 and round(number) > goal[1] else "within"


def bounds_spanned(interval: Sequence[float], goal: Sequence[float]) -> list[Bound]:
    """Those with one end of the interval on each side, so that the status could be another."""
    low, high = (against_goal(limit, goal) for limit in interval)
    spanned: dict[Bound, bool] = {
        "lower": low == "below" and high != "below",
        "upper": high == "above" and low != "above",
    }
    return [bound for bound in spanned if spanned[bound]]

"""What is known of the escapement while there is no estimate to rely on, the same everywhere."""

from collections.abc import Sequence

from analysis.formatting import fish
from analysis.season.result import Escapement


def range_in_words(limits: list[float | None] | None) -> str:
    if not limits:
        return fish(None)
    low, high = limits
    return f"at least {fish(low)}" if high is None else f"{fish(low)} to {fish(high)}"


def known_so_far(escapement: Escapement, unit: str, *, over: bool) -> str:
    """As "At least 2,100 large fish so far". Empty with no fish, or an estimate to rely on."""
    if escapement["reliable"] or not (limits := escapement["range"]):
        return ""
    low, high = limits
    if high is not None:
        return f"Between {fish(low)} and {fish(high)} {unit}"
    return f"At least {fish(low)} {unit}" if over else f"At least {fish(low)} {unit} so far"


def goal_assured(escapement: Escapement) -> str:
    if not (escapement["goal_assured"] and (goal := escapement["goal"])):
        return ""
    return f"Even the lower limit clears the goal of at least {fish(goal[0])}."


def but_it_spans(bounds: Sequence[str] | None) -> str:
    """A clause to follow a status against a goal, where the interval leaves it open."""
    if not bounds:
        return ""
    which = "both its bounds" if len(bounds) > 1 else f"its {bounds[0]} bound"
    return f", but the interval spans {which}"

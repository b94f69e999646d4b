"""Phrases about the escapement's range and goal that the pages and reports share."""

from collections.abc import Sequence

from analysis.formatting import fish
from analysis.season.result import Escapement


def format_range(limits: list[float | None] | None) -> str:
    """Format a range as "2,100 to 3,400", or as "at least 2,100" if it has no upper limit."""
    if not limits:
        return fish(None)
    low, high = limits
    return f"at least {fish(low)}" if high is None else f"{fish(low)} to {fish(high)}"


def known_range(escapement: Escapement, unit: str, *, over: bool) -> str:
    """Return a phrase such as "at least 2,100 large fish so far", for an unreliable escapement.

    It is empty if the estimate is reliable, or if there is no range.
    """
    if escapement["reliable"] or not (limits := escapement["range"]):
        return ""
    low, high = limits
    if high is not None:
        return f"between {fish(low)} and {fish(high)} {unit}"
    return f"at least {fish(low)} {unit}" if over else f"at least {fish(low)} {unit} so far"


def describe_goal_assured(escapement: Escapement) -> str:
    """Return a sentence that says the goal is assured, if the result says so."""
    if not (escapement["goal_assured"] and (goal := escapement["goal"])):
        return ""
    return f"Even the lower limit clears the goal of at least {fish(goal[0])}."


def spanned_bounds_clause(bounds: Sequence[str] | None) -> str:
    """Return the clause that says which bounds of a goal the interval spans, if any."""
    if not bounds:
        return ""
    which = "both its bounds" if len(bounds) > 1 else f"its {bounds[0]} bound"
    return f", but the interval spans {which}"

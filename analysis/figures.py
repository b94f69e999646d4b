"""Numbers as the reports print them."""

from collections.abc import Sequence

MISSING = "–"


def fish(number: float | None) -> str:
    return MISSING if number is None else f"{number:,.0f}"


def percent(share: float | None) -> str:
    return MISSING if share is None else f"{share:.1%}"


def fish_interval(bounds: Sequence[float] | None) -> str:
    return " to ".join(map(fish, bounds)) if bounds else MISSING


def percent_interval(bounds: Sequence[float] | None) -> str:
    return " to ".join(map(percent, bounds)) if bounds else MISSING

"""Formatting of numbers, dates and phrases for pages and reports."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

MISSING = "–"
# Size classes that do not take "fish" after them.
_ALONE = {"all": "the run", "jack": "jacks", "jacks": "jacks", "adults": "adults"}


def fish(number: float | None) -> str:
    """Format a number of fish as a whole number with commas, or a dash for None."""
    return decimal(number, 0)


def decimal(number: float | None, places: int = 2) -> str:
    """Format a number to `places` decimals with commas, or a dash for None."""
    return MISSING if number is None else f"{number:z,.{places}f}"


def percent(share: float | None, places: int = 1) -> str:
    """Format a share from 0 to 1 as a percentage, or a dash for None."""
    return MISSING if share is None else f"{share:z.{places}%}"


def fish_interval(bounds: Sequence[float] | None) -> str:
    """Format an interval of fish, as in "4,830 to 6,750"."""
    return " to ".join(map(fish, bounds)) if bounds else MISSING


def percent_interval(bounds: Sequence[float] | None) -> str:
    """Format an interval of shares, as in "12.0% to 18.5%"."""
    return " to ".join(map(percent, bounds)) if bounds else MISSING


def with_se(figure: Mapping[str, Any]) -> str:
    """Format an estimate with its standard error, as in "5,645 (SE = 490)"."""
    return f"{fish(figure['estimate'])} (SE = {fish(figure['se'])})"


def chance(share: float) -> str:
    """Format a share of replicates as a percentage, never rounded to 100% or to 0%."""
    if 0.99 < share < 1:
        return "over 99%"
    return "under 1%" if 0 < share < 0.01 else percent(share, 0)


def p_value(p: float | None) -> str:
    """Format a p-value to three decimals, or as "<0.001"."""
    return "<0.001" if p is not None and p < 0.001 else decimal(p, 3)


def p_equals(p: float | None) -> str:
    """Format a P value for a sentence, as "P = 0.027" or "P < 0.001"."""
    return "P < 0.001" if p is not None and p < 0.001 else f"P = {decimal(p, 3)}"


def day(date: dt.date | str | None, month: str = "%b") -> str:
    """Format a date without its year, as in "4 Jul", with `month` as the month's strftime code."""
    if isinstance(date, str):
        date = dt.date.fromisoformat(date)
    return MISSING if date is None else f"{date.day} {date:{month}}"


def duration(minutes: float) -> str:
    """Format minutes as days, hours and minutes, as in "2 d 3 h 10 min"."""
    hours, minute = divmod(round(minutes), 60)
    parts = zip((*divmod(hours, 24), minute), ("d", "h", "min"), strict=True)
    return " ".join(f"{amount} {unit}" for amount, unit in parts if amount) or "0 min"


def listed(items: Iterable[object]) -> str:
    """Join items as an English list, as in "a, b and c"."""
    *most, last = [*map(str, items)] or [""]
    return f"{', '.join(most)} and {last}" if most else last


def natural_sort_key(name: str) -> list[str | int]:
    """Return a natural sort key, by which "km 9" comes before "km 10"."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


def class_phrase(names: Iterable[str]) -> str:
    """Name size classes in a sentence, as in "medium and large fish".

    The single class "all" becomes "the run".
    """
    each = [*names]
    if _ALONE.keys().isdisjoint(each):
        return f"{listed(each)} fish"
    return listed(_ALONE.get(name, f"{name} fish") for name in each)


def class_adjective(name: str) -> str:
    """Return a class's name as an adjective: "adults" gives the "adult" of "adult coho salmon"."""
    return name.removesuffix("s") if name in _ALONE else name


def class_heading(name: str) -> str:
    """Return a size class's name as a heading."""
    return "All sizes" if name == "all" else sentence(name)


def quoted(text: str) -> str:
    """Put someone's words in quotation marks, punctuated to end a sentence."""
    return f"“{text}”" if text.endswith((".", "?", "!")) else f"“{text}.”"


def counted(count: float, noun: str) -> str:
    """Format a count with its noun, adding "s" unless the count is 1."""
    return f"{fish(count)} {noun}{'' if count == 1 else 's'}"


def sentence(text: str) -> str:
    """Capitalise the first letter, and leave the rest unchanged."""
    return text[:1].upper() + text[1:]


def non_breaking(text: str) -> str:
    """Replace spaces with no-break spaces, so that a narrow column cannot split the phrase."""
    return text.replace(" ", "\N{NO-BREAK SPACE}")

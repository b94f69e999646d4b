"""Numbers as the reports print them."""

import datetime as dt
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

MISSING = "–"
# Size classes that do not take "fish" after them.
_ALONE = {"all": "the run", "jack": "jacks", "jacks": "jacks", "adults": "adults"}


def fish(number: float | None) -> str:
    return decimal(number, 0)


def decimal(number: float | None, places: int = 2) -> str:
    return MISSING if number is None else f"{number:z,.{places}f}"


def percent(share: float | None, places: int = 1) -> str:
    return MISSING if share is None else f"{share:z.{places}%}"


def fish_interval(bounds: Sequence[float] | None) -> str:
    return " to ".join(map(fish, bounds)) if bounds else MISSING


def percent_interval(bounds: Sequence[float] | None) -> str:
    return " to ".join(map(percent, bounds)) if bounds else MISSING


def with_se(figure: Mapping[str, Any]) -> str:
    """5,645 (SE = 490)"""
    return f"{fish(figure['estimate'])} (SE = {fish(figure['se'])})"


def chance(share: float) -> str:
    """A share of replicates, never rounded up to all of them or down to none."""
    if 0.99 < share < 1:
        return "over 99%"
    return "under 1%" if 0 < share < 0.01 else percent(share, 0)


def p_value(p: float | None) -> str:
    return "<0.001" if p is not None and p < 0.001 else decimal(p, 3)


def day(date: dt.date | str | None, month: str = "%b") -> str:
    if isinstance(date, str):
        date = dt.date.fromisoformat(date)
    return MISSING if date is None else f"{date.day} {date:{month}}"


def duration(minutes: float) -> str:
    hours, minute = divmod(round(minutes), 60)
    parts = zip((*divmod(hours, 24), minute), ("d", "h", "min"), strict=True)
    return " ".join(f"{amount} {unit}" for amount, unit in parts if amount) or "0 min"


def listed(items: Iterable[object]) -> str:
    """a, b and c"""
    *most, last = [*map(str, items)] or [""]
    return f"{', '.join(most)} and {last}" if most else last


def naturally(name: str) -> list[str | int]:
    """A key for sorting, by which "km 9" comes before "km 10"."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)]


def of_classes(names: Iterable[str]) -> str:
    """Size classes in a sentence: "medium and large fish". The one class "all" is "the run"."""
    each = [*names]
    if _ALONE.keys().isdisjoint(each):
        return f"{listed(each)} fish"
    return listed(_ALONE.get(name, f"{name} fish") for name in each)


def before_a_noun(name: str) -> str:
    """A class as an adjective: the "adult" of "adult coho salmon", if it is named "adults"."""
    return name.removesuffix("s") if name in _ALONE else name


def class_heading(name: str) -> str:
    return "All sizes" if name == "all" else sentence(name)


def quoted(text: str) -> str:
    """Someone's words, as the end of a sentence."""
    return f"“{text}”" if text.endswith((".", "?", "!")) else f"“{text}.”"


def counted(count: float, noun: str) -> str:
    return f"{fish(count)} {noun}{'' if count == 1 else 's'}"


def sentence(text: str) -> str:
    """With a capital first, and the rest as it was."""
    return text[:1].upper() + text[1:]


def unbroken(text: str) -> str:
    """For a phrase that a narrow column must not split."""
    return text.replace(" ", "\N{NO-BREAK SPACE}")

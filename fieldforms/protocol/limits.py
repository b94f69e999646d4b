"""The limit on the length of a protocol's lists."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from fieldforms.errors import InputError

MAX_LIST_LENGTH = 500


def require_within_limit(now: Mapping[str, Any], *, was: Mapping[str, Any]) -> None:
    """Raise an InputError if a change makes any list or table longer than the limit.

    Earlier releases had no limit. A list that is already past it may be edited, but not grow.
    """
    before = _longest(was)
    for name, length in _longest(now).items():
        if length > max(MAX_LIST_LENGTH, before[name]):
            raise InputError(
                f"{name}: this would have {length:,} entries, and the limit is {MAX_LIST_LENGTH}."
            )


def _longest(settings: Mapping[str, Any]) -> Counter[str]:
    """Return the length of the longest list or table under each setting's dotted name."""
    longest: Counter[str] = Counter()
    for setting, value in settings.items():
        for name, length in _lengths(setting, value):
            longest[name] = max(longest[name], length)
    return longest


def _lengths(name: str, value: object) -> Iterator[tuple[str, int]]:
    if isinstance(value, Mapping):
        yield name, len(value)
        for key, entry in value.items():
            yield from _lengths(f"{name}.{key}", entry)
    elif isinstance(value, list):
        yield name, len(value)
        for entry in value:
            yield from _lengths(name, entry)

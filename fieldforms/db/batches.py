"""Splitting of long sequences into batches."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

T = TypeVar("T")


def batches(items: Iterable[T], size: int = 900) -> Iterator[list[T]]:
    """Yield the items in lists of at most `size`.

    The default is short enough for an SQL `IN`, whose length SQLite limits.
    """
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch

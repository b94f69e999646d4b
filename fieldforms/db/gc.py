"""Garbage collector tuning for bulk loads."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

RELAXED_THRESHOLD = 200_000  # new objects between two collections; Python's default is 700


@contextmanager
def relaxed_gc() -> Iterator[None]:
    """Run the garbage collector less often inside the block.

    Use it for work that holds a season's rows in memory. They make no reference cycles, yet each
    collection walks them all.
    """
    before = gc.get_threshold()
    if not 0 < before[0] < RELAXED_THRESHOLD:  # another thread raised it, and will restore it
        yield
        return
    gc.set_threshold(RELAXED_THRESHOLD, *before[1:])
    try:
        yield
    finally:
        gc.set_threshold(*before)

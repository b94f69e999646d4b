import gc
from collections.abc import Iterator
from contextlib import contextmanager

SELDOM = 200_000  # new objects between two collections; Python's default is 700


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """For work that holds a season's rows. They make no cycles, yet each collection walks them."""
    before = gc.get_threshold()
    if not 0 < before[0] < SELDOM:  # another thread has seen to it, and will put it back
        yield
        return
    gc.set_threshold(SELDOM, *before[1:])
    try:
        yield
    finally:
        gc.set_threshold(*before)

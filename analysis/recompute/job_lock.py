"""One job at a time for each season, across threads, commands and workers.

Both kinds of lock end with the process that holds them, so a killed worker leaves none behind.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.db import Error, connection
from filelock import FileLock, Timeout

ADVISORY_LOCKS = 0x455352  # any number will do, so long as every process uses the same


@contextmanager
def season_lock(season_id: int, *, wait: bool = True) -> Iterator[bool]:
    """Gives whether the lock was had. Its holder may take it again."""
    lock = _in_a_file if connection.vendor == "sqlite" else _in_postgresql
    with lock(season_id, wait) as had:
        yield had


@contextmanager
def _in_a_file(season_id: int, wait: bool) -> Iterator[bool]:
    lock = FileLock(settings.HOME / "locks" / f"season-{season_id}.lock", is_singleton=True)
    try:
        held = lock.acquire(blocking=wait)
    except Timeout:
        yield False
    else:
        with held:
            yield True


@contextmanager
def _in_postgresql(season_id: int, wait: bool) -> Iterator[bool]:
    def call(function: str) -> object:
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}(%s::int, %s::int)", [ADVISORY_LOCKS, season_id])
            return cursor.fetchone()[0]

    if wait:
        call("pg_advisory_lock")
    elif not call("pg_try_advisory_lock"):
        yield False
        return
    try:
        yield True
    finally:
        with suppress(Error):  # a lost connection has let go already
            call("pg_advisory_unlock")

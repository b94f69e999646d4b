"""The lock that allows one job at a time for each season, across threads and processes.

It is a file lock on SQLite and an advisory lock on PostgreSQL. Both end with the process that holds
them, so a killed worker leaves none behind.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.conf import settings
from django.db import Error, connection
from filelock import FileLock, Timeout

ADVISORY_LOCK_NAMESPACE = 0x455352  # any number will do, so long as every process uses the same


@contextmanager
def job_lock(season_id: int, *, wait: bool = True) -> Iterator[bool]:
    """Hold a season's job lock for the block, and yield whether it was acquired.

    The lock is reentrant. Only with `wait=False` can it fail to be acquired.
    """
    lock = _file_lock if connection.vendor == "sqlite" else _advisory_lock
    with lock(season_id, wait) as acquired:
        yield acquired


@contextmanager
def _file_lock(season_id: int, wait: bool) -> Iterator[bool]:
    lock = FileLock(settings.HOME / "locks" / f"season-{season_id}.lock", is_singleton=True)
    try:
        held = lock.acquire(blocking=wait)
    except Timeout:
        yield False
    else:
        with held:
            yield True


@contextmanager
def _advisory_lock(season_id: int, wait: bool) -> Iterator[bool]:
    def call(function: str) -> object:
        with connection.cursor() as cursor:
            cursor.execute(
                f"SELECT {function}(%s::int, %s::int)", [ADVISORY_LOCK_NAMESPACE, season_id]
            )
            return cursor.fetchone()[0]

    if wait:
        call("pg_advisory_lock")
    elif not call("pg_try_advisory_lock"):
        yield False
        return
    try:
        yield True
    finally:
        with suppress(Error):  # a lost connection has released it already
            call("pg_advisory_unlock")

"""Requests line up here for SQLite's one write lock, and leave if the line stops moving.

Left to SQLite, each would wait a minute behind a long import, on one of the server's threads.
Commands and background jobs do not come this way, and wait their turn.
"""

import sqlite3
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import partial
from typing import Any

from django.db import OperationalError, connection

# In seconds since the line last moved. Many short writes keep it moving, so none is refused.
PATIENCE = 5.0
PATIENCE_IN_A_CROWD = 1.0
CROWD = 16  # the server has more threads than this, and the rest are for pages
ONE_TRY_MS = 50
TAKES_THE_LOCK = ("BEGIN IMMEDIATE", "INSERT", "UPDATE", "DELETE")

_optional = ContextVar("optional", default=False)


class DatabaseBusyError(Exception):
    """Nothing was written. It is no DatabaseError, which Django's sessions would misread."""


class WriteQueue:
    def __init__(self) -> None:
        self._line: deque[object] = deque()
        self._moved = threading.Condition()
        self._moved_at = 0.0

    def write(self, statement: Callable[[], Any]) -> Any:
        place = object()
        with self._moved:
            if not self._line:
                self._moved_at = time.monotonic()
            self._line.append(place)
        try:
            while True:
                with self._moved:
                    first = self._moved.wait_for(lambda: self._line[0] is place, ONE_TRY_MS / 1000)
                if first:
                    with suppress(DatabaseBusyError):
                        result = _try(statement)
                        self._moved_at = time.monotonic()
                        return result
                if self._is_hopeless(place):
                    raise DatabaseBusyError
        finally:
            with self._moved:
                self._line.remove(place)
                self._moved.notify_all()

    def _is_hopeless(self, place: object) -> bool:
        with self._moved:
            patience = PATIENCE if self._line.index(place) < CROWD else PATIENCE_IN_A_CROWD
            return time.monotonic() - self._moved_at >= patience


_queue = WriteQueue()


def _try(statement: Callable[[], Any]) -> Any:
    database = connection.connection
    (usual,) = database.execute("PRAGMA busy_timeout").fetchone()
    database.execute(f"PRAGMA busy_timeout = {ONE_TRY_MS}")
    try:
        return statement()
    except OperationalError as error:
        if getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY:
            raise DatabaseBusyError from error
        raise
    finally:
        database.execute(f"PRAGMA busy_timeout = {usual}")


@contextmanager
def queueing_writes() -> Iterator[None]:
    """Around a request. Only its first write can be refused, so it is never left half done."""
    begun = False

    def wrapper(execute: Callable[..., Any], sql: str, params: Any, many: bool, about: Any) -> Any:
        nonlocal begun
        statement = partial(execute, sql, params, many, about)
        if many or connection.connection.in_transaction or not sql.startswith(TAKES_THE_LOCK):
            return statement()
        if _optional.get():
            return _try(statement)
        result = statement() if begun else _queue.write(statement)
        begun = True
        return result

    if connection.vendor == "sqlite":
        with connection.execute_wrapper(wrapper):
            yield
    else:
        yield


@contextmanager
def unless_busy() -> Iterator[None]:
    """For writes that a page can do without. The block ends at one that would have to wait."""
    token = _optional.set(True)
    try:
        with suppress(DatabaseBusyError):
            yield
    finally:
        _optional.reset(token)

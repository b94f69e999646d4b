"""A first-in, first-out queue of requests for SQLite's single write lock.

A request times out if the queue stops moving. Left to SQLite, each would wait a minute behind a
long import, and hold one of the server's threads. Commands and background jobs bypass the queue,
and wait as long as SQLite lets them.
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

# Timeouts, in seconds since the queue last moved.
# Many short writes keep it moving, so none is refused.
TIMEOUT = 5.0
TIMEOUT_UNDER_LOAD = 1.0
# Requests behind this many get the shorter timeout. The server has more threads than this, and the
# rest are for pages.
MAX_WAITING_WRITERS = 16
ATTEMPT_TIMEOUT_MS = 50
LOCKING_STATEMENTS = ("BEGIN IMMEDIATE", "INSERT", "UPDATE", "DELETE")

_optional = ContextVar("optional", default=False)


class DatabaseBusyError(Exception):
    """The write lock was not free in time, and nothing was written.

    It is not a DatabaseError, because Django's session code would misread that.
    """


class WriteQueue:
    """The requests of this process that are waiting for the write lock, in order of arrival."""

    def __init__(self) -> None:
        self._waiting: deque[object] = deque()
        self._moved = threading.Condition()
        self._moved_at = 0.0

    def write(self, statement: Callable[[], Any]) -> Any:
        """Run a statement when its turn comes, or raise DatabaseBusyError on a timeout."""
        ticket = object()
        with self._moved:
            if not self._waiting:
                self._moved_at = time.monotonic()
            self._waiting.append(ticket)
        try:
            while True:
                with self._moved:
                    first = self._moved.wait_for(
                        lambda: self._waiting[0] is ticket, ATTEMPT_TIMEOUT_MS / 1000
                    )
                if first:
                    with suppress(DatabaseBusyError):
                        result = _attempt_write(statement)
                        self._moved_at = time.monotonic()
                        return result
                if self._timed_out(ticket):
                    raise DatabaseBusyError
        finally:
            with self._moved:
                self._waiting.remove(ticket)
                self._moved.notify_all()

    def _timed_out(self, ticket: object) -> bool:
        with self._moved:
            under_load = self._waiting.index(ticket) >= MAX_WAITING_WRITERS
            timeout = TIMEOUT_UNDER_LOAD if under_load else TIMEOUT
            return time.monotonic() - self._moved_at >= timeout


_queue = WriteQueue()


def _attempt_write(statement: Callable[[], Any]) -> Any:
    """Run a statement once with a short busy timeout, or raise DatabaseBusyError."""
    database = connection.connection
    (usual,) = database.execute("PRAGMA busy_timeout").fetchone()
    database.execute(f"PRAGMA busy_timeout = {ATTEMPT_TIMEOUT_MS}")
    try:
        return statement()
    except OperationalError as error:
        if getattr(error.__cause__, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY:
            raise DatabaseBusyError from error
        raise
    finally:
        database.execute(f"PRAGMA busy_timeout = {usual}")


@contextmanager
def queued_writes() -> Iterator[None]:
    """Send the first write inside the block through the queue, if the database is SQLite.

    Wrap a request in it. Only the first write can be refused, so no request is left half done.
    """
    has_written = False

    def wrapper(
        execute: Callable[..., Any], sql: str, params: Any, many: bool, context: Any
    ) -> Any:
        nonlocal has_written
        statement = partial(execute, sql, params, many, context)
        if many or connection.connection.in_transaction or not sql.startswith(LOCKING_STATEMENTS):
            return statement()
        if _optional.get():
            return _attempt_write(statement)
        result = statement() if has_written else _queue.write(statement)
        has_written = True
        return result

    if connection.vendor == "sqlite":
        with connection.execute_wrapper(wrapper):
            yield
    else:
        yield


@contextmanager
def unless_busy() -> Iterator[None]:
    """Skip the rest of the block if one of its writes would have to wait.

    Use it for writes that a page can do without.
    """
    token = _optional.set(True)
    try:
        with suppress(DatabaseBusyError):
            yield
    finally:
        _optional.reset(token)

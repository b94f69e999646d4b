"""The health check."""

import shutil
import time

from django.conf import settings
from django.db import DatabaseError, connection
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from analysis.recompute.staleness import max_staleness
from fieldforms.access import public_view

MIN_FREE_BYTES = 2**20  # a batch of rows can fail with less, though the disk is not quite full
FULL_DISK_MEMORY = 120  # seconds for which one refused write counts


class DatabaseDisk:
    """What this process knows of the disk that holds the database."""

    def __init__(self) -> None:
        self._full_until = float("-inf")

    def note_refused_write(self) -> None:
        """Record that PostgreSQL, whose disk cannot be measured from here, had no room."""
        self._full_until = time.monotonic() + FULL_DISK_MEMORY

    def is_full(self) -> bool:
        """Return whether a write is likely to fail for lack of room."""
        if time.monotonic() < self._full_until:
            return True
        on_sqlite = connection.vendor == "sqlite"
        return on_sqlite and shutil.disk_usage(settings.HOME).free < MIN_FREE_BYTES


database_disk = DatabaseDisk()


@public_view
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """Report whether the server can accept rows, and how stale its estimates are.

    Accepting rows needs the database and room on its disk, but not the broker.
    """
    if database_disk.is_full():
        return JsonResponse({"status": "The disk is full."}, status=503)
    try:
        stale = max_staleness()
    except DatabaseError:
        return JsonResponse({"status": "The database does not answer."}, status=503)
    seconds = None if stale is None else round(stale.total_seconds())
    return JsonResponse({"status": "ok", "oldest_stale_estimate_seconds": seconds})

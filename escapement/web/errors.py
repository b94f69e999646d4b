"""The response to a failed request, which names the cause if people can act on it."""

import errno
import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string

from escapement.web.busy import RETRY_AFTER, busy_response
from escapement.web.health import database_disk
from fieldforms.db.write_queue import DatabaseBusyError

SQLITE_FULL = "SQLITE_FULL"
POSTGRESQL_DISK_FULL = "53100"


def server_error(request: HttpRequest) -> HttpResponse:
    """Return the error page, or a JSON error under /api/, for an unhandled exception."""
    if isinstance(sys.exception(), DatabaseBusyError):  # from middleware, such as the session's
        return busy_response(request)
    if _postgresql_is_full(sys.exception()):
        database_disk.note_refused_write()
    status, detail = status_and_message(sys.exception())
    headers = {"Retry-After": str(RETRY_AFTER)} if status == 503 else {}
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": detail}, status=status, headers=headers)
    # Without the request, since finding its user would need the database again.
    page = render_to_string("500.html", {"detail": detail})
    return HttpResponse(page, status=status, headers=headers)


def status_and_message(error: BaseException | None) -> tuple[int, str]:
    """Return the HTTP status and the message for an unhandled exception."""
    driver_error = error and error.__cause__
    if (
        getattr(error, "errno", None) == errno.ENOSPC
        or getattr(driver_error, "sqlite_errorname", None) == SQLITE_FULL
        or _postgresql_is_full(error)
    ):
        return 507, "The server's disk is full, so nothing was stored. Tell whoever runs it."
    if isinstance(error, OperationalError | InterfaceError):
        return (
            503,
            "The server cannot use its database just now. It may be busy, down or out of room.",
        )
    return 500, "The server failed. The cause is in its log."


def _postgresql_is_full(error: BaseException | None) -> bool:
    return getattr(error and error.__cause__, "sqlstate", None) == POSTGRESQL_DISK_FULL

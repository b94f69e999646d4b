"""The health check."""

from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from analysis.recompute.staleness import max_staleness
from fieldforms.access import public_view


@public_view
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """Report whether the server can accept rows, and how stale its estimates are.

    Accepting rows needs the database, but not the broker.
    """
    try:
        stale = max_staleness()
    except DatabaseError:
        return JsonResponse({"status": "The database does not answer."}, status=503)
    seconds = None if stale is None else round(stale.total_seconds())
    return JsonResponse({"status": "ok", "oldest_stale_estimate_seconds": seconds})

from django.db import DatabaseError
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache

from fieldforms.access import open_to_all
from fieldforms.models import Season


@open_to_all
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    """Whether rows can be taken. That needs the database, and not the broker."""
    try:
        Season.objects.exists()
    except DatabaseError:
        return JsonResponse({"status": "The database does not answer."}, status=503)
    return JsonResponse({"status": "ok"})

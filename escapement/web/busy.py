"""The middleware that queues a request's writes, and the 503 response when that times out."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.cache import add_never_cache_headers

from escapement.web.middleware import View
from fieldforms.db.write_queue import DatabaseBusyError, queued_writes

RETRY_AFTER = 5  # seconds
DETAIL = "The server is busy storing something large, such as an import. Try again in a moment."


class WriteQueueMiddleware:
    """Middleware that sends each request's first write through SQLite's write queue."""

    def __init__(self, get_response: View) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with queued_writes():
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return busy_response(request) if isinstance(error, DatabaseBusyError) else None


def busy_response(request: HttpRequest) -> HttpResponse:
    """Return a 503 response that asks the client to try again, with its form if it had one."""
    response: HttpResponse
    if request.path.startswith("/api/"):
        response = JsonResponse({"detail": DETAIL}, status=503)
    else:
        # A page cannot hold a file, and must not hold a password. The browser still has both.
        only_by_reload = request.FILES or any("password" in name for name in request.POST)
        context = {
            "posted": request.method == "POST",
            "fields": [] if only_by_reload else list(request.POST.lists()),
        }
        response = HttpResponse(render_to_string("busy.html", context), status=503)
    response["Retry-After"] = RETRY_AFTER
    add_never_cache_headers(response)
    return response

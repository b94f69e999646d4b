"""Limits on the rate, size and nesting of API requests.

They are far above real use.
"""

import time
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.core.exceptions import RequestDataTooBig
from rest_framework.exceptions import ParseError
from rest_framework.parsers import JSONParser
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.throttling import BaseThrottle


class PerMinuteThrottle(BaseThrottle):
    """A fixed-window rate limit for each user, counted in this process.

    It needs no other service. REST framework's own throttle keeps a list of every request's time,
    which at this rate would cost more than the request.
    """

    def allow_request(self, request: Request, view: object) -> bool:
        key = f"requests:{request.user.pk}:{time.time() // 60:.0f}"
        cache.add(key, 0, timeout=120)
        return bool(cache.incr(key) <= settings.API_REQUESTS_PER_MINUTE)

    def wait(self) -> float:
        return 60 - time.time() % 60


class ShallowJSONParser(JSONParser):
    """A JSON parser that answers 400, not 500, to JSON that is nested too deeply."""

    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().parse(*args, **kwargs)
        except RecursionError:
            raise ParseError("The JSON is nested too deeply.") from None


def exception_handler(error: Exception, context: dict[str, Any]) -> Response | None:
    """Answer 413 to a request that is too big, and leave other errors to REST framework."""
    from rest_framework import views  # which imports this module, through the settings

    if isinstance(error, RequestDataTooBig):
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        return Response({"detail": f"A request may hold {limit} MB. Send smaller batches."}, 413)
    return views.exception_handler(error, context)

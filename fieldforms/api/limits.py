"""Bounds on what one request may be. They are far above real use."""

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


class RequestsPerMinute(BaseThrottle):
    """A counter for each user and minute, in this process, so that it needs no other service.

    REST framework's own throttle keeps a list of every request's time, which at this rate
    would cost more than the request.
    """

    def allow_request(self, request: Request, view: object) -> bool:
        key = f"requests:{request.user.pk}:{time.time() // 60:.0f}"
        cache.add(key, 0, timeout=120)
        return bool(cache.incr(key) <= settings.API_REQUESTS_PER_MINUTE)

    def wait(self) -> float:
        return 60 - time.time() % 60


class ShallowJSONParser(JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().parse(*args, **kwargs)
        except RecursionError:
            raise ParseError("The JSON is nested too deeply.") from None


def exception_handler(error: Exception, context: dict[str, Any]) -> Response | None:
    from rest_framework import views  # which imports this module, through the settings

    if isinstance(error, RequestDataTooBig):
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        return Response({"detail": f"A request may hold {limit} MB. Send smaller batches."}, 413)
    return views.exception_handler(error, context)

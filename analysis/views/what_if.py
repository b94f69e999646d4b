"""The shared parts of the pages that try some inputs before a leader stores them.

Such a page is a single form, so that every button sends the inputs as they stand on the screen. A
leader's form is posted, and its `show` button redirects to an address that holds the inputs. Other
people may not post, so their form goes straight to that address.
"""

from collections.abc import Collection
from urllib.parse import urlencode

from django.http import HttpRequest, QueryDict


def submitted_inputs(request: HttpRequest, fields: Collection[str]) -> QueryDict:
    """Return the posted inputs, or the query string's if none of these fields was posted."""
    return request.POST if any(name in request.POST for name in fields) else request.GET


def address_of_inputs(request: HttpRequest, fields: Collection[str]) -> str:
    """Return the address at which this page shows the submitted inputs."""
    inputs = submitted_inputs(request, fields)
    return f"{request.path}?{urlencode({name: inputs[name] for name in fields if name in inputs})}"

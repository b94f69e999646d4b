from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages

from fieldforms.access import MemberRequest
from fieldforms.errors import InputError
from fieldforms.models import Role
from fieldforms.sync import Sender


def sender_of(request: MemberRequest, source: str = "office") -> Sender:
    return Sender(name=request.user.username, source=source, leads=request.role == Role.LEADER)


@contextmanager
def telling(request: MemberRequest, success: str) -> Iterator[None]:
    """Show on the next page that the block worked, or why it did not."""
    try:
        yield
    except InputError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, success)


def posted_keys(request: MemberRequest, name: str) -> list[int]:
    return [
        int(key)
        for key in request.POST.getlist(name)
        if key.isascii() and key.isdigit() and len(key) < 19
    ]

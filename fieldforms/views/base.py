from collections.abc import Iterator
from contextlib import contextmanager
from uuid import UUID

from django.contrib import messages

from fieldforms.access import MemberRequest
from fieldforms.errors import InputError
from fieldforms.imports.drafts import Draft
from fieldforms.models import Role, Season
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


def waiting_draft(request: MemberRequest, season: Season, key: UUID) -> Draft | None:
    """The file that a preview is of, unless it is gone or this request discards it."""
    draft = Draft.find(season, key)
    if draft is None:
        messages.error(request, "That file is no longer waiting. It was loaded, or discarded.")
    elif "discard" in request.POST:
        draft.discard()
        return None
    return draft


def posted_keys(request: MemberRequest, name: str) -> list[int]:
    return [
        int(key)
        for key in request.POST.getlist(name)
        if key.isascii() and key.isdigit() and len(key) < 19
    ]

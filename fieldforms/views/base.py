"""Helpers that the office's views share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from uuid import UUID

from django.contrib import messages

from fieldforms.access import MemberRequest
from fieldforms.errors import InputError
from fieldforms.imports.drafts import Draft
from fieldforms.models import Role, Season
from fieldforms.sync import Sender


def sender_of(request: MemberRequest, source: str = "office") -> Sender:
    """Return the signed-in person as the sender of a change."""
    return Sender(name=request.user.username, source=source, leads=request.role == Role.LEADER)


@contextmanager
def flash_outcome(request: MemberRequest, success: str) -> Iterator[None]:
    """Show a message on the next page: `success`, or the InputError that the block raised."""
    try:
        yield
    except InputError as error:
        messages.error(request, str(error))
    else:
        messages.success(request, success)


def flash_batch(
    request: MemberRequest, action: Callable[[], int], *, posted: int, success: str, skipped: str
) -> None:
    """Run an action on `posted` items, and say on the next page how many it reached.

    The action returns that count. `skipped` says why it may have passed over some.
    """
    try:
        done = action()
    except InputError as error:
        messages.error(request, str(error))
        return
    if not done:
        messages.error(request, f"Nothing was changed. {skipped}")
    elif done < posted:
        messages.error(request, f"That was done for only {done} of the {posted}. {skipped}")
    else:
        messages.success(request, success)


def pending_draft(request: MemberRequest, season: Season, key: UUID) -> Draft | None:
    """Return the uploaded file that awaits a decision, or None if it is gone.

    A request that asks to discard the file does so here, and also gets None.
    """
    draft = Draft.find(season, key)
    if draft is None:
        messages.error(request, "That file is no longer waiting. It was loaded, or discarded.")
    elif "discard" in request.POST:
        draft.discard()
        return None
    return draft


def posted_ids(request: MemberRequest, name: str) -> list[int]:
    """Return the primary keys posted under `name`, ignoring any that could not be one."""
    return [
        int(key)
        for key in request.POST.getlist(name)
        if key.isascii() and key.isdigit() and len(key) < 19
    ]

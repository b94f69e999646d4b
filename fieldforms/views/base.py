"""Helpers that the office's views share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core import signing
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.cache import add_never_cache_headers

from fieldforms.access import MemberRequest
from fieldforms.errors import InputError
from fieldforms.imports.drafts import Draft
from fieldforms.models import Role, Season
from fieldforms.sync import Sender

SECRET_COOKIE = "shown_once"
SECRET_MAX_AGE = 120  # seconds, enough to follow a redirect over a slow link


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


def redirect_with_secret(request: MemberRequest, secret: dict[str, Any]) -> HttpResponse:
    """Redirect to this page with `?secret`, carrying template context that it shows only once.

    Reloading then repeats nothing. A cookie carries it, because the session and long messages are
    stored in the database, and a copy of the database must open nothing.
    """
    response = redirect(f"{request.path}?secret")
    response.set_cookie(
        SECRET_COOKIE,
        signing.dumps(secret, salt=_secret_salt(request)),
        max_age=SECRET_MAX_AGE,
        path=request.path,
        secure=request.is_secure(),
        httponly=True,
        samesite="Strict",
    )
    return response


def render_secret(
    request: MemberRequest, template: str, context: dict[str, Any], *, gone: str
) -> HttpResponse:
    """Show what `redirect_with_secret` carried, or redirect with the message `gone`."""
    cookie = request.COOKIES.get(SECRET_COOKIE, "")
    try:
        secret = signing.loads(cookie, salt=_secret_salt(request), max_age=SECRET_MAX_AGE)
    except signing.BadSignature:
        messages.info(request, gone)
        return redirect(request.path)
    response = render(request, template, context | secret)
    response.delete_cookie(SECRET_COOKIE, path=request.path, samesite="Strict")
    add_never_cache_headers(response)
    return response


def _secret_salt(request: MemberRequest) -> str:
    return f"secret for {request.user.pk} at {request.path}"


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

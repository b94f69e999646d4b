"""Loading another copy's archive into a season, after a preview."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.errors import InputError
from fieldforms.folders.loading import load_archive
from fieldforms.folders.reading import read_folder
from fieldforms.imports.drafts import Draft
from fieldforms.models import Season
from fieldforms.sync.locking import write_lock
from fieldforms.views.base import pending_draft

MAX_SHOWN = 100


@season_view(Permission.LEAD)
@never_cache
def archive(request: MemberRequest, season: Season, key: UUID) -> HttpResponse:
    """Preview an uploaded archive, or load it once the leader confirms."""
    if not (draft := pending_draft(request, season, key)):
        return redirect("data", season.slug)
    loaded = "load" in request.POST
    try:
        shown = _load_or_preview(draft, by=request.user.username, commit=loaded)
    except InputError as error:
        draft.discard()
        cause = str(error).replace(str(draft.path), draft.name)
        messages.error(request, f"{draft.name} was not loaded. {cause}")
        return redirect("data", season.slug)
    if loaded:
        draft.discard()
    context = {"season": season, "name": draft.name, "loaded": loaded}
    return render(request, "data/archive.html", context | shown)


def _load_or_preview(draft: Draft, *, by: str, commit: bool) -> dict[str, Any]:
    """Load an archive, and return what it changed as template context.

    Without `commit` the load is rolled back. That is the preview, so the two cannot differ.
    """
    folder = read_folder(draft.path)
    notes = list(folder.notes)
    with transaction.atomic():
        with write_lock(draft.season) as season:
            last_flag = season.flags.values_list("pk", flat=True).last() or 0
            summary = load_archive(season, folder, notes.append, by=by)
            flags = season.flags.open().filter(pk__gt=last_flag).count()
        if not commit:
            transaction.set_rollback(True)
    return {
        "summary": summary,
        "notes": notes,
        "flags": flags,
        "changed": summary.changed[:MAX_SHOWN],
        "conflicts": summary.conflicts[:MAX_SHOWN],
    }

"""The page for one row: its cells, its flags and its whole history."""

from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.columns import Cell, Cells
from fieldforms.errors import InputError
from fieldforms.forms.rows import RowForm
from fieldforms.models import FORMS, Role, Season
from fieldforms.services import review
from fieldforms.views.base import flash_outcome, sender_of

# By the value that the button gives to `voided`.
SAVED_MESSAGES: dict[Cell, str] = {
    None: "The row is saved.",
    True: "The row is void. It is kept, and not counted.",
    False: "The row counts again.",
}


@season_view(Permission.READ, to_post=Permission.ENTER)
def row(request: MemberRequest, season: Season, table: str, row_id: UUID) -> HttpResponse:
    """Show a row, and correct, void or restore it."""
    if table not in FORMS:
        raise Http404
    row = get_object_or_404(FORMS[table].of(season), row_id=row_id)
    may_edit = request.role == Role.LEADER or (request.role == Role.CREW and not row.leader_only)
    if request.method == "POST" and not may_edit:
        raise PermissionDenied("Only a project leader can change this row.")
    voiding: Cells = {"voided": request.POST["void"] == "1"} if "void" in request.POST else {}
    saved = SAVED_MESSAGES[voiding.get("voided")]
    if voiding and "seen" not in request.POST:  # posted without the row's cells
        with flash_outcome(request, saved):
            review.correct(row=row, cells=voiding, seen={}, sender=sender_of(request))
        return redirect(request.path)
    form = RowForm(request.POST or None, row, season.protocol)
    if form.is_valid():
        cells = form.edited | voiding
        try:
            review.correct(row=row, cells=cells, seen=form.as_seen, sender=sender_of(request))
        except review.NoChangeError:
            messages.info(request, "Nothing had changed.")
            return redirect(request.path)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, saved)
            return redirect(request.path)
    context = {
        "season": season,
        "row": row,
        "cells": row.cells() | {"table": table},
        "form": form,
        # In a template, a column named like one of these methods would hide it.
        "fields": form.visible_fields(),
        "errors": form.non_field_errors(),
        "may_edit": may_edit and not season.locked,
        "flags": season.flags.filter(row_id=row_id),
        "conflicts": season.conflicts.filter(row_id=row_id),
        "history": season.changes.filter(row_id=row_id, table=table).reverse(),
    }
    return render(request, "review/row.html", context)


@season_view(Permission.LEAD)
@require_POST
def undo(request: MemberRequest, season: Season, pk: int) -> HttpResponse:
    """Undo one change in a row's history."""
    change = get_object_or_404(season.changes, pk=pk)
    with flash_outcome(request, "The change is undone. The history keeps both."):
        review.undo(change=change, sender=sender_of(request))
    return redirect("row", season.slug, change.table, change.row_id)

"""The leader's queue: flags, conflicts, held changes and devices."""

from typing import Any

from django.contrib import messages
from django.contrib.sessions.models import Session
from django.core.paginator import Paginator
from django.db.models import Count, Min
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.checks import MISREAD_TAG, SeasonRows, likely_releases
from fieldforms.columns import Cells, Code
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Change, Season
from fieldforms.services import review
from fieldforms.views.base import flash_batch, flash_outcome, posted_ids, sender_of

PER_PAGE = 40
MAX_SHOWN = 200


@season_view(Permission.READ)
def queue(request: MemberRequest, season: Season) -> HttpResponse:
    """Show the season's flags, conflicts, held changes and devices."""
    accepted, code = "accepted" in request.GET, request.GET.get("code", "").replace("\0", "")
    flags = season.flags.standing().filter(accepted_at__isnull=not accepted)
    kinds = flags.values("code").annotate(count=Count("pk"), first=Min("pk")).order_by("first")
    page = Paginator(flags.filter(code=code) if code else flags, PER_PAGE).get_page(
        request.GET.get("page")
    )
    conflicts = season.conflicts.filter(settled_at=None)
    held = season.changes.filter(status=Change.Status.HELD)
    shown_flags = with_rows(season, list(page))
    rows = SeasonRows(season)
    for flag, cells in shown_flags:
        if flag.code in MISREAD_TAG and "sex" in cells:
            flag.suggestions = likely_releases(cells, rows)
        column = rows.forms[flag.table].columns.get(flag.column)
        if isinstance(column, Code) and column.question:
            flag.asked_column = column
    context = {
        "season": season,
        "accepted": accepted,
        "code": code,
        "kinds": kinds,
        "page": page,
        "flags": shown_flags,
        "conflicts": with_rows(
            season, list(conflicts.order_by("row_id", "column", "pk")[:MAX_SHOWN])
        ),
        "conflict_count": conflicts.count(),
        "held": held[:MAX_SHOWN],
        "held_count": held.count(),
        "devices": season.devices.all(),
    }
    return render(request, "review/queue.html", context)


def with_rows(season: Season, items: list[Any]) -> list[tuple[Any, Cells]]:
    """Pair each flag or conflict with the cells of its row, in one query per form."""
    rows: dict[str, Cells] = {}
    for table in {item.table for item in items}:
        stored = FORMS[table].of(season).filter(row_id__in=[item.row_id for item in items])
        rows |= {cells["id"]: cells | {"table": table} for cells in stored.cells()}
    return [(item, rows[str(item.row_id)]) for item in items]


def redirect_back(request: MemberRequest, season: Season) -> HttpResponse:
    """Redirect to the referring page if it is ours, or else to the review queue."""
    referrer = request.headers.get("Referer", "")
    if url_has_allowed_host_and_scheme(referrer, request.get_host()):
        return redirect(referrer)
    return redirect("review", season.slug)


@season_view(Permission.LEAD)
@require_POST
def accept(request: MemberRequest, season: Season) -> HttpResponse:
    """Accept the posted flags, with one reason."""
    ids = set(posted_ids(request, "flag"))
    flags = season.flags.filter(pk__in=ids)
    reason, by = request.POST.get("reason", "").replace("\0", ""), request.user.username
    flash_batch(
        request,
        lambda: review.accept_flags(season=season, flags=flags, reason=reason, by=by),
        posted=len(ids),
        success="Accepted. It will be raised again if the values change.",
        skipped="A flag cannot be accepted once its values have changed, or a second time.",
    )
    return redirect_back(request, season)


@season_view(Permission.LEAD)
@require_POST
def reopen(request: MemberRequest, season: Season) -> HttpResponse:
    """Withdraw the acceptance of the posted flags."""
    ids = set(posted_ids(request, "flag"))
    flash_batch(
        request,
        lambda: review.reopen_flags(season=season, flags=season.flags.filter(pk__in=ids)),
        posted=len(ids),
        success="The flag is open again.",
        skipped="A flag cannot be reopened if it is already open, or its values have changed.",
    )
    return redirect_back(request, season)


@season_view(Permission.LEAD)
@require_POST
def fix(request: MemberRequest, season: Season, pk: int) -> HttpResponse:
    """Set the cell that a flag is about to the posted value."""
    flag = get_object_or_404(season.flags, pk=pk)
    with flash_outcome(request, "The row is corrected."):
        if flag.cleared_at:
            raise InputError("That row has changed since the page was opened. Look at it again.")
        row = FORMS[flag.table].of(season).get(row_id=flag.row_id)
        cells = {flag.column: request.POST.get("value", "")}
        seen = {flag.column: request.POST["seen"]} if "seen" in request.POST else {}
        review.correct(row=row, cells=cells, seen=seen, sender=sender_of(request))
    return redirect_back(request, season)


@season_view(Permission.LEAD)
@require_POST
def settle(request: MemberRequest, season: Season, pk: int) -> HttpResponse:
    """Resolve a conflict with the stored or the offered value."""
    conflict = get_object_or_404(season.conflicts, pk=pk)
    with flash_outcome(request, "The conflict is settled. Both values stay in the row's history."):
        review.settle(
            conflict=conflict, take_offered="offered" in request.POST, sender=sender_of(request)
        )
    return redirect_back(request, season)


@season_view(Permission.LEAD)
@require_POST
def decide_held(request: MemberRequest, season: Season) -> HttpResponse:
    """Admit or decline the posted changes, which arrived while the season was locked."""
    ids = set(posted_ids(request, "change"))
    if not ids:
        messages.error(request, "Tick the changes first.")
        return redirect_back(request, season)
    admit = "admit" in request.POST
    decide = review.admit_held if admit else review.decline_held
    flash_batch(
        request,
        lambda: decide(season=season, changes=season.changes.filter(pk__in=ids)),
        posted=len(ids),
        success="The changes are in." if admit else "The changes are declined, and stay on record.",
        skipped="A change that has already been admitted or declined stays that way.",
    )
    return redirect_back(request, season)


@season_view(Permission.LEAD)
@require_POST
def sign_out_device(request: MemberRequest, season: Season, pk: int) -> HttpResponse:
    device = get_object_or_404(season.devices, pk=pk)
    with flash_outcome(
        request, f"{device} is signed out. Its unsent rows wait for the next sign-in."
    ):
        Session.objects.filter(pk=device.session_key).delete()
        season.devices.filter(session_key=device.session_key).update(session_key="")
    return redirect_back(request, season)

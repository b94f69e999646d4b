"""The data page, and an import from its upload to its undoing."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.errors import InputError
from fieldforms.imports import storing, undoing
from fieldforms.imports.answering import take_answers
from fieldforms.imports.choosing import FORM
from fieldforms.imports.drafts import Draft, Progress
from fieldforms.imports.preview import Preview
from fieldforms.models import FORMS, Role, Season
from fieldforms.reading.answers import SHEET
from fieldforms.tables import limits
from fieldforms.views.base import pending_draft
from fieldforms.views.import_mapping import mapping_context
from fieldforms.views.import_preview import LONGEST_LIST, preview_context

TITLES = {table: form.title for table, form in FORMS.items()}
LIMITS = {"megabytes": limits.MAX_UPLOAD_BYTES // limits.MEGABYTE, "rows": limits.MAX_ROWS}


@season_view(Permission.EXPORT)
def data(request: MemberRequest, season: Season) -> HttpResponse:
    """Show a season's tables and its past imports."""
    context = {
        "season": season,
        "tables": [(form, form.of(season).live().count()) for form in FORMS.values()],
        "page": Paginator(season.imports.defer("matched"), 10).get_page(request.GET.get("page")),
    }
    return render(request, "data/page.html", context)


@season_view(Permission.LEAD)
def upload(request: MemberRequest, season: Season) -> HttpResponse:
    """Take a file or pasted cells, and go on to the preview."""
    table, problem = request.POST.get(FORM, request.GET.get(FORM, "")), ""
    if request.method == "POST":
        try:
            draft = Draft.start(season, *_uploaded_content(request), {FORM: table})
            is_archive = draft.name.lower().endswith(".zip")
            return redirect("load-archive" if is_archive else "import", season.slug, draft.key)
        except InputError as error:
            problem = str(error)
    context = {"season": season, "titles": TITLES, "table": table, "limits": LIMITS}
    return render(request, "data/upload.html", context | {"problem": problem})


def _uploaded_content(request: MemberRequest) -> tuple[str | None, bytes]:
    """Return the name and bytes of the uploaded file, or of the pasted cells."""
    if file := request.FILES.get("file"):
        limits.check_upload(str(file.name), file.size or 0)
        return str(file.name)[-150:], file.read()
    if (pasted := request.POST.get("pasted", "")).strip():
        return None, pasted.encode(errors="replace")
    raise InputError("Choose a file, or paste some cells.")


@season_view(Permission.LEAD)
@never_cache
def preview(request: MemberRequest, season: Season, key: UUID) -> HttpResponse:
    """Show a file's mapping page or its preview, take the answers from either, or store it."""
    if season.imports.filter(key=key).exists() and "next-sheet" not in request.POST:
        return redirect("imported", season.slug, key)
    if not (draft := pending_draft(request, season, key)):
        return redirect("data", season.slug)
    if sheet := request.POST.get("next-sheet"):
        following = Draft.start(season, draft.name, draft.content(), {SHEET: sheet})
        return redirect("import", season.slug, following.key)
    if request.method == "POST" and "import" not in request.POST:
        take_answers(request.POST, draft)
        return redirect(request.path)
    try:
        preview = Preview(draft)
    except InputError as error:
        draft.discard()
        messages.error(request, f"Nothing was imported. {error}")
        return redirect("upload", season.slug)
    if request.method == "POST":
        try:
            storing.store(preview=preview, token=request.POST["import"], by=request.user.username)
        except InputError as error:
            messages.error(request, f"Nothing was imported. {error}")
        return redirect(request.path)
    if preview.needs_mapping:
        return render(request, "data/mapping.html", {"season": season} | mapping_context(preview))
    preview.plan_against(season)
    return render(request, "data/preview.html", {"season": season} | preview_context(preview))


@season_view(Permission.LEAD)
@never_cache
def progress(request: MemberRequest, season: Season, key: UUID) -> JsonResponse:
    """Return the progress of a running import or undo as JSON."""
    return JsonResponse(Progress(season, key).current())


@season_view(Permission.EXPORT)
def imported(request: MemberRequest, season: Season, key: UUID) -> HttpResponse:
    """Show what a stored import did, with a form to undo it."""
    done = get_object_or_404(season.imports, key=key)
    flags = season.flags.open().filter(row_id__in=done.changes().values("row_id")).count()
    context = {"season": season, "done": done, "account": done.account, "flags": flags}
    if request.role == Role.LEADER and Draft.find(season, key):
        stored = season.imports.filter(name=done.name, undone_at=None).values_list(
            "account", flat=True
        )
        imported_sheets = {account.get("sheet") for account in stored}
        context["sheets"] = [
            s for s in done.account.get("other_sheets", ()) if s not in imported_sheets
        ]
    if not done.undone_at and (corrected := undoing.corrected_since(done)):
        context |= {
            "corrected": corrected[:LONGEST_LIST],
            "corrected_count": len(corrected),
            "token": undoing.corrections_token(corrected),
        }
    return render(request, "data/imported.html", context)


@season_view(Permission.LEAD)
@require_POST
def undo(request: MemberRequest, season: Season, key: UUID) -> HttpResponse:
    done = get_object_or_404(season.imports, key=key)
    try:
        token = request.POST.get("corrections_too", "")
        left = undoing.undo(done=done, by=request.user.username, corrections_too=token)
    except InputError as error:
        messages.error(request, str(error))
    else:
        reasons = {
            "Rows whose corrections are left as they are": left.corrected,
            "Rows that stay because a later import has them too": left.held,
        }
        stay = "".join(f" {why}: {rows:,}." for why, rows in reasons.items() if rows)
        messages.success(request, f"The import is undone.{stay}")
    return redirect("imported", season.slug, key)

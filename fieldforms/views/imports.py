"""The data page, and an import from its upload to its undoing."""

from collections import defaultdict
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from fieldforms.access import MemberRequest, Need, season_view
from fieldforms.errors import InputError
from fieldforms.imports import storing, undoing
from fieldforms.imports.choosing import FORM
from fieldforms.imports.drafts import PASTED, Draft, Progress
from fieldforms.imports.plan import APART
from fieldforms.imports.preview import MOST_LISTED, Preview
from fieldforms.models import FORMS, Season
from fieldforms.reading.answers import SHEET
from fieldforms.reading.findings import IN_COMMENT, LEAVE_OUT, UNANSWERED, rows_in_words
from fieldforms.reading.headings import targets
from fieldforms.reading.unreadable import ALL_UNREADABLE
from fieldforms.tables import limits

ROWS_SHOWN = 12
TITLES = {table: form.title for table, form in FORMS.items()}
LIMITS = {"megabytes": limits.LARGEST_UPLOAD // limits.MEGABYTE, "rows": limits.MOST_ROWS}


@season_view(Need.EXPORT)
def data(request: MemberRequest, season: Season) -> HttpResponse:
    context = {
        "season": season,
        "tables": [(form, form.of(season).live().count()) for form in FORMS.values()],
        "page": Paginator(season.imports.all(), 10).get_page(request.GET.get("page")),
    }
    return render(request, "data/page.html", context)


@season_view(Need.LEAD)
def upload(request: MemberRequest, season: Season) -> HttpResponse:
    table, problem = request.POST.get(FORM, request.GET.get(FORM, "")), ""
    if request.method == "POST":
        try:
            draft = Draft.start(season, *_brought(request), {FORM: table})
            is_archive = draft.name.lower().endswith(".zip")
            return redirect("load-archive" if is_archive else "import", season.slug, draft.key)
        except InputError as error:
            problem = str(error)
    context = {"season": season, "titles": TITLES, "table": table, "limits": LIMITS}
    return render(request, "data/upload.html", context | {"problem": problem})


def _brought(request: MemberRequest) -> tuple[str, bytes]:
    if file := request.FILES.get("file"):
        limits.check_upload(str(file.name), file.size or 0)
        return str(file.name)[-150:], file.read()
    if (pasted := request.POST.get("pasted", "")).strip():
        return PASTED, pasted.encode(errors="replace")
    raise InputError("Choose a file, or paste some cells.")


@season_view(Need.LEAD)
@never_cache
def preview(request: MemberRequest, season: Season, key: UUID) -> HttpResponse:
    if season.imports.filter(key=key).exists():
        return redirect("imported", season.slug, key)
    draft = Draft.find(season, key)
    if draft is None:
        messages.error(request, "That file is no longer waiting. Choose it again.")
        return redirect("upload", season.slug)
    if "discard" in request.POST:
        draft.discard()
        return redirect("data", season.slug)
    if request.method == "POST":
        _take_answers(request, draft)
        if "import" not in request.POST:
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
    preview.work_out(season)
    return render(request, "data/preview.html", {"season": season} | _shown(preview))


def _take_answers(request: MemberRequest, draft: Draft) -> None:
    """Each answer comes as its key, what was chosen or written, and what the page had shown."""
    posted = {name: request.POST[name].replace("\0", "") for name in request.POST}
    for name, key in posted.items():
        if name.startswith("key-"):
            place = name.removeprefix("key-")
            answer = posted.get(f"written-{place}", "").strip() or posted.get(f"chosen-{place}", "")
            ticked = [
                each.replace("\0", "")[:100] for each in request.POST.getlist(f"tick-{place}")
            ]
            if answer != posted.get(f"shown-{place}"):
                draft.answers[key.replace("\r\n", "\n")] = "\n".join(ticked) or answer[:100]
    if column := posted.get("keep-by"):
        draft.answers[f"keep:{column}"] = UNANSWERED
    draft.save()


def _shown(preview: Preview) -> dict[str, Any]:
    plan, answers = preview.plan, preview.draft.answers
    questions = list(preview.findings.questions.values())
    unreadable = [q for q in questions if IN_COMMENT in q.options and q.column and not q.presumed]
    # Many unreadable cells mean a wrong column, and would bury the other questions.
    unlisted = {q.key for q in sorted(unreadable, key=lambda q: bool(q.answer))[MOST_LISTED:]}
    listed = [q for q in questions if q.key not in unlisted][: 4 * MOST_LISTED]
    flags, flagged = defaultdict(list), set()
    for step, doubt in preview.flags():
        flags[doubt.code].append((step.row.number, doubt.message))
        flagged.add(step.row_id)
    first = [step for step in plan.added if step.table == plan.added[0].table][:ROWS_SHOWN]
    columns = [
        column
        for column in (
            FORMS[first[0].table].under(preview.protocol).columns.values() if first else ()
        )
        if any(step.row.cells.get(column.name) is not None for step in first)
    ]
    others = {IN_COMMENT: "Keep in the comment", LEAVE_OUT: "Leave out"}
    return {
        "preview": preview,
        "account": preview.account(),
        "waiting": len(preview.findings.open_questions),
        "choices": {"form": FORM, "sheet": SHEET, "apart": APART, "unreadable": ALL_UNREADABLE},
        "ticked": {"apart": answers.get(APART), "unreadable": answers.get(ALL_UNREADABLE)},
        "titles": TITLES,
        "questions": [(q, rows_in_words(q.rows) if q.rows else "") for q in listed],
        "unreadable": len(unreadable),
        "unlisted": len(questions) - len(listed),
        "columns": [(column, targets(column.form) | others) for column in preview.columns],
        "keep_by": [
            column
            for column in preview.columns
            if column.form.table == preview.form.table and column.samples
            if f"keep:{column.name}" not in preview.findings.questions
        ],
        "unanswered": UNANSWERED,
        "flagged": len(flagged),
        "flags": [(code, len(each), each[:MOST_LISTED]) for code, each in flags.items()],
        "headings": columns,
        "rows": [(s.row.number, [s.row.cells.get(c.name) for c in columns]) for s in first],
        "changes": [
            (step, name, step.stored[name], cell)
            for step in plan.changed[: 4 * MOST_LISTED]
            if step.stored and step.changes
            for name, cell in step.changes.items()
        ],
    }


@season_view(Need.LEAD)
@never_cache
def progress(request: MemberRequest, season: Season, key: UUID) -> JsonResponse:
    return JsonResponse(Progress(season, key).now())


@season_view(Need.EXPORT)
def imported(request: MemberRequest, season: Season, key: UUID) -> HttpResponse:
    done = get_object_or_404(season.imports, key=key)
    flags = season.flags.open().filter(row_id__in=done.changes().values("row_id")).count()
    context = {"season": season, "done": done, "account": done.account, "flags": flags}
    if not done.undone_at and (corrected := undoing.corrected_since(done)):
        context |= {
            "corrected": corrected[: 4 * MOST_LISTED],
            "corrected_count": len(corrected),
            "token": undoing.token_of(corrected),
        }
    return render(request, "data/imported.html", context)


@season_view(Need.LEAD)
@require_POST
def undo(request: MemberRequest, season: Season, key: UUID) -> HttpResponse:
    done = get_object_or_404(season.imports, key=key)
    try:
        token = request.POST.get("corrections_too", "")
        left = undoing.undo(done=done, by=request.user.username, corrections_too=token)
    except InputError as error:
        messages.error(request, str(error))
    else:
        since = f" Rows whose corrections are left as they are: {left:,}." if left else ""
        messages.success(request, f"The import is undone.{since}")
    return redirect("imported", season.slug, key)

"""Loading a season's archive or a year's, after a preview."""

import hashlib
from functools import partial
from uuid import UUID

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.urls import reverse
from django.views.decorators.cache import never_cache

from fieldforms.access import MemberRequest, Permission, season_view, signed_in
from fieldforms.errors import InputError
from fieldforms.folders.archives import Loader, SeasonLoad
from fieldforms.folders.loading import Outcome, report_merge
from fieldforms.folders.uploads import ArchiveUpload
from fieldforms.imports.drafts import Draft
from fieldforms.models import Project, Role, Season, User
from fieldforms.tables import limits
from fieldforms.views.base import pending_draft

MAX_SHOWN = 100
MAX_MEGABYTES = limits.MAX_UPLOAD_BYTES // limits.MEGABYTE
GONE = "That file is no longer waiting. It was loaded, or discarded."


@signed_in
def upload(request: MemberRequest) -> HttpResponse:
    """Take an archive of any season or year, and go on to its preview."""
    _require_leader(request.user)
    problem = ""
    if request.method == "POST":
        if not (file := request.FILES.get("file")):
            problem = "Choose an archive."
        elif (file.size or 0) > limits.MAX_UPLOAD_BYTES:
            problem = (
                f"{file.name} is larger than {MAX_MEGABYTES} MB, the most that is taken here. "
                "Load it with the command escapement load."
            )
        else:
            kept = ArchiveUpload.start(request.user, str(file.name)[-150:], file.chunks())
            return redirect("preview-archive", kept.key)
    context = {"problem": problem, "megabytes": MAX_MEGABYTES}
    return render(request, "data/archive_upload.html", context)


@signed_in
@never_cache
def preview(request: MemberRequest, key: UUID) -> HttpResponse:
    """Preview an archive that was uploaded outside any season, or load it."""
    _require_leader(request.user)
    if not (kept := ArchiveUpload.find(request.user, key)):
        messages.error(request, GONE)
        return redirect("home")
    if "discard" in request.POST:
        kept.discard()
        return redirect("upload-archive")
    return _preview_or_load(request, kept, None, back=reverse("upload-archive"))


@season_view(Permission.LEAD)
@never_cache
def archive(request: MemberRequest, season: Season, key: UUID) -> HttpResponse:
    """Preview an archive that was uploaded on a season's Data tab, or load it."""
    if not (draft := pending_draft(request, season, key)):
        return redirect("data", season.slug)
    return _preview_or_load(request, draft, season, back=reverse("data", args=[season.slug]))


def _require_leader(user: User) -> None:
    if not user.is_superuser and not user.memberships.filter(role=Role.LEADER).exists():
        raise PermissionDenied("This is for administrators and project leaders only.")


def _may_lead(user: User, project: Project | None) -> bool:
    """Return whether a user leads a project or, given None, may create one."""
    return Permission.LEAD.granted_to(user.roles_in(project)) if project else user.is_superuser


def _preview_or_load(
    request: MemberRequest, file: ArchiveUpload | Draft, season: Season | None, *, back: str
) -> HttpResponse:
    """Load the file, and keep the result only if the user has confirmed just that result.

    A preview is a load that is rolled back, so the two cannot differ.
    """
    loader = Loader(
        by=request.user.username,
        may_lead=partial(_may_lead, request.user),
        updates_from_folders=False,
        # A copy, so that the page's own season shows nothing of a load that was rolled back.
        offered_on=season and Season.objects.get(pk=season.pk),
        replace={"yes": True, "no": False}.get(request.GET.get("replace", "")),
    )

    def confirmed(loads: list[SeasonLoad]) -> bool:
        return request.POST.get("load") in (_token(loads), "")  # earlier releases sent no token

    try:
        loads = loader.load(file.path, commit=confirmed)
        _require_any_loaded(loads)
    except (InputError, FileNotFoundError) as error:
        if not file.path.exists():  # the button was pressed twice
            messages.error(request, GONE)
            return redirect("home")
        file.discard()
        cause = str(error).replace(str(file.path), file.name)
        messages.error(request, f"{file.name} was not loaded. {cause}")
        return redirect(back)
    if confirmed(loads):
        file.discard()
        for load in loads:
            messages.add_message(
                request, messages.SUCCESS if load.season else messages.ERROR, _describe(load)
            )
        return redirect(_next_page(loads))
    if request.method == "POST":
        messages.error(
            request, "Nothing was loaded, because what is stored has changed. Check this preview."
        )
        return redirect(request.get_full_path())
    context = {
        "season": season,
        "name": file.name,
        "loads": loads,
        "token": _token(loads),
        "max_shown": MAX_SHOWN,
        "alters": any(load.season and _alters(load) for load in loads),
        "elsewhere": season and all(load.season != season for load in loads),
    }
    return render(request, "data/archive.html", context)


def _require_any_loaded(loads: list[SeasonLoad]) -> None:
    if not any(load.season for load in loads):
        names = ", ".join(f"{load.protocol.project} {load.protocol.year}" for load in loads)
        raise InputError(
            f"It holds {names}, which you do not lead here. Ask an administrator to load it."
        )


def _alters(load: SeasonLoad) -> bool:
    return load.outcome != Outcome.MERGED or load.summary.alters_rows


def _token(loads: list[SeasonLoad]) -> str:
    """Return a digest of what the preview of these loads shows, and of the protocols replaced."""
    shown = [
        (
            (load.protocol.slug, load.outcome, load.new_project, load.notes),
            (load.summary.added, len(load.summary.changed), len(load.summary.conflicts)),
            load.earlier and load.earlier.as_json(),
        )
        for load in loads
    ]
    return hashlib.sha256(repr(shown).encode()).hexdigest()


def _describe(load: SeasonLoad) -> str:
    """Return what became of one season, as a message."""
    if not load.season:
        name = f"{load.protocol.project} {load.protocol.year}"
        return f"{name} was left out, because you do not lead it here."
    added = load.summary.added
    sentences = [f"{load.season} is loaded: {added:,} row{pluralize(added)} added."]
    if load.earlier and load.earlier != load.season.protocol:
        sentences.append("Its protocol is replaced.")
    if load.outcome == Outcome.MERGED:
        report_merge(load.summary, sentences.append)
    if load.new_flags:
        sentences.append(f"New flags to review: {load.new_flags:,}.")
    return " ".join(sentences)


def _next_page(loads: list[SeasonLoad]) -> str:
    first = loads[0]
    if len(loads) > 1 or not first.season:
        return reverse("home")
    if first.summary.conflicts or first.summary.held:
        return reverse("review", args=[first.season.slug])
    return first.season.get_absolute_url()

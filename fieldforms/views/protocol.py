"""The pages that edit a season's protocol, and lock the season."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.errors import InputError
from fieldforms.forms.protocol import SettingsForm
from fieldforms.forms.protocol_forms import FormSettingsForm
from fieldforms.forms.protocol_lists import ProtocolLists
from fieldforms.forms.protocol_version import ProtocolVersion
from fieldforms.models import Season
from fieldforms.protocol.toml import from_toml, to_toml
from fieldforms.services.seasons import change_protocol, reason_not_to_delete

INVALID_FIELDS_MESSAGE = "Mend the fields that are marked below."
STALE_PAGE_ADVICE = "Saving again replaces that change. To keep it, open the page again."


@season_view(Permission.LEAD)
def protocol(request: MemberRequest, season: Season) -> HttpResponse:
    """Show and save the protocol's usual settings, sites, size classes and tags."""
    form = SettingsForm(request.POST or None, season.protocol)
    lists = ProtocolLists(request.POST or None, season.protocol)
    problem = ""
    version = ProtocolVersion(request, season)
    if request.method == "POST":
        try:
            if not (form.is_valid() & lists.is_valid()):
                raise InputError(INVALID_FIELDS_MESSAGE)
            return _save_protocol(request, version, lists.merged_into(form.changed_settings()))
        except InputError as error:
            problem = str(error)
    context = {
        "form": form,
        "lists": lists,
        "problem": problem,
        "kept": reason_not_to_delete(season),
    }
    return render(request, "seasons/protocol.html", context | _shared_context(version))


@season_view(Permission.LEAD)
def protocol_forms(request: MemberRequest, season: Season) -> HttpResponse:
    """Show and save the species, marks, gears and columns."""
    form, problem = FormSettingsForm(request.POST or None, season.protocol), ""
    version = ProtocolVersion(request, season)
    if request.method == "POST":
        try:
            if not form.is_valid():
                raise InputError(INVALID_FIELDS_MESSAGE)
            return _save_protocol(request, version, form.changed_settings())
        except InputError as error:
            problem = str(error)
    context = {"form": form, "problem": problem}
    return render(request, "seasons/protocol_forms.html", context | _shared_context(version))


@season_view(Permission.READ)
def protocol_text(request: MemberRequest, season: Season) -> HttpResponse:
    """Show and save the protocol as the text of season.toml."""
    text, problem = request.POST.get("text", to_toml(season.protocol)), ""
    version = ProtocolVersion(request, season)
    if request.method == "POST":
        try:
            return _save_protocol(request, version, from_toml(text).model_dump())
        except InputError as error:
            problem = str(error)
    context = {"text": text, "problem": problem, "history": season.protocol_changes.reverse()}
    return render(request, "seasons/protocol_text.html", context | _shared_context(version))


@season_view(Permission.LEAD)
@require_POST
def lock(request: MemberRequest, season: Season) -> HttpResponse:
    """Lock or unlock the season."""
    locked = "lock" in request.POST
    change_protocol(season=season, author=request.user.username, finished=locked)
    messages.success(request, f"The season is {'locked' if locked else 'open again'}.")
    return redirect("review", season.slug)


def _shared_context(version: ProtocolVersion) -> dict[str, Any]:
    return {"season": version.season, "edits": version.edits}


def _save_protocol(
    request: MemberRequest, version: ProtocolVersion, settings: dict[str, Any]
) -> HttpResponse:
    """Save settings from a page, unless the page is stale or a decision lacks its reason."""
    season, before = version.season, version.season.protocol.as_json()
    with version.unchanged(advice=STALE_PAGE_ADVICE):
        decided = season.protocol.changed(**settings).decisions
        explained = decided.reason.strip() or all(map(decided.own_reason, decided.in_force))
        if decided != season.protocol.decisions and not explained:
            raise InputError("decisions.reason: give your reason for overruling the tests.")
        change_protocol(season=season, author=request.user.username, **settings)
    if season.protocol.as_json() == before:
        messages.info(request, "Nothing was changed. The protocol already has these settings.")
    else:
        messages.success(request, "The protocol is saved.")
    return redirect(request.path)

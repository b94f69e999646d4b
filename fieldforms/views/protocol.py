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
from fieldforms.models import Season
from fieldforms.protocol.toml import from_toml, to_toml
from fieldforms.services.seasons import change_protocol, reason_not_to_delete

INVALID_FIELDS_MESSAGE = "Mend the fields that are marked below."


@season_view(Permission.LEAD)
def protocol(request: MemberRequest, season: Season) -> HttpResponse:
    """Show and save the protocol's usual settings, sites, size classes and tags."""
    form = SettingsForm(request.POST or None, season.protocol)
    lists = ProtocolLists(request.POST or None, season.protocol)
    problem = ""
    if request.method == "POST":
        try:
            if not (form.is_valid() & lists.is_valid()):
                raise InputError(INVALID_FIELDS_MESSAGE)
            return _save_protocol(request, season, lists.merged_into(form.changed_settings()))
        except InputError as error:
            problem = str(error)
    context = {
        "form": form,
        "lists": lists,
        "problem": problem,
        "kept": reason_not_to_delete(season),
    }
    return render(request, "seasons/protocol.html", context | _shared_context(season))


@season_view(Permission.LEAD)
def protocol_forms(request: MemberRequest, season: Season) -> HttpResponse:
    """Show and save the species, marks, gears and columns."""
    form, problem = FormSettingsForm(request.POST or None, season.protocol), ""
    if request.method == "POST":
        try:
            if not form.is_valid():
                raise InputError(INVALID_FIELDS_MESSAGE)
            return _save_protocol(request, season, form.changed_settings())
        except InputError as error:
            problem = str(error)
    context = {"form": form, "problem": problem}
    return render(request, "seasons/protocol_forms.html", context | _shared_context(season))


@season_view(Permission.READ)
def protocol_text(request: MemberRequest, season: Season) -> HttpResponse:
    """Show and save the protocol as the text of season.toml."""
    text, problem = request.POST.get("text", to_toml(season.protocol)), ""
    if request.method == "POST":
        try:
            return _save_protocol(request, season, from_toml(text).model_dump())
        except InputError as error:
            problem = str(error)
    context = {"text": text, "problem": problem, "history": season.protocol_changes.reverse()}
    return render(request, "seasons/protocol_text.html", context | _shared_context(season))


@season_view(Permission.LEAD)
@require_POST
def lock(request: MemberRequest, season: Season) -> HttpResponse:
    """Lock or unlock the season."""
    locked = "lock" in request.POST
    change_protocol(season=season, author=request.user.username, finished=locked)
    messages.success(request, f"The season is {'locked' if locked else 'open again'}.")
    return redirect("review", season.slug)


def _shared_context(season: Season) -> dict[str, Any]:
    return {"season": season, "edits": season.protocol_changes.count()}


def _save_protocol(
    request: MemberRequest, season: Season, settings: dict[str, Any]
) -> HttpResponse:
    """Save settings from a page, unless the page is stale or a decision lacks its reason."""
    # The page sends every setting, so an old page would put back what another had changed.
    if request.POST.get("edits") != str(season.protocol_changes.count()):
        raise InputError(
            "The protocol changed while this page was open. Saving again replaces that change."
        )
    decided = season.protocol.changed(**settings).decisions
    explained = decided.reason.strip() or all(map(decided.own_reason, decided.in_force))
    if decided != season.protocol.decisions and not explained:
        raise InputError("decisions.reason: give your reason for overruling the tests.")
    change_protocol(season=season, author=request.user.username, **settings)
    messages.success(request, "The protocol is saved.")
    return redirect(request.path)

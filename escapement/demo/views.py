from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.errors import InputError
from fieldforms.models import Season

DAYS = {"day": 1, "week": 7}


@season_view(Permission.READ, to_post=Permission.READ)
@require_POST
def advance_demo(request: MemberRequest, season: Season) -> HttpResponse:
    """Advance the demo's simulated season by a day or a week."""
    from escapement.demo import live_season  # here, or every command would wait for pandas

    if not (request.user.is_demo and live_season.day_reached(season)):
        raise Http404
    try:
        live_season.advance(season=season, days=DAYS.get(request.POST.get("by", ""), 1))
    except InputError as error:
        messages.error(request, str(error))
    back = request.POST.get("next", "")
    return redirect(back if url_has_allowed_host_and_scheme(back, None) else season)

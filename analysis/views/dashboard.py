from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from analysis.models import Estimate
from fieldforms.access import MemberRequest, Need, season_view
from fieldforms.models import Season


@season_view(Need.READ)
def dashboard(request: MemberRequest, season: Season) -> HttpResponse:
    estimate = Estimate.of(season)
    context = {
        "season": season,
        "estimate": estimate,
        "result": estimate.result,
        "freshness": freshness_of(estimate),
    }
    return render(request, "dashboard/page.html", context)


@season_view(Need.READ)
@never_cache
def freshness(request: MemberRequest, season: Season) -> JsonResponse:
    """The few bytes that an open page polls for."""
    return JsonResponse(freshness_of(Estimate.of(season)))


def freshness_of(estimate: Estimate) -> dict[str, Any]:
    # An age and not a time, since the browser's clock may be wrong.
    age = estimate.computed_at and (timezone.now() - estimate.computed_at).total_seconds()
    shown = f"{estimate.revision} {estimate.version} {estimate.failed_revision}"
    return {"shown": shown, "stale": estimate.stale, "age": age and round(age)}

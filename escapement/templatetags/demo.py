from typing import Any

from django import template
from django.http import HttpRequest

from fieldforms.models import Season

register = template.Library()


@register.inclusion_tag("seasons/demo_control.html")
def demo_control(request: HttpRequest, season: Season) -> dict[str, Any]:
    """Show the buttons that advance the demo's simulated season, or its true run at the end."""
    if not getattr(request.user, "is_demo", False):
        return {}
    from escapement.demo import live_season  # here, or every command would wait for pandas

    if not (day := live_season.day_reached(season)):
        return {}
    truth = live_season.whole_season().truth if day >= live_season.last_day() else None
    return {"season": season, "day": day, "truth": truth, "next": request.path}

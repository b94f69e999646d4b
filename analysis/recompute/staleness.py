"""How far behind the estimates are, for whoever watches the server."""

import datetime as dt

from django.db.models import Min
from django.utils import timezone

from analysis.models import Estimate
from fieldforms.models import Change, ProtocolChange, Season


def longest_stale() -> dt.timedelta | None:
    """How long the oldest stale estimate has been stale, if there is one."""
    stale = Season.objects.exclude(pk__in=Estimate.fresh().values("season"))
    since = [_stale_since(*each) for each in stale.values_list("pk", "estimate__computed_at")]
    return timezone.now() - min(since) if since else None


def _stale_since(season_id: int, computed_at: dt.datetime | None) -> dt.datetime:
    # Not from its last run, or the first fish after a quiet week would look like a week's delay.
    later = {"received_at__gt": computed_at} if computed_at else {}
    firsts = (
        history.filter(season=season_id, **later).aggregate(at=Min("received_at"))["at"]
        for history in (Change.objects, ProtocolChange.objects)
    )
    now = timezone.now()
    return min(min(filter(None, firsts), default=computed_at or now), now)

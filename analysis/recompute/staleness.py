"""How far behind the estimates are, for the health check."""

import datetime as dt

from django.db.models import Min
from django.utils import timezone

from analysis.models import Estimate
from fieldforms.models import Change, ProtocolChange, Season


def max_staleness() -> dt.timedelta | None:
    """Return how long the oldest stale estimate has been stale, or None if all are fresh."""
    stale = Season.objects.exclude(pk__in=Estimate.fresh().values("season"))
    since = [_stale_since(*each) for each in stale.values_list("pk", "estimate__computed_at")]
    return timezone.now() - min(since) if since else None


def _stale_since(season_id: int, computed_at: dt.datetime | None) -> dt.datetime:
    """Return the time of the season's first change since its estimate was computed."""
    # Not the last run's time, or the first fish after a quiet week would look a week late.
    later = {"received_at__gt": computed_at} if computed_at else {}
    firsts = (
        history.filter(season=season_id, **later).aggregate(at=Min("received_at"))["at"]
        for history in (Change.objects, ProtocolChange.objects)
    )
    now = timezone.now()
    return min(min(filter(None, firsts), default=computed_at or now), now)

"""The job that recomputes a season's estimate.

The server's thread, the Celery task and the commands all call it.
"""

import datetime as dt
import json
import logging
from collections.abc import Iterable, Mapping

from django.conf import settings
from django.db.models import F
from django.utils import timezone

from analysis.models import Estimate
from analysis.models.estimates import describe_error
from analysis.recompute.frames import frame_of, stored_frames
from analysis.recompute.job_lock import job_lock
from analysis.season import Result, analyse
from fieldforms.columns import Cells
from fieldforms.models import Season
from fieldforms.protocol import Protocol

logger = logging.getLogger(__name__)

RETRY_FAILURE_AFTER = dt.timedelta(minutes=1)


def analyse_rows(
    tables: Mapping[str, Iterable[Cells]], protocol: Protocol, *, as_of: dt.date | None = None
) -> Result:
    """Return the result for tables of rows, such as those of a folder or an archive."""
    frames = {table: frame_of(rows) for table, rows in tables.items()}
    return analyse(frames, protocol, as_of=as_of)


def analyse_stored(season: Season) -> Result:
    """Return the result for a season's stored rows."""
    return analyse(stored_frames(season), season.protocol)


def refresh(season_id: int) -> Estimate:
    """Recompute a season's estimate if it is stale, and return it.

    Callers for one season take turns. A failed analysis is recorded on the estimate, not raised.
    """
    estimate = Estimate.of(Season.objects.get(pk=season_id))
    if not estimate.stale:
        return estimate
    with job_lock(season_id):
        return _recompute(season_id)


def _recompute(season_id: int) -> Estimate:
    # The revision is read before the rows, so a change in between leaves the estimate stale.
    season = Season.objects.get(pk=season_id)
    estimate, _ = Estimate.objects.get_or_create(season=season)
    estimate.season = season
    if not estimate.stale:
        return estimate
    # An older run never replaces a newer one.
    older = Estimate.objects.filter(season=season, revision__lte=season.revision)
    try:
        result = json.dumps(analyse_stored(season), allow_nan=False)
    except Exception as error:
        logger.exception("The estimate for %s failed.", season.slug)
        failure = describe_error(error)
        older.update(failure=failure, failed_revision=season.revision, failed_at=timezone.now())
    else:
        older.update(
            result_json=result,
            revision=season.revision,
            version=settings.VERSION,
            computed_at=timezone.now(),
            failure="",
            failed_revision=None,
            failed_at=None,
        )
    return Estimate.of(season)


def stale_seasons() -> list[int]:
    """Return the ids of the seasons whose estimates are due to be recomputed.

    One that has just failed is left out for `RETRY_FAILURE_AFTER`, unless it changes.
    """
    just_failed = Estimate.objects.filter(
        failed_revision=F("season__revision"), failed_at__gt=timezone.now() - RETRY_FAILURE_AFTER
    )
    not_due = (Estimate.fresh() | just_failed).values("season")
    return list(Season.objects.exclude(pk__in=not_due).values_list("pk", flat=True))

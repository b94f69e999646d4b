"""The job that comes second to the headline estimate: open questions, then the timeline.

It works one analysis at a time, and stops between them if any season's headline is due.
"""

import logging

from django.conf import settings
from django.db.models import F
from django.utils import timezone

from analysis.models import Question, Timeline
from analysis.recompute.estimate import stale_seasons
from analysis.recompute.frames import Frames, stored_frames
from analysis.recompute.on_request import result_json_for, unanswered
from analysis.recompute.timeline import redraw
from fieldforms.models import Season

logger = logging.getLogger(__name__)


def follow_up(season_id: int) -> None:
    """Do what is due for a season. Any number may run at once; the sweep finds what is left."""
    # The revision is read before the rows, so a change in between leaves the work stale.
    season = Season.objects.get(pk=season_id)
    questions = list(unanswered().filter(season=season))
    behind = Timeline.of(season).stale
    if not (questions or behind) or stale_seasons():
        return
    tables = stored_frames(season)
    for question in questions:
        if stale_seasons():
            return
        _answer(question, season, tables)
    if behind:
        _redraw(season, tables)


def seasons_behind() -> list[int]:
    """The seasons that are due a follow-up, those with someone waiting first."""
    drawn = Timeline.objects.filter(revision__gte=F("season__revision"), version=settings.VERSION)
    undrawn = Season.objects.exclude(pk__in=drawn.values("season")).values_list("pk", flat=True)
    return list(dict.fromkeys([*unanswered().values_list("season", flat=True), *undrawn]))


def _answer(question: Question, season: Season, tables: Frames) -> None:
    result, failure = "", ""
    try:
        result = result_json_for(question, season, tables)
    except Exception as error:
        logger.exception("%s could not be answered.", question)
        failure = f"{type(error).__name__}: {error}"
    Question.objects.filter(pk=question.pk, revision__lte=season.revision).update(
        result_json=result,
        failure=failure,
        revision=season.revision,
        version=settings.VERSION,
        computed_at=timezone.now(),
    )


def _redraw(season: Season, tables: Frames) -> None:
    try:
        redraw(season, tables, give_way=lambda: bool(stale_seasons()) or unanswered().exists())
    except Exception as error:
        logger.exception("The timeline of %s failed.", season.slug)
        # Marked as done, or the sweep would try the same rows for ever.
        Timeline.objects.filter(season=season, revision__lte=season.revision).update(
            days=[],
            failure=f"{type(error).__name__}: {error}",
            revision=season.revision,
            version=settings.VERSION,
        )

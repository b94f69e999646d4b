"""The job that comes second to the headline estimate: open questions, then the timeline.

It works one analysis at a time, and stops between them if something else is due. It always does
one, unless its own season's headline is due, so no other season can hold it up for good.
"""

import logging
import math
import time
from collections.abc import Callable

from django.conf import settings
from django.utils import timezone

from analysis.models import Question, Timeline
from analysis.models.estimates import failure_of
from analysis.recompute.estimate import stale_seasons
from analysis.recompute.frames import Frames, stored_frames
from analysis.recompute.job_lock import season_lock
from analysis.recompute.on_request import result_json_for, unanswered
from analysis.recompute.timeline import redraw
from fieldforms.models import Season

logger = logging.getLogger(__name__)

LONGEST_TURN = 1.0  # seconds, after which other seasons' follow-ups have theirs


def take_turn(season_id: int) -> bool:
    return follow_up(season_id, seconds=LONGEST_TURN)


def follow_up(season_id: int, *, seconds: float = math.inf) -> bool:
    """Do what is due for a season. True if it gave way, and should be called again."""
    with season_lock(season_id):
        # The revision is read before the rows, so a change in between leaves the work stale.
        season = Season.objects.get(pk=season_id)
        questions = list(unanswered().filter(season=season))
        behind = Timeline.of(season).stale
        if not (questions or behind) or season_id in stale_seasons():
            return False
        tables, turn = stored_frames(season), FollowUpTurn(season_id, seconds)
        for question in questions:
            if turn.is_over():
                return True
            _answer(question, season, tables)
        if behind:
            _redraw(season, tables, lambda: turn.is_over(for_questions=True))
        return turn.over


class FollowUpTurn:
    """Asked before each analysis."""

    def __init__(self, season_id: int, seconds: float) -> None:
        self.over = False
        self._season_id, self._seconds = season_id, seconds
        self._ends_at: float | None = None

    def is_over(self, *, for_questions: bool = False) -> bool:
        if self._ends_at is None:
            self._ends_at = time.monotonic() + self._seconds
            self.over = self._season_id in stale_seasons()
        else:
            self.over = (
                time.monotonic() >= self._ends_at
                or bool(stale_seasons())
                or (for_questions and unanswered().exists())
            )
        return self.over


def seasons_behind() -> list[int]:
    """The seasons that are due a follow-up, those with someone waiting first."""
    drawn = Timeline.fresh().values("season")
    undrawn = Season.objects.exclude(pk__in=drawn).values_list("pk", flat=True)
    return list(dict.fromkeys([*unanswered().values_list("season", flat=True), *undrawn]))


def _answer(question: Question, season: Season, tables: Frames) -> None:
    result, failure = "", ""
    try:
        result = result_json_for(question, season, tables)
    except Exception as error:
        logger.exception("%s could not be answered.", question)
        failure = failure_of(error)
    Question.objects.filter(pk=question.pk, revision__lte=season.revision).update(
        result_json=result,
        failure=failure,
        revision=season.revision,
        version=settings.VERSION,
        computed_at=timezone.now(),
    )


def _redraw(season: Season, tables: Frames, give_way: Callable[[], bool]) -> None:
    try:
        redraw(season, tables, give_way=give_way)
    except Exception as error:
        logger.exception("The timeline of %s failed.", season.slug)
        # Marked as done, or the sweep would try the same rows for ever.
        Timeline.objects.filter(season=season, revision__lte=season.revision).update(
            days=[],
            failure=failure_of(error),
            revision=season.revision,
            version=settings.VERSION,
        )

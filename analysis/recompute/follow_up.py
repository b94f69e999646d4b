"""The lower-priority job that answers open questions and then updates the timeline.

It runs one analysis at a time, and yields between them if something else is due. It always runs at
least one, unless its own season's estimate is due, so other seasons cannot starve it.
"""

import logging
import math
import time
from collections.abc import Callable

from django.conf import settings
from django.utils import timezone

from analysis.models import Question, Timeline
from analysis.models.estimates import describe_error
from analysis.recompute.estimate import stale_seasons
from analysis.recompute.frames import Frames, stored_frames
from analysis.recompute.job_lock import job_lock
from analysis.recompute.on_request import result_json_for, unanswered
from analysis.recompute.timeline import update_timeline
from fieldforms.models import Season

logger = logging.getLogger(__name__)

TIME_SLICE = 1.0  # seconds, after which other seasons' follow-ups have theirs


def follow_up_slice(season_id: int) -> bool:
    """Run a season's follow-up for one time slice, and return whether work remains."""
    return follow_up(season_id, seconds=TIME_SLICE)


def follow_up(season_id: int, *, seconds: float = math.inf) -> bool:
    """Answer a season's open questions and update its timeline, for up to about `seconds`.

    Return True if it yielded to other work, and should be called again.
    """
    with job_lock(season_id):
        # The revision is read before the rows, so a change in between leaves the work stale.
        season = Season.objects.get(pk=season_id)
        questions = list(unanswered().filter(season=season))
        behind = Timeline.of(season).stale
        if not (questions or behind) or season_id in stale_seasons():
            return False
        tables, time_slice = stored_frames(season), TimeSlice(season_id, seconds)
        for question in questions:
            if time_slice.is_over():
                return True
            _answer(question, season, tables)
        if behind:
            _update_timeline(season, tables, lambda: time_slice.is_over(for_questions=True))
        return time_slice.over


class TimeSlice:
    """One run of a follow-up, which decides before each analysis whether to yield."""

    def __init__(self, season_id: int, seconds: float) -> None:
        self.over = False
        self._season_id, self._seconds = season_id, seconds
        self._ends_at: float | None = None

    def is_over(self, *, for_questions: bool = False) -> bool:
        """Return whether the follow-up should stop now.

        The first call starts the clock, and stops only for the season's own estimate.
        """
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


def seasons_due_follow_up() -> list[int]:
    """Return the ids of the seasons due a follow-up, those with open questions first."""
    up_to_date = Timeline.fresh().values("season")
    stale = Season.objects.exclude(pk__in=up_to_date).values_list("pk", flat=True)
    return list(dict.fromkeys([*unanswered().values_list("season", flat=True), *stale]))


def _answer(question: Question, season: Season, tables: Frames) -> None:
    result, failure = "", ""
    try:
        result = result_json_for(question, season, tables)
    except Exception as error:
        logger.exception("%s could not be answered.", question)
        failure = describe_error(error)
    Question.objects.filter(pk=question.pk, revision__lte=season.revision).update(
        result_json=result,
        failure=failure,
        revision=season.revision,
        version=settings.VERSION,
        computed_at=timezone.now(),
    )


def _update_timeline(season: Season, tables: Frames, should_yield: Callable[[], bool]) -> None:
    try:
        update_timeline(season, tables, should_yield=should_yield)
    except Exception as error:
        logger.exception("The timeline of %s failed.", season.slug)
        # Marked as done, or the sweep would try the same rows for ever.
        Timeline.objects.filter(season=season, revision__lte=season.revision).update(
            days=[],
            failure=describe_error(error),
            revision=season.revision,
            version=settings.VERSION,
        )

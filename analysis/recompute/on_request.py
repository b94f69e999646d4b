"""Results on request: as of an earlier date, under trial settings, or as a list of fish."""

import datetime as dt
import hashlib
import json
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.dispatch import Signal
from django.utils import timezone

from analysis.models import Question
from analysis.recompute.frames import Frames
from analysis.season import analyse, fish_behind
from fieldforms.db.write_queue import unless_busy
from fieldforms.models import Season

# Sent with `season_id`, after the commit, whenever a question is due an answer.
question_asked = Signal()

MAX_QUESTIONS = 50  # questions for each season; the least recently wanted are evicted


def ask(
    season: Season,
    *,
    as_of: dt.date | None = None,
    trial: dict[str, Any] | None = None,
    fish: dict[str, Any] | None = None,
) -> Question:
    """Request a result, and return its `Question` with the last answer, if there is one.

    A background job brings the answer up to date. `trial` replaces top-level settings of the
    protocol, and `fish` holds arguments for `fish_behind`.
    """
    asked = {"as_of": as_of and as_of.isoformat(), "trial": trial or {}, "fish": fish}
    key = hashlib.sha256(json.dumps(asked, sort_keys=True).encode()).hexdigest()
    # If it cannot be stored just now, its page finds none when it polls, and asks again.
    question = Question(key=key, asked=asked, wanted_revision=season.revision)
    with unless_busy():
        question, new = Question.objects.get_or_create(
            season=season, key=key, defaults={"asked": asked, "wanted_revision": season.revision}
        )
        if new:
            _signal_on_commit(season)
            evicted = season.questions.order_by("-wanted_at").values("pk")[MAX_QUESTIONS:]
            Question.objects.filter(pk__in=evicted).delete()
    question.season = season
    return renew(question)


def renew(question: Question) -> Question:
    """Request an up-to-date answer to a question that someone is still viewing."""
    season = question.season
    if question.wanted_revision < season.revision:
        with unless_busy():  # the next poll will do it
            Question.objects.filter(pk=question.pk).update(
                wanted_revision=season.revision, wanted_at=timezone.now()
            )
            _signal_on_commit(season)
    return question


def _signal_on_commit(season: Season) -> None:
    transaction.on_commit(partial(question_asked.send_robust, Question, season_id=season.pk))


def unanswered() -> QuerySet[Question]:
    """Return the questions that are due an answer, most recently wanted first."""
    due = Q(revision__lt=F("wanted_revision")) | ~Q(version=settings.VERSION)
    return Question.objects.filter(due).defer("result_json").order_by("-wanted_at")


def result_json_for(question: Question, season: Season, tables: Frames) -> str:
    """Compute the answer to a question, as JSON."""
    as_of, trial, fish = (question.asked[name] for name in ("as_of", "trial", "fish"))
    day = dt.date.fromisoformat(as_of) if as_of else None
    protocol = season.protocol.changed(**trial)
    if fish:
        return json.dumps({"fish": fish_behind(tables, protocol, as_of=day, **fish)})
    return json.dumps(analyse(tables, protocol, as_of=day), allow_nan=False)

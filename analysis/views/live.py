"""The shared parts of the pages that poll for a newer result."""

import datetime as dt
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import JsonResponse
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache

from analysis.exhibits.assessment import Assessment
from analysis.models import Estimate, Question, Timeline
from analysis.recompute.on_request import ask, renew
from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.models import Season


class AsOfForm(forms.Form):
    as_of = forms.DateField(
        required=False, error_messages={"invalid": "That is not a date. Write it as 2006-08-15."}
    )


class Live:
    """The stored records that a page shows. Its script polls them, and redraws when one changes."""

    def __init__(
        self, estimate: Estimate, question: Question | None = None, timeline: Timeline | None = None
    ) -> None:
        self.estimate, self.question, self.timeline = estimate, question, timeline
        self.source = question or estimate

    @classmethod
    def as_of(cls, season: Season, day: dt.date | None, *, timeline: bool = False) -> "Live":
        question = ask(season, as_of=day) if day else None
        return cls(Estimate.of(season), question, Timeline.of(season) if timeline else None)

    @property
    def assessment(self) -> Assessment | None:
        return Assessment.of(self.source)

    @property
    def url(self) -> str:
        """Return the address that the page polls."""
        watched = {"question": self.question and self.question.key, "timeline": self.timeline and 1}
        query = urlencode({name: value for name, value in watched.items() if value})
        path = reverse("freshness", args=[self.estimate.season.slug])
        return f"{path}?{query}" if query else path

    @property
    def freshness(self) -> dict[str, Any]:
        records = self.estimate, self.question, self.timeline
        shown = [f"{each.revision} {each.version}" for each in records if each]
        # Send an age rather than a time, since the browser's clock may be wrong.
        at = self.source.computed_at
        return {
            "shown": " ".join([*shown, str(self.estimate.failed_revision)]),
            "stale": self.source.stale,
            "age": at and round((timezone.now() - at).total_seconds()),
        }


@season_view(Permission.READ)
@never_cache
def freshness(request: MemberRequest, season: Season) -> JsonResponse:
    """Return the revisions and age of a page's records, for its script to poll."""
    estimate = Estimate.objects.filter(season=season).defer("result_json").first() or Estimate()
    estimate.season = season
    question = timeline = None
    if (key := request.GET.get("question", "")).isalnum():
        question = season.questions.filter(key=key).defer("result_json").first()
    if "timeline" in request.GET:
        drawn = Timeline.objects.filter(season=season).only("revision", "version")
        timeline = drawn.first() or Timeline()
    return JsonResponse(Live(estimate, question and renew(question), timeline).freshness)

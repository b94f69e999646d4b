"""Every river that a person may see, on one screen."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass

from django.db.models import Count, OuterRef, Subquery, Sum
from django.http import HttpResponse
from django.shortcuts import render

from analysis.dashboard.headline import Headline, headline
from analysis.exhibits.assessment import Assessment
from analysis.models import Estimate, PastYear
from analysis.season.rules import against_goal
from analysis.years.outlook.queries import season_outlooks
from analysis.years.outlook.text import OutlookText, outlook_text
from analysis.years.records import Year, from_summary
from fieldforms.access import MemberRequest, signed_in
from fieldforms.models import Change, Device, Flag, Project, Season


@dataclass
class River:
    """A project's latest year: a `season`, or else a `summary`."""

    project: Project
    season: Season | None = None
    estimate: Estimate | None = None
    assessment: Assessment | None = None
    headline: Headline | None = None
    outlook: OutlookText | None = None
    summary: Year | None = None
    status: str = ""
    goal: list[float] | None = None
    open_flags: int = 0
    unsent: int = 0
    last_change_at: dt.datetime | None = None


@signed_in
def region(request: MemberRequest) -> HttpResponse:
    rivers = {project.pk: River(project) for project in request.user.projects()}
    last_change = Change.objects.filter(season=OuterRef("pk")).order_by("-pk").values("received_at")
    seasons = Season.objects.filter(project__in=rivers).order_by("year", "pk")
    latest = {season.project_id: season for season in seasons}
    ids = [season.pk for season in latest.values()]
    estimates = Estimate.objects.in_bulk(ids)
    last_changes = dict(
        Season.objects.filter(pk__in=ids)
        .annotate(last_change_at=Subquery(last_change[:1]))
        .values_list("pk", "last_change_at")
    )
    open_flags = Flag.objects.open().filter(season__in=ids).order_by().values_list("season")
    flags = Counter(dict(open_flags.annotate(Count("pk"))))
    devices = Device.objects.filter(season__in=ids).order_by().values_list("season")
    unsent = Counter(dict(devices.annotate(Sum("waiting"))))

    for project_id, season in latest.items():
        river, estimate = rivers[project_id], estimates.get(season.pk) or Estimate()
        season.project, estimate.season = river.project, season
        river.season, river.estimate, river.assessment = season, estimate, Assessment.of(estimate)
        river.open_flags, river.unsent = flags[season.pk], unsent[season.pk]
        river.last_change_at = last_changes[season.pk]
        if river.assessment:
            escapement = river.assessment.escapement
            river.headline, river.goal = headline(river.assessment), escapement["goal"]
            river.status = escapement["status"] or ""

    assessments = filter(None, (river.assessment for river in rivers.values()))
    unreliable = [each for each in assessments if not each.escapement["reliable"]]
    for outlooks in season_outlooks(unreliable).values():
        rivers[outlooks.assessment.season.project_id].outlook = outlook_text(outlooks)

    without_season = rivers.keys() - latest.keys()
    for summary in PastYear.objects.filter(
        project__in=without_season, current=True, withdrawn=False
    ):
        river, year = rivers[summary.project_id], from_summary(summary)
        river.goal = year.goal or river.goal
        river.summary = river.summary if year.escapement is None else year
    for river in rivers.values():
        if river.summary and river.summary.escapement is not None and not river.summary.doubtful:
            river.status = against_goal(river.summary.escapement, river.goal) or ""
    return render(request, "years/region.html", {"rivers": rivers.values()})

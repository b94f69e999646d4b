"""The season's four live pages. They only read what the background jobs have stored."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from analysis.dashboard.crew_advice import marking_progress, survey_advice
from analysis.dashboard.headline import cautions, gauge, headline
from analysis.dashboard.precision import precision
from analysis.dashboard.verdicts import verdicts
from analysis.exhibits.assessment import Assessment
from analysis.exhibits.biology import composition, eggs, wire_tags
from analysis.exhibits.estimates import abundance, assumptions, catch_chances, decisions
from analysis.exhibits.estimates.day_by_day import day_by_day
from analysis.exhibits.field import fieldwork
from analysis.formatting import sentence
from analysis.models import Timeline
from analysis.season import ESTIMATORS
from analysis.season.result import Step
from analysis.views.live import AsOfForm, Live
from analysis.years.exhibits.marking_pace import cumulative_marks
from analysis.years.outlook.queries import season_outlooks
from analysis.years.outlook.text import outlook_text
from analysis.years.planning.plan import planned_run
from analysis.years.timing import past_timing
from fieldforms.access import MemberRequest, Permission, season_view
from fieldforms.models import Season

Context = dict[str, Any]


@season_view(Permission.READ)
def overview_page(request: MemberRequest, season: Season) -> HttpResponse:
    def content(assessment: Assessment, timeline: Timeline) -> Context:
        found, name = headline(assessment), assessment.goal_name
        forecast = None if assessment.escapement["reliable"] else planned_run(season)
        outlooks = season_outlooks([assessment])[season.pk]
        return _fieldwork(assessment, timeline) | {
            "outlook": outlook_text(outlooks),
            "headline": found,
            "gauge": gauge(assessment),
            "cautions": cautions(assessment)
            if found.stage in ("rough", "running", "estimated")
            else [],
            "precision": precision(assessment, forecast=forecast),
            "verdicts": verdicts(assessment.goal_class),
            "open_flags": season.flags.open().count(),
            "classes": abundance.by_class(assessment),
            "days": day_by_day(
                assessment, timeline.current_days, outlooks.by_day(), url=request.path
            ),
            "strata": assumptions.marking_by_recovery(assessment, name),
            "shares": composition.shares(assessment),
        }

    return _page(request, season, "overview", content, timeline=True)


@season_view(Permission.READ)
def fieldwork_page(request: MemberRequest, season: Season) -> HttpResponse:
    def content(assessment: Assessment, timeline: Timeline) -> Context:
        names = assessment.goal_class_first()
        return _fieldwork(assessment, timeline) | {
            "strata": [assumptions.marking_by_recovery(assessment, name) for name in names],
            "marking_dates": fieldwork.marking_dates(assessment),
            "handling_delay": fieldwork.handling_delay(assessment),
        }

    return _page(request, season, "fieldwork", content, timeline=True)


@season_view(Permission.READ)
def assumptions_page(request: MemberRequest, season: Season) -> HttpResponse:
    def content(assessment: Assessment, timeline: Timeline) -> Context:
        return {
            "classes": [_evidence(assessment, name) for name in assessment.goal_class_first()],
            "joint": assessment.result["joint_model"],
            "chances": catch_chances.against_length(assessment),
            "chances_by_stratum": catch_chances.by_stratum(assessment),
            "strata_chances": catch_chances.strata_table(assessment),
            "mark_checks": assumptions.mark_checks(assessment),
            "left_out": abundance.left_out(assessment),
            "history": decisions.history(season),
        }

    return _page(request, season, "assumptions", content)


@season_view(Permission.READ)
def composition_page(request: MemberRequest, season: Season) -> HttpResponse:
    def content(assessment: Assessment, timeline: Timeline) -> Context:
        names = assessment.goal_class_first() if len(assessment.classes) > 1 else []
        return {
            "run": composition.shares(assessment, crossed=True),
            "classes": [composition.shares(assessment, name, crossed=True) for name in names],
            "sources": composition.sources(assessment),
            "lengths": composition.by_length(assessment),
            "length_at_age": composition.length_at_age(assessment),
            "eggs": eggs.describe_production(assessment),
            "cwt": wire_tags.fractions(assessment),
        }

    return _page(request, season, "composition", content)


def _page(
    request: MemberRequest,
    season: Season,
    name: str,
    content: Callable[[Assessment, Timeline], Context],
    *,
    timeline: bool = False,
) -> HttpResponse:
    """Render a live page, adding the context from `content` once there is a result."""
    form = AsOfForm(request.GET)
    day = form.cleaned_data["as_of"] if form.is_valid() else None
    live = Live.as_of(season, day, timeline=timeline)
    assessment = live.assessment
    context = {"season": season, "live": live, "assessment": assessment, "as_of": day, "when": form}
    if assessment:
        context |= content(assessment, live.timeline or Timeline())
    return render(request, f"dashboard/{name}.html", context)


def _fieldwork(assessment: Assessment, timeline: Timeline) -> Context:
    sites, past = fieldwork.tributaries(assessment), past_timing(assessment.season)
    return {
        "marking": marking_progress(assessment, timeline.marks, past),
        "marks": cumulative_marks(assessment, timeline.marks, past),
        "daily": fieldwork.daily_charts(assessment),
        "surveyed": any(site.surveyed for site in sites),
        "advice": survey_advice(assessment, sites),
        "tributaries": fieldwork.by_tributary(assessment, sites),
    }


def _evidence(assessment: Assessment, name: str) -> Context:
    """Return one size class's section of the assumptions page."""
    size = assessment.classes[name]
    return {
        "title": f"{sentence(assessment.fish_of(name))} ({assessment.limits(name)})",
        "cautions": size["cautions"],
        "verdicts": verdicts(size),
        "trail": [_step(step) for step in assessment.result["trail"] if step["size_class"] == name],
        "estimators": abundance.estimators(assessment, name),
        "strata": abundance.by_stratum(assessment, name),
        "tests": assumptions.tests(assessment, [name]),
        "curves": assumptions.length_curves(assessment, name),
        "histogram": abundance.histogram(assessment, name),
    }


def _step(step: Step) -> Context:
    recommended, chosen = step["recommended"], step["chosen"]
    differs = chosen != recommended
    if step["topic"] == "estimator" and recommended and chosen:
        recommended, chosen = ESTIMATORS[recommended].label, ESTIMATORS[chosen].label
    return {**step, "recommended": recommended, "chosen": chosen, "differs": differs}

"""The season's four live pages. They only read what the background jobs have stored."""

from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from analysis.dashboard.answer import answer, cautions, gauge
from analysis.dashboard.precision import precision
from analysis.dashboard.tomorrow import marking_progress, survey_advice
from analysis.dashboard.verdicts import verdicts
from analysis.exhibits import abundance, assumptions, composition, decisions, fieldwork
from analysis.exhibits.reading import METHODS, Reading
from analysis.figures import sentence
from analysis.models import Timeline
from analysis.season.result import Step
from analysis.views.live import AsOfForm, Live
from analysis.years.plan import planned_run
from analysis.years.timing import past_timing
from fieldforms.access import MemberRequest, Need, season_view
from fieldforms.models import Season

Context = dict[str, Any]


@season_view(Need.READ)
def overview(request: MemberRequest, season: Season) -> HttpResponse:
    def content(reading: Reading, timeline: Timeline) -> Context:
        found, name = answer(reading), reading.goal_name
        forecast = None if reading.reliable() else planned_run(season)
        return _fieldwork(reading, timeline) | {
            "answer": found,
            "gauge": gauge(reading),
            "pressing": reading.goal_class["cautions"] if found.stage == "estimated" else [],
            "cautions": cautions(reading) if found.stage in ("rough", "estimated") else [],
            "precision": precision(reading, forecast=forecast),
            "verdicts": verdicts(reading, name),
            "open_flags": season.flags.open().count(),
            "classes": abundance.by_class(reading),
            "days": abundance.day_by_day(reading, timeline.days, url=request.path),
            "strata": assumptions.marking_by_recovery(reading, name),
            "shares": composition.shares(reading),
        }

    return _page(request, season, "overview", content, timeline=True)


@season_view(Need.READ)
def crews(request: MemberRequest, season: Season) -> HttpResponse:
    def content(reading: Reading, timeline: Timeline) -> Context:
        names = reading.largest_first()
        return _fieldwork(reading, timeline) | {
            "strata": [assumptions.marking_by_recovery(reading, name) for name in names],
            "marking_dates": fieldwork.marking_dates(reading),
            "handling_delay": fieldwork.handling_delay(reading),
        }

    return _page(request, season, "fieldwork", content, timeline=True)


@season_view(Need.READ)
def trust(request: MemberRequest, season: Season) -> HttpResponse:
    def content(reading: Reading, timeline: Timeline) -> Context:
        return {
            "classes": [_evidence(reading, name) for name in reading.largest_first()],
            "mark_checks": assumptions.mark_checks(reading),
            "left_out": abundance.left_out(reading),
            "history": decisions.history(season),
        }

    return _page(request, season, "assumptions", content)


@season_view(Need.READ)
def age_and_sex(request: MemberRequest, season: Season) -> HttpResponse:
    def content(reading: Reading, timeline: Timeline) -> Context:
        names = reading.largest_first() if len(reading.classes) > 1 else []
        return {
            "run": composition.shares(reading, crossed=True),
            "classes": [composition.shares(reading, name, crossed=True) for name in names],
            "sources": composition.sources(reading),
            "lengths": composition.by_length(reading),
            "length_at_age": composition.length_at_age(reading),
            "eggs": composition.eggs(reading),
            "cwt": composition.cwt(reading),
        }

    return _page(request, season, "composition", content)


def _page(
    request: MemberRequest,
    season: Season,
    name: str,
    content: Callable[[Reading, Timeline], Context],
    *,
    timeline: bool = False,
) -> HttpResponse:
    form = AsOfForm(request.GET)
    day = form.cleaned_data["as_of"] if form.is_valid() else None
    live = Live.as_of(season, day, timeline=timeline)
    reading = live.reading
    context = {"season": season, "live": live, "reading": reading, "as_of": day, "when": form}
    if reading:
        context |= content(reading, live.timeline or Timeline())
    return render(request, f"dashboard/{name}.html", context)


def _fieldwork(reading: Reading, timeline: Timeline) -> Context:
    sites, past = fieldwork.tributaries(reading), past_timing(reading.season)
    return {
        "marking": marking_progress(reading, timeline.marks, past),
        "marks": fieldwork.cumulative_marks(reading, timeline.marks, past),
        "daily": fieldwork.daily_charts(reading),
        "surveyed": any(site.surveyed for site in sites),
        "advice": survey_advice(reading, sites),
        "tributaries": fieldwork.by_tributary(reading, sites),
    }


def _evidence(reading: Reading, name: str) -> Context:
    size = reading.classes[name]
    return {
        "title": f"{sentence(name)} fish ({reading.limits(name)})",
        "cautions": size["cautions"],
        "verdicts": verdicts(reading, name),
        "trail": [_step(step) for step in reading.result["trail"] if step["size_class"] == name],
        "estimators": abundance.estimators(reading, name),
        "strata": abundance.by_stratum(reading, name),
        "tests": assumptions.tests(reading, [name]),
        "curves": assumptions.length_curves(reading, name),
        "histogram": abundance.histogram(reading, name),
    }


def _step(step: Step) -> Context:
    recommended, chosen = (
        METHODS.get(choice or "", choice) for choice in (step["recommended"], step["chosen"])
    )
    return {**step, "recommended": recommended, "chosen": chosen}

"""The inputs of outlooks, loaded for any number of seasons in a fixed number of queries."""

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from django.db.models import Sum

from analysis.exhibits.assessment import Assessment
from analysis.models import Estimate, PastYear, Plan, Timeline
from analysis.years.outlook.by_day import SeasonOutlooks
from analysis.years.outlook.fished_days import EffortTallies, FishingLog
from analysis.years.outlook.from_catch import PastCatch, PlannedRun, normal_timing
from analysis.years.planning.forecast import forecasts
from analysis.years.planning.plan import planned_by_age
from analysis.years.records import Year, Years
from analysis.years.timing import same_day
from fieldforms.models import Drift, SetNetShift
from fieldforms.models.row import RowQuerySet


def season_outlooks(assessments: Sequence[Assessment]) -> dict[int, SeasonOutlooks]:
    """Return each season's outlooks, by the season's primary key."""
    seasons = [each.season for each in assessments]
    keys, projects = [each.pk for each in seasons], {each.project_id for each in seasons}
    summaries = list(PastYear.objects.filter(project__in=projects, current=True, withdrawn=False))
    others = Estimate.objects.filter(season__project__in=projects).exclude(season__in=keys)
    estimates = [e for e in others.select_related("season").order_by("season") if e.season_is_over]
    timelines = Timeline.objects.defer("spare_days").in_bulk(keys)
    earlier = Timeline.objects.filter(season__in=[each.pk for each in estimates])
    marks = dict(earlier.values_list("season", "marks"))
    saved = Plan.objects.filter(project__in=projects)
    plans = {(plan.project_id, plan.inputs.get("year")): plan for plan in saved}
    tallies = _effort_tallies(keys)

    outlooks = {}
    for assessment in assessments:
        season = assessment.season
        project, year = season.project_id, season.year
        records = (
            [each for each in summaries if each.project_id == project and each.year < year],
            [e for e in estimates if e.season.project_id == project and e.season.year < year],
        )
        years = Years(season.project, records=records)
        outlooks[season.pk] = SeasonOutlooks(
            assessment,
            timelines.get(season.pk) or Timeline(),
            [past for each in years.all if (past := _past_catch(each, year, marks))],
            plan=_planned_run(plans.get((project, year)), years, year),
            tallies=tallies.get(season.pk),
        )
    return outlooks


def _past_catch(year: Year, now: int, marks: Mapping[int, dict[str, int]]) -> PastCatch | None:
    """Return a past year's run and catch, dated in the year `now`, or None if it is unusable."""
    if year.doubtful or not (year.inriver and year.marked):
        return None
    if year.assessment and (dated := marks.get(year.assessment.season.pk)):
        own = {dt.date.fromisoformat(date).toordinal(): n for date, n in dated.items()}
        fished = FishingLog(year.assessment.result["run_timing"]["daily"]).until(max(own))
        filled = fished.filled(own)
        catch, timing = sum(filled.values()), defaultdict[int, float](float)
        for day, marked in filled.items():
            timing[same_day(dt.date.fromordinal(day), now)] += marked / catch
        return PastCatch(year.year, year.inriver, catch, dict(timing), counted=True)
    summary, curve = year.summary, None
    if summary and summary.mean_marking_date and summary.marking_sd_days:
        curve = normal_timing(same_day(summary.mean_marking_date, now), summary.marking_sd_days)
    return PastCatch(year.year, year.inriver, year.marked, curve)


def _planned_run(plan: Plan | None, years: Years, year: int) -> PlannedRun | None:
    """Return a saved plan's run, with the sibling forecast's error if it equals that forecast.

    A plan stores no error of its own.
    """
    if plan is None:
        return None
    by_age = planned_by_age(plan.inputs)
    if not (run := sum(by_age)):
        return None
    errors = []
    for forecast, planned in zip(forecasts(years, year), by_age, strict=True):
        if forecast.fit is None or abs(forecast.fit.value - planned) >= 1:
            return PlannedRun(run)
        errors.append(forecast.fit.se)
    cv = math.hypot(*errors) / run
    return PlannedRun(run, math.sqrt(math.log1p(cv**2)))


def _effort_tallies(seasons: list[int]) -> Mapping[int, EffortTallies]:
    """Return the fish counted on each season's effort forms, by gear and date."""
    tallies: dict[int, Counter[tuple[str, str]]] = defaultdict(Counter)
    for gear, form, columns in (
        ("drift gillnet", Drift, ["chinook"]),
        ("set gillnet", SetNetShift, ["large_chinook", "medium_chinook", "small_chinook"]),
    ):
        days = RowQuerySet(form).live().filter(season__in=seasons).order_by()
        sums = days.values_list("season", "date").annotate(*map(Sum, columns))
        for season, date, *counts in sums:
            tallies[season][gear, str(date)] = sum(filter(None, counts))
    return tallies

"""The planning page: the next season's expected catches and sample sizes."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from analysis import stats
from analysis.models import Plan
from analysis.views.what_if import address_of_inputs, submitted_inputs
from analysis.years.forms import PlanForm
from analysis.years.planning.forecast import forecast_table, forecasts
from analysis.years.planning.plan import SeasonPlan, suggested_inputs
from analysis.years.records import Years
from fieldforms.access import MemberRequest, Permission, project_view
from fieldforms.errors import InputError
from fieldforms.models import Project, Season
from fieldforms.services.seasons import change_protocol


@project_view(Permission.READ)
def planning(request: MemberRequest, project: Project) -> HttpResponse:
    """Show the planning page, and save its plan on POST.

    The inputs are those submitted, or else the saved plan's, or else suggested by past years.
    """
    fields = PlanForm(None).fields
    if "show" in request.POST:
        return redirect(address_of_inputs(request, fields))
    years, saved = Years(project), project.plans.last()
    # A season still under way needs no more planning once it has a reliable run by age.
    done = [year.year for year in years.all if not year.under_way or year.ages]
    coming = max(done) + 1 if done else timezone.now().year
    submitted = submitted_inputs(request, fields)
    typed = "year" in submitted
    if typed:
        form = PlanForm(submitted)
        if saved and not (form.is_valid() and form.inputs() == saved.inputs):
            saved = None
    elif saved and saved.inputs["year"] >= coming and "afresh" not in request.GET:
        form = PlanForm(saved.inputs)
    else:
        saved, form = None, PlanForm(suggested_inputs(years, coming, forecasts(years, coming)))

    plan, no_plan_reason = _build_plan(form)
    year = form.cleaned_data.get("year", coming)
    season, problem = project.seasons.filter(year=year).last(), ""
    if request.method == "POST":
        try:
            if plan is None:
                raise InputError(no_plan_reason)
            messages.success(request, _save(request, project, form, plan, season))
            return redirect(request.path if year >= coming else address_of_inputs(request, fields))
        except InputError as error:
            problem = str(error)
    by_age = forecasts(years, year)
    recent = [each for each in years.all if each.sound and each.year < year][-5:]
    context = {
        "project": project,
        "year": year,
        "form": form,
        "plan": plan,
        "no_plan_reason": no_plan_reason,
        "problem": problem,
        "typed": typed,
        "saved": saved,
        "planned_season": season,
        "forecast": forecast_table(by_age, year),
        "missing_forecasts": [each for each in by_age if each.problem],
        "recent": recent,
    }
    return render(request, "years/planning.html", context)


def _build_plan(form: PlanForm) -> tuple[SeasonPlan | None, str]:
    """Return the form's plan, or None and the reason why there is none."""
    if not form.is_valid():
        return None, "Mend the fields that are marked."
    inputs = form.inputs()
    if not any(value for name, value in inputs.items() if name.startswith("run_")):
        return None, "Give the run that you expect, to see the catches and sample sizes."
    try:
        return SeasonPlan(inputs), ""
    except stats.NotEstimableError as error:
        return None, str(error)


@transaction.atomic
def _save(
    request: MemberRequest,
    project: Project,
    form: PlanForm,
    plan: SeasonPlan,
    season: Season | None,
) -> str:
    """Save the plan, set the season's objectives if asked to, and return the success message."""
    author = request.user.username
    Plan.objects.create(project=project, inputs=form.inputs(), author=author)
    if "objectives" not in request.POST:
        return f"The plan for {plan.year} is saved."
    if season is None:
        return f"The plan for {plan.year} is saved. It has no season, so no objectives were set."
    objectives = season.protocol.objectives.model_dump() | {
        "relative_precision": plan.accuracy,
        "confidence": plan.confidence,
        "marks": plan.marks,
        "inspected": plan.inspections,
    }
    change_protocol(season=season, author=author, objectives=objectives)
    return f"The plan is saved, and {season} has its objectives."

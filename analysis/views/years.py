"""A project's years side by side, and the summaries of those that have no fish rows."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect, render

from analysis.formatting import counted
from analysis.years.exhibits.broods import brood_table, cwt_table
from analysis.years.exhibits.escapement import (
    escapement_chart,
    escapement_table,
    expanded_counts,
    expansion_in_words,
    expansion_table,
    latest_escapement_in_words,
)
from analysis.years.forms import LoadForm, SummaryForm, YearForm
from analysis.years.loading import store_years
from analysis.years.reading.figures import read_years
from analysis.years.records import Years
from analysis.years.summaries import figures_as_text, save_summary, summary_figures
from fieldforms.access import MemberRequest, Permission, project_view
from fieldforms.errors import InputError
from fieldforms.models import Project


@project_view(Permission.READ)
def project(request: MemberRequest, project: Project) -> HttpResponse:
    years = Years(project)
    context = {
        "project": project,
        "record": latest_escapement_in_words(years),
        "chart": escapement_chart(years),
        "escapement": escapement_table(years),
        "expansion": expansion_table(years),
        "expanded": expanded_counts(years),
        "factor": years.factor,
        "standard": expansion_in_words(years),
        "broods": brood_table(years),
        "cwt": cwt_table(years),
        "outranked": [
            years.seasons[year.year].season
            for year in years.all
            if year.year in years.seasons and not year.assessment
        ],
        "sources": sorted({y.summary.source for y in years.all if y.summary} - {""}),
    }
    return render(request, "years/project.html", context)


@project_view(Permission.READ)
def summaries(request: MemberRequest, project: Project) -> HttpResponse:
    adding = YearForm(request.GET if "year" in request.GET else None)
    if adding.is_valid():
        return redirect("past-year", project.slug, adding.cleaned_data["year"])
    form = LoadForm(request.POST, request.FILES) if request.method == "POST" else LoadForm()
    problem = ""
    if form.is_valid():
        file = form.cleaned_data["file"]
        try:
            read = read_years(file.read(), file.name)
            changed = store_years(
                project=project,
                read=read,
                author=request.user.username,
                replace=form.cleaned_data["replace"],
            )
        except InputError as error:
            problem = str(error)
        else:
            outcome = f"{file.name} added to {counted(changed, 'year')}."
            if not changed:
                outcome = f"Nothing was changed. {file.name} has no new figures."
            messages.success(request, "\n".join([outcome, *read.messages()]))
            return redirect(request.path)
    context = {
        "project": project,
        "summaries": project.past_years.filter(current=True).reverse(),
        "adding": adding,
        "form": form,
        "problem": problem,
    }
    return render(request, "years/summaries.html", context)


@project_view(Permission.READ)
def summary(request: MemberRequest, project: Project, year: int) -> HttpResponse:
    records = list(project.past_years.filter(year=year))
    last = records[-1] if records else None
    stored = last is not None and not last.withdrawn
    form = SummaryForm(request.POST or None, year=year, summary=last)
    problem, withdrawn = "", "withdraw" in request.POST
    # Withdrawing uses none of the figures, so a slip in one does not stop it.
    ready = form.is_valid() or (withdrawn and "replaces" not in form.errors)
    if ready and form.cleaned_data["replaces"] != (last and last.pk):
        problem = f"Someone changed {year} while this page was open. Open it again."
    elif ready:
        figures = {} if withdrawn else form.figures()
        try:
            changed = save_summary(
                project=project,
                year=year,
                author=request.user.username,
                withdrawn=withdrawn,
                **figures,
            )
        except ValidationError as error:
            for name, errors in error.message_dict.items():
                form.add_error(name if name in form.fields else None, errors[0])
        else:
            if changed:
                messages.success(request, f"{year} is {'withdrawn' if withdrawn else 'saved'}.")
                return redirect("past-years", project.slug)
            if stored:
                messages.info(request, f"Nothing was changed. {year} already has these figures.")
                return redirect("past-years", project.slug)
            problem = f"Give at least one figure for {year}."
            if withdrawn:
                problem = f"{year} has no summary to withdraw."
    history = [
        (record, _changes(summary_figures(before), summary_figures(record)))
        for before, record in zip([None, *records], records, strict=False)
    ]
    context = {
        "project": project,
        "year": year,
        "form": form,
        "stored": stored,
        "history": history[::-1],
        "problem": problem or ("Mend what is marked below." if form.errors else ""),
    }
    return render(request, "years/summary.html", context)


def _changes(before: dict[str, object], after: dict[str, object]) -> list[tuple[str, str, str]]:
    """Return the label, old value and new value of each figure that differs."""
    was, now = figures_as_text(before), figures_as_text(after)
    return [
        (name.replace("_", " "), was.get(name, ""), now.get(name, ""))
        for name in now | was
        if was.get(name) != now.get(name)
    ]

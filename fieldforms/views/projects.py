"""The pages that list projects, start a project or a season, and delete a season."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from fieldforms.access import (
    MemberRequest,
    Permission,
    administrator_view,
    project_view,
    season_view,
    signed_in,
)
from fieldforms.errors import InputError
from fieldforms.forms.seasons import NewSeasonForm, ProjectForm
from fieldforms.models import Project, Role, Season
from fieldforms.services.seasons import (
    SlugTakenError,
    delete_season,
    get_or_create_project,
    reason_not_to_delete,
    start_season,
)


@signed_in
def home(request: MemberRequest) -> HttpResponse:
    projects = request.user.projects().prefetch_related("seasons")
    roles = [(project, request.user.role_in(project)) for project in projects]
    may_load = request.user.is_superuser or any(role == Role.LEADER for _, role in roles)
    return render(request, "projects/home.html", {"roles": roles, "may_load": may_load})


@administrator_view
def new_project(request: MemberRequest) -> HttpResponse:
    form = ProjectForm(request.POST or None)
    if form.is_valid():
        return redirect("new-season", get_or_create_project(form.cleaned_data["name"]).slug)
    return render(request, "projects/new_project.html", {"form": form})


@project_view(Permission.LEAD)
def new_season(request: MemberRequest, project: Project) -> HttpResponse:
    form = NewSeasonForm(request.POST or None, project=project, this_year=timezone.now().year)
    if form.is_valid():
        try:
            season = start_season(protocol=form.protocol())
        except SlugTakenError as error:
            form.add_error("slug", f'There is already a season "{error.slug}". Choose another.')
        except InputError as error:
            form.add_error("slug", str(error))
        else:
            messages.success(
                request,
                f"{season} is started. Check its sites and size classes, then add its people.",
            )
            return redirect("protocol", season.slug)
    return render(request, "projects/new_season.html", {"project": project, "form": form})


@season_view(Permission.LEAD)
def delete(request: MemberRequest, season: Season) -> HttpResponse:
    if "delete" in request.POST:
        try:
            delete_season(season=season)
        except InputError:  # the page says why
            season.refresh_from_db()
        else:
            messages.success(request, f"{season} is deleted.")
            return redirect("home")
    context = {"season": season, "reason": reason_not_to_delete(season)}
    return render(request, "seasons/delete.html", context)

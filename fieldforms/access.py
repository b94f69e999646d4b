"""Who may open what. Every view wears one of these rules, and a test walks them all."""

from collections.abc import Callable, Iterable
from enum import Enum
from functools import wraps
from typing import Any, TypeVar

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils import timezone

from fieldforms.models import Project, Role, Season, User

View = Callable[..., HttpResponseBase]
V = TypeVar("V", bound=View)


class Need(Enum):
    READ = (Role.CREW, Role.LEADER, Role.REGIONAL)
    EXPORT = (Role.LEADER, Role.REGIONAL)
    ENTER = (Role.CREW, Role.LEADER)
    LEAD = (Role.LEADER,)

    def met_by(self, roles: Iterable[Role]) -> bool:
        return any(role in self.value for role in roles)


class MemberRequest(HttpRequest):
    """A request from someone who is signed in. `role` is their main one in the project at hand."""

    user: User
    role: Role
    may_export: bool
    project: Project
    season: Season


def role_for(user: User, project: Project, need: Need) -> Role:
    return _roles_for(user, project, need)[0]


def _roles_for(user: User, project: Project, need: Need) -> list[Role]:
    roles = user.roles_in(project)
    if not roles:
        raise Http404  # not even its name is theirs to know
    if not need.met_by(roles):
        who = " and ".join(allowed.label.lower() for allowed in need.value)
        raise PermissionDenied(f"This is for the project's {who} only.")
    return roles


def season_view(need: Need, *, to_post: Need = Need.LEAD) -> Callable[[View], View]:
    """Turn a route's `slug` into the view's `season`, and show times as they are on the river."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: MemberRequest, slug: str, **kwargs: Any) -> HttpResponseBase:
            season = get_object_or_404(Season.objects.select_related("project"), slug=slug)
            _admit(request, season.project, need, to_post)
            request.season = season
            with timezone.override(season.protocol.timezone):
                return view(request, season, **kwargs)

        return _ruled(guarded, need)

    return decorate


def project_view(need: Need, *, to_post: Need = Need.LEAD) -> Callable[[View], View]:
    """Turn a route's `project_slug` into the view's `project`."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: MemberRequest, project_slug: str, **kwargs: Any) -> HttpResponseBase:
            project = get_object_or_404(Project, slug=project_slug)
            _admit(request, project, need, to_post)
            return view(request, project, **kwargs)

        return _ruled(guarded, need)

    return decorate


def administrator_view(view: View) -> View:
    @wraps(view)
    def guarded(request: MemberRequest, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_superuser:
            raise PermissionDenied("This is for administrators only.")
        return view(request, **kwargs)

    return _ruled(guarded, "administrator")


def signed_in(view: V) -> V:
    """For a view that shows people only what is their own, or is in their own projects."""
    view.login_required = True  # type: ignore[attr-defined]
    return _ruled(view, "signed in")


def open_to_all(view: V) -> V:
    return _ruled(login_not_required(view), "open")


def _admit(request: MemberRequest, project: Project, need: Need, to_post: Need) -> None:
    roles = _roles_for(request.user, project, need)
    request.project, request.role = project, roles[0]
    request.may_export = Need.EXPORT.met_by(roles)
    if request.method not in ("GET", "HEAD"):
        role_for(request.user, project, to_post)


def _ruled(view: V, rule: Need | str) -> V:
    view.rule = rule  # type: ignore[attr-defined]
    return view

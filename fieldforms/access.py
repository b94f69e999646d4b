"""Access control for views.

Every view is decorated with one of these rules, and a test visits every route to prove it.
"""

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


class Permission(Enum):
    """A permission, whose value is the roles that have it."""

    READ = (Role.CREW, Role.LEADER, Role.REGIONAL)
    EXPORT = (Role.LEADER, Role.REGIONAL)
    ENTER = (Role.CREW, Role.LEADER)
    LEAD = (Role.LEADER,)

    def granted_to(self, roles: Iterable[Role]) -> bool:
        """Return whether any of these roles has this permission."""
        return any(role in self.value for role in roles)


class MemberRequest(HttpRequest):
    """A request from someone who is signed in. `role` is their main one in the project at hand."""

    user: User
    role: Role
    may_export: bool
    project: Project
    season: Season


def require_role(user: User, project: Project, permission: Permission) -> Role:
    """Return a user's main role in a project, provided that they have the permission.

    Raises Http404 if they have no role there, and PermissionDenied if no role of theirs is enough.
    """
    return _roles_for(user, project, permission)[0]


def _roles_for(user: User, project: Project, permission: Permission) -> list[Role]:
    roles = user.roles_in(project)
    if not roles:
        raise Http404  # a 403 would reveal that the project exists
    if not permission.granted_to(roles):
        who = " and ".join(allowed.label.lower() for allowed in permission.value)
        raise PermissionDenied(f"This is for the project's {who} only.")
    return roles


def season_view(
    permission: Permission, *, to_post: Permission = Permission.LEAD
) -> Callable[[View], View]:
    """Require a permission in a season's project, and pass the view the `season`.

    It replaces the route's `slug`. Methods other than GET and HEAD also need `to_post`. Times are
    shown in the river's time zone.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: MemberRequest, slug: str, **kwargs: Any) -> HttpResponseBase:
            season = get_object_or_404(Season.objects.select_related("project"), slug=slug)
            _authorize(request, season.project, permission, to_post)
            request.season = season
            with timezone.override(season.protocol.timezone):
                return view(request, season, **kwargs)

        return _with_rule(guarded, permission)

    return decorate


def project_view(
    permission: Permission, *, to_post: Permission = Permission.LEAD
) -> Callable[[View], View]:
    """Require a permission in a project, and pass the view the `project`.

    It replaces the route's `project_slug`. Methods other than GET and HEAD also need `to_post`.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: MemberRequest, project_slug: str, **kwargs: Any) -> HttpResponseBase:
            project = get_object_or_404(Project, slug=project_slug)
            _authorize(request, project, permission, to_post)
            return view(request, project, **kwargs)

        return _with_rule(guarded, permission)

    return decorate


def administrator_view(view: View) -> View:
    """Restrict a view to administrators."""

    @wraps(view)
    def guarded(request: MemberRequest, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_superuser:
            raise PermissionDenied("This is for administrators only.")
        return view(request, **kwargs)

    return _with_rule(guarded, "administrator")


def signed_in(view: V) -> V:
    """Open a view to anyone who is signed in.

    The view must itself show people only what is their own, or is in their own projects.
    """
    view.login_required = True  # type: ignore[attr-defined]
    return _with_rule(view, "signed in")


def public_view(view: V) -> V:
    """Open a view to people who are not signed in."""
    return _with_rule(login_not_required(view), "open")


def _authorize(
    request: MemberRequest, project: Project, permission: Permission, to_post: Permission
) -> None:
    """Check the user's permissions, and put the project and their role on the request."""
    roles = _roles_for(request.user, project, permission)
    request.project, request.role = project, roles[0]
    request.may_export = Permission.EXPORT.granted_to(roles)
    if request.method not in ("GET", "HEAD"):
        require_role(request.user, project, to_post)


def _with_rule(view: V, rule: Permission | str) -> V:
    """Record a view's access rule on it, for the test that visits every route."""
    view.rule = rule  # type: ignore[attr-defined]
    return view

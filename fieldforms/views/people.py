"""The pages for roles: leaders manage their project's, and administrators the rest."""

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from fieldforms.access import MemberRequest, Permission, administrator_view, project_view
from fieldforms.forms.people import PersonForm, StaffForm
from fieldforms.models import Membership, Project, Role, User
from fieldforms.services.accounts import may_reset_password, reset_password, set_staff_role
from fieldforms.views.base import redirect_with_secret, render_secret


@project_view(Permission.LEAD)
def people(request: MemberRequest, project: Project) -> HttpResponse:
    """List a project's members, and add one, remove one or reset a password."""
    if "secret" in request.GET:
        return _show_password_link(request)
    members = User.objects.filter(memberships__project=project)
    form = PersonForm(request.POST if "username" in request.POST else None, members)
    if form.is_valid():
        if form.existing_user() == request.user and not request.user.is_superuser:
            form.add_error("username", "Another leader has to change your own role.")
        else:
            new, person = not form.existing_user(), form.get_or_create_user()
            role = {"role": form.cleaned_data["role"]}
            Membership.objects.update_or_create(user=person, project=project, defaults=role)
            return _respond_to_added(request, person, form.role_label(), new=new)
    if leaving := _posted_user(request, "remove", members.exclude(pk=request.user.pk)):
        leaving.memberships.filter(project=project).delete()
        message = f"{leaving} is removed from this project. Their rows stay."
        messages.success(request, " ".join([message, *_staff_access(leaving)]))
        return redirect(request.path)
    if to_reset := _posted_user(request, "reset", members):
        return _issue_password_link(request, to_reset)
    roles = [
        (member.user, Role(member.role).label)
        for member in project.memberships.select_related("user").order_by("user__username")
    ]
    return render(
        request, "accounts/people.html", {"project": project, "form": form, "roles": roles}
    )


@administrator_view
def staff(request: MemberRequest) -> HttpResponse:
    """List regional staff and administrators, and add one, remove one or reset a password."""
    if "secret" in request.GET:
        return _show_password_link(request)
    members = User.objects.filter(Q(is_superuser=True) | Q(is_regional=True)).order_by("username")
    form = StaffForm(request.POST if "username" in request.POST else None, members)
    if form.is_valid():
        administrator = form.cleaned_data["role"] == "is_superuser"
        if form.existing_user() == request.user and not administrator:
            form.add_error("username", "Another administrator has to change your own role.")
        else:
            new, person = not form.existing_user(), form.get_or_create_user()
            set_staff_role(person=person, administrator=administrator, regional=not administrator)
            return _respond_to_added(request, person, form.role_label(), new=new)
    if leaving := _posted_user(request, "remove", members.exclude(pk=request.user.pk)):
        set_staff_role(person=leaving, administrator=False, regional=False)
        messages.success(request, f"{leaving} now has only their roles in projects, if any.")
        return redirect(request.path)
    if to_reset := _posted_user(request, "reset", members):
        return _issue_password_link(request, to_reset)
    roles = [(m, "Administrator" if m.is_superuser else Role.REGIONAL.label) for m in members]
    return render(request, "accounts/people.html", {"form": form, "roles": roles})


def _posted_user(request: MemberRequest, button: str, among: QuerySet[User]) -> User | None:
    """Return the user whose name `button` posted, or None if it was not pressed."""
    name = request.POST.get(button, "").replace("\0", "")
    return get_object_or_404(among, username=name) if name else None


def _staff_access(person: User) -> list[str]:
    """Return a sentence on what a person may do whatever their role in a project, if anything."""
    if person.is_superuser:
        return ["As an administrator, they lead every project."]
    return ["As regional staff, they read and export every project."] if person.is_regional else []


def _respond_to_added(
    request: MemberRequest, person: User, role: str, *, new: bool
) -> HttpResponse:
    """Show a password link for a new person who has no password, or else confirm the role."""
    if new and not person.has_usable_password():
        return _issue_password_link(request, person, new=True)
    sentences = [f"{person} now has the role {role}.", *_staff_access(person)]
    if person.has_usable_password():
        sentences.append("They can sign in.")
    else:
        sentences.append("They cannot sign in until they choose a password.")
        if may_reset_password(request.user, person):
            sentences.append("Reset password gives you a link for that.")
        else:
            sentences.append("An administrator can give them a link for that.")
    messages.success(request, " ".join(sentences))
    return redirect(request.path)


def _issue_password_link(
    request: MemberRequest, person: User, *, new: bool = False
) -> HttpResponse:
    """Reset a person's password, and redirect to a page with the link for choosing a new one."""
    link = request.build_absolute_uri(reset_password(person=person, by=request.user))
    return redirect_with_secret(request, {"person": str(person), "link": link, "new": new})


def _show_password_link(request: MemberRequest) -> HttpResponse:
    gone = "A link is shown only once. If it was lost, Reset password makes another."
    return render_secret(request, "accounts/password_link.html", {}, gone=gone)

"""Who has which role: leaders see to their project, and administrators to the rest."""

from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from fieldforms.access import MemberRequest, Need, administrator_view, project_view
from fieldforms.forms.people import PersonForm, StaffForm
from fieldforms.models import Membership, Project, Role, User
from fieldforms.models.people import note_leaving
from fieldforms.services.accounts import reset_password


@project_view(Need.LEAD)
def people(request: MemberRequest, project: Project) -> HttpResponse:
    members = User.objects.filter(memberships__project=project)
    form = PersonForm(request.POST if "username" in request.POST else None)
    if form.is_valid():
        if form.existing() == request.user and not request.user.is_superuser:
            form.add_error("username", "Another leader has to change your own role.")
        else:
            new, person = not form.existing(), form.person()
            role = {"role": form.cleaned_data["role"]}
            Membership.objects.update_or_create(user=person, project=project, defaults=role)
            return _added(request, person, new=new)
    if leaving := _chosen(request, "remove", members.exclude(pk=request.user.pk)):
        leaving.memberships.filter(project=project).delete()
        messages.success(request, f"{leaving} no longer has a role here. Their rows stay.")
        return redirect(request.path)
    if forgetful := _chosen(request, "reset", members):
        return _offer_link(request, forgetful)
    roles = [
        (member.user, Role(member.role).label)
        for member in project.memberships.select_related("user").order_by("user__username")
    ]
    return render(
        request, "accounts/people.html", {"project": project, "form": form, "roles": roles}
    )


@administrator_view
def staff(request: MemberRequest) -> HttpResponse:
    members = User.objects.filter(Q(is_superuser=True) | Q(is_regional=True)).order_by("username")
    form = StaffForm(request.POST if "username" in request.POST else None)
    if form.is_valid():
        new, person = not form.existing(), form.person()
        User.objects.filter(pk=person.pk).update(**{form.cleaned_data["role"]: True})
        return _added(request, person, new=new)
    if leaving := _chosen(request, "remove", members.exclude(pk=request.user.pk)):
        if leaving.is_superuser:
            note_leaving(leaving, Project.objects.all())
        members.filter(pk=leaving.pk).update(is_superuser=False, is_regional=False)
        messages.success(request, f"{leaving} now has only their roles in projects, if any.")
        return redirect(request.path)
    if forgetful := _chosen(request, "reset", members):
        return _offer_link(request, forgetful)
    roles = [(m, "Administrator" if m.is_superuser else Role.REGIONAL.label) for m in members]
    return render(request, "accounts/people.html", {"form": form, "roles": roles})


def _chosen(request: MemberRequest, button: str, among: QuerySet[User]) -> User | None:
    name = request.POST.get(button, "").replace("\0", "")
    return get_object_or_404(among, username=name) if name else None


def _added(request: MemberRequest, person: User, *, new: bool) -> HttpResponse:
    if new and not person.has_usable_password():
        return _offer_link(request, person, new=True)
    messages.success(request, f"{person} can sign in now.")
    return redirect(request.path)


def _offer_link(request: MemberRequest, person: User, *, new: bool = False) -> HttpResponse:
    link = request.build_absolute_uri(reset_password(person=person, by=request.user))
    context = {"person": person, "link": link, "new": new}
    return render(request, "accounts/password_link.html", context)

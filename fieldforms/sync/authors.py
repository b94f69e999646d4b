"""Whom a device may name as the author of a change that someone else sends."""

from django.db.models import Q

from fieldforms.models import Change, Device, Project, User


def may_be_author(name: str, project: Project) -> bool:
    """Anyone who has, or once had, a role in it. Their rows may wait on a tablet for weeks."""
    members = Q(memberships__project=project) | Q(is_superuser=True)
    return (
        User.objects.filter(members, username=name).exists()
        or name in Project.objects.get(pk=project.pk).former_people
        # Release 0.1.0 kept no note of who had left, and an archive's people have no accounts.
        or Device.objects.filter(season__project=project, user=name).exists()
        or Change.objects.filter(season__project=project, author=name).exists()
    )

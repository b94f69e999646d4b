from typing import Any

from django import template
from django.db import connection
from django.utils import timezone

from escapement.backup import daily
from escapement.backup.writing import default_backup_folder
from fieldforms.models import Role, User

register = template.Library()


@register.inclusion_tag("projects/backup_age.html")
def backup_age(user: User) -> dict[str, Any]:
    """Show the age of the last daily backup, to project leaders on a laptop."""
    if connection.vendor != "sqlite":
        return {}
    if not any(user.role_in(project) == Role.LEADER for project in user.projects()):
        return {}
    chosen, now = daily.folders()[0], timezone.now()
    made = [(at, folder) for folder in daily.folders() if (at := daily.latest_backup_time(folder))]
    latest, folder = max(made, default=(None, chosen))
    return {
        "shown": True,
        "now": now,
        "latest": latest,
        "overdue": latest and now - latest > 2 * daily.INTERVAL,
        "folder": folder,
        "beside_the_data": folder == chosen == default_backup_folder(),
        "chosen": chosen,
        "failure": daily.failures.get(chosen),
    }

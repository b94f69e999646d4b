"""The demo: three published seasons, and a user for each role."""

from pathlib import Path

from django.db import transaction
from django.utils.crypto import get_random_string

from analysis.recompute import refresh
from fieldforms.errors import InputError
from fieldforms.models import Membership, Role, Season, User
from fieldforms.tables.folder import read_folder
from fieldforms.tables.loading import load_season

SEASONS = Path(__file__).parent / "seasons"


def install_demo() -> dict[str, str]:
    """Add whatever of the demo is missing, and return fresh passwords by user name."""
    if taken := User.objects.filter(username__in=Role.values, is_demo=False).first():
        raise InputError(
            f'This installation has a real user "{taken}", and the demo would take the name. '
            "Give the demo a data folder of its own with ESCAPEMENT_HOME."
        )
    with transaction.atomic():
        seasons = [
            Season.objects.filter(slug=path.name).first() or load_season(read_folder(path))[0]
            for path in sorted(SEASONS.iterdir())
        ]
        passwords = {role.value: _demo_user(role, seasons) for role in Role}
    for season in seasons:
        refresh(season.pk)
    return passwords


def _demo_user(role: Role, seasons: list[Season]) -> str:
    user, _ = User.objects.get_or_create(
        username=role.value, defaults={"is_demo": True, "is_regional": role == Role.REGIONAL}
    )
    password = get_random_string(12, "abcdefghjkmnpqrstuvwxyz23456789")  # none that look alike
    user.set_password(password)
    user.save()
    if role != Role.REGIONAL:
        for season in seasons:
            Membership.objects.get_or_create(
                user=user, project=season.project, defaults={"role": role}
            )
    return password

"""The demo: three published seasons, a simulated one, past years, and a user for each role."""

import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.utils.crypto import get_random_string

from analysis.recompute import refresh
from analysis.years.loading import load_summaries
from escapement.demo import live_season
from fieldforms.errors import InputError
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from fieldforms.models import Membership, Project, Role, Season, User
from fieldforms.services.seasons import change_protocol, get_or_create_project

SEASONS = Path(__file__).parent / "seasons"
HISTORY = Path(__file__).parent / "history"
PASSWORD_ALPHABET = "abcdefghjkmnpqrstuvwxyz23456789"  # no two that look alike
LOCKED_SLUG = "unuk-2006"  # to show a final report. The others stay open to changes


def install_demo() -> dict[str, str]:
    """Add whatever of the demo is missing, and return fresh passwords by user name."""
    if taken := User.objects.filter(username__in=Role.values, is_demo=False).first():
        raise InputError(
            f'This installation has a real user "{taken}", and the demo would take the name. '
            "Give the demo a data folder of its own with ESCAPEMENT_HOME."
        )
    passwords = {role.value: get_random_string(12, PASSWORD_ALPHABET) for role in Role}
    with ThreadPoolExecutor(1) as pool, transaction.atomic():
        # Hashing takes a second, which another core can spend while the seasons load.
        hashes = pool.map(make_password, passwords.values())
        seasons = [
            Season.objects.filter(slug=path.name).first() or _load_published_season(path)
            for path in sorted(SEASONS.iterdir())
        ]
        seasons.append(Season.objects.filter(slug=live_season.SLUG).first() or live_season.start())
        projects = {season.project for season in seasons} | _load_past_years()
        for role, hashed in zip(Role, hashes, strict=True):
            _save_demo_user(role, hashed, projects)
    for season in seasons:
        refresh(season.pk)
    return passwords


def _load_published_season(folder: Path) -> Season:
    """Load a published season from its folder, and lock it if it is the `LOCKED_SLUG` one."""
    season = load_season(read_folder(folder))[0]
    if season.slug == LOCKED_SLUG:
        change_protocol(season=season, author="", finished=True)
    return season


def _load_past_years() -> set[Project]:
    """Load each demo river's past years and plan where missing, and return the projects."""
    projects = set()
    for river in tomllib.loads((HISTORY / "rivers.toml").read_text(encoding="utf-8"))["rivers"]:
        projects.add(project := get_or_create_project(river["project"]))
        # Only into a project that has none, so that what is entered in the demo survives a restart.
        if not project.past_years.exists():
            for name in river["files"]:
                content = (HISTORY / name).read_bytes()
                load_summaries(project=project, content=content, name=name, author="")
        if "plan" in river and not project.plans.exists():
            project.plans.create(inputs=river["plan"])
    return projects


def _save_demo_user(role: Role, hashed_password: str, projects: set[Project]) -> None:
    user, _ = User.objects.get_or_create(
        username=role.value, defaults={"is_demo": True, "is_regional": role == Role.REGIONAL}
    )
    user.password = hashed_password
    user.save()
    if role != Role.REGIONAL:
        for project in projects:
            Membership.objects.get_or_create(user=user, project=project, defaults={"role": role})

"""Starting a season, changing its protocol, and deleting one that was a mistake."""

from typing import Any

from django.db import transaction
from django.utils.text import slugify

from fieldforms.checks.flags import check_season
from fieldforms.columns import NOT_EXAMINED, SiteName, SizeClassName
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Project, ProtocolChange, Season
from fieldforms.protocol import Protocol, fold
from fieldforms.protocol.limits import require_within_limit
from fieldforms.services.form_changes import (
    convert_stored_cells,
    resend_renamed_rows,
    validate_form_settings,
)
from fieldforms.signals import season_changed
from fieldforms.sync import Sender, Submission, record
from fieldforms.sync.locking import write_lock

FIXED_SETTINGS = ("slug", "project", "year")
# Settings that no check reads, so that changing them does not check every row again.
UNCHECKED_SETTINGS = {"about", "decisions", "finished", "objectives", "peak_count", "strata"}
UNCHECKED_SETTINGS |= {"marking_ends", "handling_delay_days"}


class SlugTakenError(InputError):
    """Another season already has this slug."""

    def __init__(self, slug: str) -> None:
        super().__init__(f'slug: there is already a season "{slug}". Choose another.')
        self.slug = slug


def get_or_create_project(name: str) -> Project:
    """Return the project of that name, creating it if it is new."""
    if project := Project.objects.filter(name__iexact=name).first():
        return project
    stem = slug = slugify(name)[:100] or "project"
    number = 1
    while Project.objects.filter(slug=slug).exists():
        number += 1
        slug = f"{stem}-{number}"
    return Project.objects.create(name=name, slug=slug)


@transaction.atomic
def start_season(*, protocol: Protocol) -> Season:
    """Create an empty season with this protocol, and its project if that is new."""
    if Season.objects.filter(slug=protocol.slug).exists():
        raise SlugTakenError(protocol.slug)
    validate_form_settings(protocol)
    project = get_or_create_project(protocol.project)
    season = Season.objects.create(
        project=project, slug=protocol.slug, year=protocol.year, settings=protocol.as_json()
    )
    transaction.on_commit(lambda: season_changed.send_robust(Season, season_id=season.pk))
    return season


def reason_not_to_delete(season: Season) -> str:
    """Return why the season cannot be deleted, or "" if it can."""
    if any(form.of(season).exists() for form in FORMS.values()):
        return "It has rows. Even void ones stay on record."
    if season.changes.exists():
        return "Rows were sent while it was locked, and they stay on record."
    if device := season.devices.filter(waiting__gt=0).first():
        return f'The device "{device}" has rows for it that are yet to arrive.'
    if season.locked:
        return "It is locked. Unlock it on the Review page first."
    return ""


def delete_season(*, season: Season) -> None:
    """Remove a season that has no rows, with its protocol."""
    with write_lock(season) as current:  # so that no row arrives between the check and the deletion
        if reason := reason_not_to_delete(current):
            raise InputError(f"{current} cannot be deleted. {reason}")
        for records in (current.protocol_changes, current.devices, current.imports):
            records.all().delete()
        current.delete()


def change_protocol(*, season: Season, author: str, stored: bool = False, **settings: Any) -> None:
    """Replace some top-level settings, and bring the season's rows and flags into line.

    None clears a setting. While the season is locked, only `finished` can change. Settings that
    were `stored` in an archive are taken whole, however long their lists.
    """
    with write_lock(season) as current:
        protocol = current.protocol.changed(**settings)
        was, now = current.protocol.as_json(), protocol.as_json()
        changed = [name for name in was | now if was.get(name) != now.get(name)]
        if not changed:
            return
        if fixed := [name for name in changed if name in FIXED_SETTINGS]:
            raise InputError(f"{fixed[0]}: this cannot change. Start a new season instead.")
        if current.locked and changed != ["finished"]:
            raise InputError("The season is locked. Unlock it to change its protocol.")
        if not stored:
            require_within_limit(now, was=was)
        validate_form_settings(protocol)
        earlier = current.protocol
        current.settings, current.protocol = now, protocol
        current.revision += 1
        current.save()
        ProtocolChange.objects.create(
            season=current,
            before={name: was.get(name) for name in changed},
            after={name: now.get(name) for name in changed},
            author=author,
        )
        if earlier.form_settings != protocol.form_settings:
            resend_renamed_rows(current, earlier)
            convert_stored_cells(current, earlier, author)
        if {"sites", "size_classes"} & set(changed):
            _apply_renames(current, author)
        # While it was locked, an upgrade may have brought new checks.
        unlocked = earlier.finished and not protocol.finished
        if unlocked or not UNCHECKED_SETTINGS.issuperset(changed):
            check_season(current)


def check_open_seasons() -> None:
    """Run this release's checks on every season that is not locked.

    A locked season stays as its leader left it.
    """
    for season in Season.objects.all():
        with write_lock(season) as current:
            if current.locked:
                continue
            current.revision += 1
            check_season(current)
            if not current.flags.filter(season_revision=current.revision).exists():
                current.revision -= 1  # devices have nothing to fetch


def _apply_renames(season: Season, author: str) -> None:
    """Give rows the new name of a renamed site or size class.

    Raises an InputError if a name that rows still use has been removed.
    """
    protocol = season.protocol
    names: dict[type, dict[str, str]] = {
        SiteName: protocol.site_names,
        SizeClassName: {fold(size.name): size.name for size in protocol.size_classes},
    }
    edits = []
    for form in FORMS.values():
        for column in (c for c in form.columns.values() if type(c) in names):
            rows = form.of(season).exclude(**{f"{column.name}__in": ["", NOT_EXAMINED]})
            for used in rows.order_by().values_list(column.name, flat=True).distinct():
                name = names[type(column)].get(fold(used))
                if name is None:
                    raise InputError(
                        f'{column.label} "{used}" cannot be removed: rows of {form.table} use it.'
                    )
                if name != used:
                    using = rows.filter(**{column.name: used}).values_list("row_id", "revision")
                    edits += [
                        Submission(
                            table=form.table,
                            id=row_id,
                            base_revision=base,
                            fields={column.name: name},
                        )
                        for row_id, base in using
                    ]
    record(season=season, submissions=edits, sender=Sender(name=author, source="protocol"))

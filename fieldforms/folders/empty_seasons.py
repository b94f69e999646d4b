"""Seasons with no rows, which take the protocol of the folder or archive that is loaded there."""

from collections.abc import Callable

from fieldforms.folders.reading import SeasonFolder
from fieldforms.models import FORMS, Project, ProtocolChange, Season
from fieldforms.protocol import Protocol, fold
from fieldforms.services.form_changes import settings_to_admit
from fieldforms.services.seasons import (
    FIXED_SETTINGS,
    get_or_create_project,
    reason_not_to_delete,
)
from fieldforms.sync.locking import write_lock


def is_empty(season: Season) -> bool:
    """Return whether a season has no rows at all, not even void or held ones."""
    return not season.changes.exists() and not any(f.of(season).exists() for f in FORMS.values())


def find_project(protocol: Protocol) -> Project | None:
    """Return the stored project that a protocol names, if there is one."""
    return Project.objects.filter(name__iexact=protocol.project).first()


def takes_protocol(season: Season, protocol: Protocol) -> bool:
    """Return whether loading into this season replaces its protocol with the given one."""
    if season.slug != protocol.slug:  # a tablet's waiting rows are addressed to the old slug
        return not reason_not_to_delete(season)
    if season.locked or not is_empty(season):
        return False
    # A slug is by default the river and the year, so two species' studies can come by the same one.
    return (
        not season.protocol.sites
        or season.protocol.species == protocol.species
        or season.project == find_project(protocol)
    )


def is_placeholder(season: Season, protocol: Protocol) -> bool:
    """Return whether an empty season seems to have been made only to receive this one."""
    if season.project == find_project(protocol):
        return season.year == protocol.year
    return not season.protocol.sites and renames_project(season, protocol)


def renames_project(season: Season, protocol: Protocol) -> bool:
    """Return whether the season's project would take the protocol's name, and keep its people."""
    return not find_project(protocol) and season.project.seasons.count() == 1


def replace_protocol(
    season: Season, folder: SeasonFolder, notify: Callable[[str], object], *, by: str
) -> Season:
    """Give an empty season a folder's protocol, slug, project and year, and return the season.

    An archive's protocol history replaces the season's, and the caller stores it with the rows. A
    plain folder has none, so there the replacement is recorded as one more change.
    """
    with write_lock(season) as current:
        protocol = _with_what_devices_need(current, folder.protocol, notify)
        was, now = current.protocol.as_json(), protocol.as_json()
        changed = [name for name in was | now if was.get(name) != now.get(name)]
        if settings := [name for name in changed if name not in FIXED_SETTINGS]:
            notify(
                "The empty season's protocol is replaced. "
                f"Settings that change: {', '.join(settings)}."
            )
        _take_names(current, protocol, notify)
        current.settings, current.protocol = now, protocol
        current.revision += bool(changed)
        current.save()
        if folder.archive:
            current.protocol_changes.all().delete()
        elif settings:
            ProtocolChange.objects.create(
                season=current,
                before={name: was.get(name) for name in settings},
                after={name: now.get(name) for name in settings},
                author=by,
            )
    return current


def _with_what_devices_need(
    season: Season, protocol: Protocol, notify: Callable[[str], object]
) -> Protocol:
    """Add the season's own sites, columns and codes, if a tablet may hold rows that use them."""
    if not season.devices.exists():
        return protocol
    kept = dict(settings_to_admit(protocol, season.protocol))
    if sites := [
        site
        for site in season.protocol.sites
        if not any(fold(name) in protocol.site_names for name in (site.name, *site.spellings))
    ]:
        kept["sites"] = [*protocol.sites, *sites]
    if kept:
        notify(f"Tablets have opened this season, so it also keeps its own {', '.join(kept)}.")
    return protocol.changed(**kept)


def _take_names(season: Season, protocol: Protocol, notify: Callable[[str], object]) -> None:
    if season.slug != protocol.slug:
        notify(f"Its short name changes from {season.slug} to {protocol.slug}.")
    if season.year != protocol.year:
        notify(f"Its year changes from {season.year} to {protocol.year}.")
    season.slug, season.year = protocol.slug, protocol.year
    if renames_project(season, protocol):
        notify(f"The project {season.project} is renamed {protocol.project}, and keeps its people.")
        season.project.name = protocol.project
        season.project.save(update_fields=["name"])
    elif (project := get_or_create_project(protocol.project)) != season.project:
        notify(f"It moves from the project {season.project} to {project}.")
        season.project = project

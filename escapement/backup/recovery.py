"""Advice on a damaged database: which backup to restore, and the command that does it."""

import datetime as dt
import shlex
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.utils import timezone

from escapement.backup.daily import folders
from escapement.backup.damage import database_path
from escapement.backup.naming import installation_backups, own_backups
from escapement.backup.restoring import verified_time
from escapement.backup.writing import default_backup_folder
from escapement.config.home import default_home


class GoodBackup(NamedTuple):
    """A backup that has been read to its end without an error."""

    made: dt.datetime
    path: Path

    def __str__(self) -> str:
        return f"{self.path}, dated {self.made:%Y-%m-%d %H:%M} UTC"


def describe_damage() -> str:
    """Return a message that says that the database is damaged, and how to restore it."""
    candidates, now = _own_candidates(), timezone.now()
    best = max(candidates, key=lambda backup: (backup.made <= now, backup.made), default=None)
    lines = [f"The database {database_path()} is damaged."]
    if best:
        lines += [f"The latest good backup is {best}."]
    else:
        lines += [f"No good backup of this laptop is in {' or '.join(map(str, folders()))}."]
    lines += [
        f"There is also {other}. Another laptop or a wrong clock may have made it."
        for other in sorted({*candidates, *_shared_candidates()})
        if not best or other.made > best.made
    ]
    if not (settings.BACKUP_FOLDER and settings.BACKUP_FOLDER.is_dir()):
        lines += ["If you keep backups on a USB stick, look there for a later one."]
    demo = default_home() / "demo" == settings.HOME
    same_home = "" if demo or default_home() == settings.HOME else ", with the same ESCAPEMENT_HOME"
    file = _quote(best.path) if best else "FILE"
    lines += [
        f"Stop the server if it is running. Then run this{same_home}:",
        f"  escapement restore {file} --replace{' --demo' if demo else ''}",
        "It moves the damaged database aside, and does not delete it.",
    ]
    return "\n".join(lines)


def _own_candidates() -> list[GoodBackup]:
    """Return the last good backup of each series: daily in each folder, and before each event."""
    series = [[backup.path for backup in own_backups(folder)] for folder in folders()]
    with suppress(OSError):
        for event in ("upgrade", "restore"):
            series.append(sorted(default_backup_folder().glob(f"before-{event}-*.zip")))
    return [backup for paths in series if (backup := _last_good(paths))]


def _shared_candidates() -> list[GoodBackup]:
    """Return the latest good backup on the stick from another copy of the data folder, if any.

    It may be this laptop's own, from before it was renamed or upgraded.
    """
    if not (folder := settings.BACKUP_FOLDER):
        return []
    others = set(installation_backups(folder)) - set(own_backups(folder))
    last = _last_good(backup.path for backup in sorted(others, key=lambda backup: backup.made))
    return [last] if last else []


def _last_good(paths: Iterable[Path]) -> GoodBackup | None:
    for path in reversed([*paths]):
        if made := verified_time(path):
            return GoodBackup(made, path)
    return None


def _quote(path: Path) -> str:
    return f'"{path}"' if sys.platform == "win32" else shlex.quote(str(path))

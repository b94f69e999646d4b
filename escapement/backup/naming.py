"""The names of daily backups, which say whose each one is and in what order they were made."""

import datetime as dt
import hashlib
import platform
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.utils.crypto import salted_hmac

from escapement.backup.writing import default_backup_folder

# Names from release 0.2.0 and earlier have no copy and no number.
NAME = re.compile(
    r"daily-(?P<installation>[0-9a-f]{8})-(?:(?P<copy>[0-9a-f]{8})-(?P<number>\d+)-)?"
    r"(?P<made>\d{8}T\d{6}Z)\.zip"
)


class DailyBackup(NamedTuple):
    """A daily backup's file. They sort by number, because the clock may have been wrong."""

    number: int
    made: dt.datetime
    path: Path


def own_prefix() -> str:
    """Return how the names of this laptop's daily backups begin."""
    return f"daily-{_installation_id()}-{_copy_id()}-"


def backup_name(number: int, made: dt.datetime) -> str:
    return f"{own_prefix()}{number:04}-{made:%Y%m%dT%H%M%SZ}.zip"


def own_backups(folder: Path) -> list[DailyBackup]:
    """Return this laptop's daily backups in a folder, from the first made to the last.

    No other laptop writes to the data folder, so all of the installation's backups there count.
    """
    backups = installation_backups(folder)
    if folder == default_backup_folder():
        return backups
    return [backup for backup in backups if backup.path.name.startswith(own_prefix())]


def installation_backups(folder: Path) -> list[DailyBackup]:
    """Return the daily backups in a folder that this data folder or any copy of it made."""
    found = []
    with suppress(OSError):
        for path in folder.glob(f"daily-{_installation_id()}-*"):
            if name := NAME.fullmatch(path.name):
                with suppress(ValueError):
                    made = dt.datetime.fromisoformat(name["made"])
                    found.append(DailyBackup(int(name["number"] or 0), made, path))
    return sorted(found)


def _installation_id() -> str:
    return salted_hmac("daily backup", "", algorithm="sha256").hexdigest()[:8]


def _copy_id() -> str:
    """Return an id that differs between copies of one data folder.

    Anything stored in the folder would be copied with it, so the id comes from the folder's inode
    number and the computer's name. macOS takes its name from each network that it joins.
    """
    computer = "" if sys.platform == "darwin" else platform.node()
    return hashlib.sha256(f"{computer} {settings.HOME.stat().st_ino}".encode()).hexdigest()[:8]

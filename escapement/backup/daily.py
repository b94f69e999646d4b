"""Daily backups on a laptop, with the last few kept."""

import datetime as dt
import logging
import threading
import time
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.utils import timezone

from escapement.backup.damage import server_lock
from escapement.backup.naming import backup_name, own_backups, own_prefix
from escapement.backup.schema import Schema
from escapement.backup.writing import default_backup_folder, write_backup
from fieldforms.errors import InputError

logger = logging.getLogger(__name__)

INTERVAL = dt.timedelta(days=1)
GENERATIONS = 7
# In seconds. It polls because a laptop may be suspended, and a USB stick comes and goes.
POLL_INTERVAL = 300

failures: dict[Path, str] = {}  # why the last try at each folder failed


def start_daily_backups() -> None:
    """Start the thread that makes a backup whenever one is due."""

    def work() -> None:
        lock = server_lock()  # held until the process ends
        while True:
            with suppress(OSError):  # another server has it, or the disk is full
                lock.acquire()
            try:
                back_up_if_due()
            except Exception:
                logger.exception("The daily backup failed.")
            connection.close()
            time.sleep(POLL_INTERVAL)

    threading.Thread(target=work, name="daily backup", daemon=True).start()


def folders() -> list[Path]:
    """Return the backup folders in order of preference.

    The configured folder comes first, and the one in the data folder is the fallback.
    """
    return [folder for folder in (settings.BACKUP_FOLDER, default_backup_folder()) if folder]


def back_up_if_due() -> None:
    """Make a backup if one is due, in the first folder that works, and record any failures."""
    for folder in folders():
        try:
            _back_up_to(folder)
        except (InputError, OSError) as error:
            if folder not in failures:
                logger.warning("The daily backup to %s failed. %s", folder, error)
            cause = error.__cause__ or error
            failures[folder] = str(getattr(cause, "strerror", None) or error).rstrip(".")
        else:
            failures.pop(folder, None)
            return


def latest_backup_time(folder: Path) -> dt.datetime | None:
    """Return the time of this laptop's last daily backup in a folder, if it has one.

    Return None too if that time is in the future. One clock or the other is wrong, so the backup's
    age is unknown, and it must not put off the next.
    """
    backups = own_backups(folder)
    return backups[-1].made if backups and backups[-1].made <= timezone.now() else None


def _back_up_to(folder: Path) -> None:
    """Write a backup to the folder if one is due, and delete the oldest ones."""
    now, latest = timezone.now(), latest_backup_time(folder)
    if (latest and now - latest < INTERVAL) or not Schema.of_database().holds_data():
        return
    if folder == default_backup_folder():
        folder.mkdir(mode=0o700, exist_ok=True)
    elif not folder.is_dir():  # creating it would put it on the laptop, not the USB stick
        raise InputError("The folder is not there. If it is on a USB stick, plug that in.")
    for incomplete in folder.glob(f".{own_prefix()}*"):
        incomplete.unlink()
    earlier = own_backups(folder)
    write_backup(folder / backup_name(earlier[-1].number + 1 if earlier else 1, now))
    # Delete only after writing, so that a full disk never costs an earlier backup.
    for backup in earlier[::-1][GENERATIONS - 1 :]:
        with suppress(OSError):  # Windows refuses while it is being copied
            backup.path.unlink()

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
from django.utils.crypto import salted_hmac

from escapement.backup.schema import Schema
from escapement.backup.writing import default_backup_folder, write_backup
from fieldforms.errors import InputError

logger = logging.getLogger(__name__)

INTERVAL = dt.timedelta(days=1)
GENERATIONS = 7
# In seconds. It polls because a laptop may be suspended, and a USB stick comes and goes.
POLL_INTERVAL = 300
TIMESTAMP_FORMAT = "%Y%m%dT%H%M%S%z"

failures: dict[Path, str] = {}  # why the last try at each folder failed


def start_daily_backups() -> None:
    """Start the thread that makes a backup whenever one is due."""

    def work() -> None:
        while True:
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
    """Return the time of the latest daily backup in a folder, if there is one."""
    # One from the future was made under a wrong clock, and must not put off the next.
    now = timezone.now()
    return max((made for made in _generations(folder) if made <= now), default=None)


def _back_up_to(folder: Path) -> None:
    """Write a backup to the folder if one is due, and delete the oldest ones."""
    now, latest = timezone.now(), latest_backup_time(folder)
    if (latest and now - latest < INTERVAL) or not Schema.of_database().holds_data():
        return
    if folder == default_backup_folder():
        folder.mkdir(mode=0o700, exist_ok=True)
    elif not folder.is_dir():  # creating it would put it on the laptop, not the USB stick
        raise InputError("The folder is not there. If it is on a USB stick, plug that in.")
    for incomplete in folder.glob(f".{_prefix()}*"):
        incomplete.unlink()
    earlier = _generations(folder)
    write_backup(folder / f"{_prefix()}{now:%Y%m%dT%H%M%SZ}.zip")
    # Delete only after writing, so that a full disk never costs an earlier backup.
    for made in sorted(earlier, reverse=True)[GENERATIONS - 1 :]:
        with suppress(OSError):  # Windows refuses while it is being copied
            earlier[made].unlink()


def _generations(folder: Path) -> dict[dt.datetime, Path]:
    """Return this installation's daily backups in a folder, by the time they were made."""
    found, prefix = {}, _prefix()
    with suppress(OSError):
        for path in folder.glob(f"{prefix}*.zip"):
            with suppress(ValueError):
                made = dt.datetime.strptime(path.stem.removeprefix(prefix), TIMESTAMP_FORMAT)  # noqa: DTZ007
                found[made] = path
    return found


def _prefix() -> str:
    """Return this installation's file name prefix, so that two can share a USB stick."""
    return f"daily-{salted_hmac('daily backup', '', algorithm='sha256').hexdigest()[:8]}-"

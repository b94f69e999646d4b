"""A backup each day while a laptop serves, with the last few kept."""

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
from escapement.backup.writing import own_folder, write_backup
from fieldforms.errors import InputError

logger = logging.getLogger(__name__)

EVERY = dt.timedelta(days=1)
GENERATIONS = 7
LOOK_EVERY = 300  # seconds. Not one long sleep, since a laptop is shut and a stick comes and goes.
STAMP = "%Y%m%dT%H%M%S%z"

failures: dict[Path, str] = {}  # why the last try at each folder failed


def start_daily_backups() -> None:
    def work() -> None:
        while True:
            try:
                back_up_if_due()
            except Exception:
                logger.exception("The daily backup failed.")
            connection.close()
            time.sleep(LOOK_EVERY)

    threading.Thread(target=work, name="daily backup", daemon=True).start()


def folders() -> list[Path]:
    """The chosen folder, and then the data folder's own for when that one fails."""
    return [folder for folder in (settings.BACKUP_FOLDER, own_folder()) if folder]


def back_up_if_due() -> None:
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


def latest_in(folder: Path) -> dt.datetime | None:
    # One from the future was made under a wrong clock, and must not put off the next.
    now = timezone.now()
    return max((made for made in _generations(folder) if made <= now), default=None)


def _back_up_to(folder: Path) -> None:
    now, latest = timezone.now(), latest_in(folder)
    if (latest and now - latest < EVERY) or not Schema.of_database().holds_data():
        return
    if folder == own_folder():
        folder.mkdir(mode=0o700, exist_ok=True)
    elif not folder.is_dir():  # made here, it would be on the laptop and not on the stick
        raise InputError("The folder is not there. If it is on a USB stick, plug that in.")
    for cut_short in folder.glob(f".{_prefix()}*"):
        cut_short.unlink()
    earlier = _generations(folder)
    write_backup(folder / f"{_prefix()}{now:%Y%m%dT%H%M%SZ}.zip")
    # Only now, so that a full disk never costs an earlier one.
    for made in sorted(earlier, reverse=True)[GENERATIONS - 1 :]:
        with suppress(OSError):  # Windows refuses while it is being copied
            earlier[made].unlink()


def _generations(folder: Path) -> dict[dt.datetime, Path]:
    found, prefix = {}, _prefix()
    with suppress(OSError):
        for path in folder.glob(f"{prefix}*.zip"):
            with suppress(ValueError):
                made = dt.datetime.strptime(path.stem.removeprefix(prefix), STAMP)  # noqa: DTZ007
                found[made] = path
    return found


def _prefix() -> str:
    """Each installation has its own, so that two can share a stick."""
    return f"daily-{salted_hmac('daily backup', '', algorithm='sha256').hexdigest()[:8]}-"

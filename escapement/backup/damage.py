"""Detection of a damaged SQLite database, and moving it aside."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.utils import timezone
from filelock import BaseFileLock, FileLock

from escapement.backup.writing import default_backup_folder

DAMAGE_CODES = (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)


def database_path() -> Path:
    return Path(connection.settings_dict["NAME"]).absolute()


def is_damaged(*, thorough: bool = False) -> bool:
    """Return whether the database is a damaged SQLite file, without writing to it.

    `thorough` also compares each index with its table, which is slower.
    """
    if connection.vendor != "sqlite" or not (path := database_path()).is_file():
        return False
    if was_emptied():
        return True
    # SQLite wants the server of a Windows network path in the URI's path, not as its host.
    uri = re.sub(r"^file://(?!/)", "file:////", path.as_uri())
    try:
        with closing(sqlite3.connect(f"{uri}?mode=ro", uri=True)) as database:
            database.text_factory = bytes
            check = "integrity_check" if thorough else "quick_check"
            return bool(database.execute(f"PRAGMA {check}(1)").fetchone() != (b"ok",))
    except UnicodeDecodeError:  # SQLite's message quotes a garbled schema
        return True
    except sqlite3.DatabaseError as error:
        # A locked or unreadable file is not damaged. The low byte is the primary result code.
        return getattr(error, "sqlite_errorcode", 0) & 0xFF in DAMAGE_CODES


def was_emptied() -> bool:
    """Return whether the SQLite file is empty although it has been used.

    SQLite takes an empty file for a new database, and the server would start with no seasons.
    """
    if connection.vendor != "sqlite" or not (path := database_path()).is_file():
        return False
    used = default_backup_folder().exists() or (settings.HOME / "serve.lock").exists()
    return used and path.stat().st_size == 0


def server_lock() -> BaseFileLock:
    """Return the lock that a server holds, so that its database is not moved while it runs."""
    return FileLock(settings.HOME / "serve.lock", timeout=0)


def move_aside() -> Path:
    """Move the database's files to a new folder beside them, and return that folder."""
    connection.close()
    path = database_path()
    folder = path.with_name(f"damaged-{timezone.now():%Y%m%d-%H%M%S-%f}")
    folder.mkdir(mode=0o700)
    # The logs go first, since SQLite would apply one that was left behind to the next database.
    for suffix in ("-wal", "-shm", "-journal", ""):
        if (file := path.with_name(path.name + suffix)).exists():
            file.rename(folder / file.name)
    return folder

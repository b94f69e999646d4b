"""Checks and migrations that ready the database before a command uses it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from filelock import FileLock

from escapement.backup.damage import is_damaged, was_emptied
from escapement.backup.recovery import describe_damage
from escapement.backup.schema import Schema
from escapement.backup.writing import back_up_before
from fieldforms.errors import InputError

MIGRATION_LOCK = 0x455343  # any number will do, so long as every process uses the same


def describe_location() -> str:
    """Return the end of a message: where the data were looked for, and how to look elsewhere."""
    if connection.vendor == "sqlite":
        return f"in {settings.HOME}. Check ESCAPEMENT_HOME, or add --demo for the demo."
    return f'in the database "{connection.settings_dict["NAME"]}". Check DATABASE_URL.'


def require_database_file() -> None:
    """Raise InputError if the SQLite file is missing or has been emptied.

    Call it before any connection, since SQLite creates the file that it is asked to open.
    """
    if connection.vendor == "sqlite" and not Path(connection.settings_dict["NAME"]).is_file():
        raise InputError(f"There is no installation {describe_location()}")

    if was_emptied():
        raise InputError(describe_damage())


def require_undamaged() -> None:
    """Raise InputError, with the backup to restore, if the database is damaged."""
    if is_damaged():
        raise InputError(describe_damage())


@contextmanager
def explain_damage() -> Iterator[None]:
    """Turn an error that a damaged database caused into one that names the backup to restore.

    Damage can surface as any error, such as a cell that is not valid JSON, so the file is checked.
    """
    try:
        yield
    except (CommandError, InputError, OSError):
        raise
    except Exception as error:
        if is_damaged(thorough=True):
            raise CommandError(describe_damage()) from error
        raise


def require_installation() -> None:
    """Raise InputError unless the database exists and has been migrated at least once."""
    require_database_file()
    if not MigrationRecorder(connection).has_table():
        raise InputError(f"There is no installation {describe_location()}")


def migrate() -> None:
    """Apply any pending migrations, after backing up a SQLite database that has data."""
    with _migration_lock():
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            # A regional server has an administrator to make backups, but a laptop does not.
            used = connection.vendor == "sqlite" and executor.loader.applied_migrations
            if used and Schema.of_database().holds_data():
                back_up_before("upgrade")
            call_command("migrate", verbosity=0, interactive=False)


@contextmanager
def _migration_lock() -> Iterator[None]:
    """Hold a lock, so that two commands that start together do not both create the tables."""
    if connection.vendor == "sqlite":
        settings.HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
        with FileLock(settings.HOME / "migrate.lock"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [MIGRATION_LOCK])
        try:
            yield
        finally:
            cursor.execute("SELECT pg_advisory_unlock(%s)", [MIGRATION_LOCK])

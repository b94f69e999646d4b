"""Restoring of a backup, including one from an earlier release."""

import datetime as dt
import json
import tempfile
import uuid
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import FieldDoesNotExist, ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, connections, models, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.utils import ConnectionHandler
from filelock import Timeout

from escapement.backup.damage import database_path, move_aside, server_lock
from escapement.backup.schema import FORMAT, MANIFEST, NOT_BACKED_UP, VERSION, Schema
from escapement.backup.writing import back_up_before, write_backup
from fieldforms.db.bulk import insert_values
from fieldforms.errors import InputError
from fieldforms.models import Season
from fieldforms.tables.workbooks import ZIP_ERRORS

CORRUPTION_ERRORS = (
    *ZIP_ERRORS,
    ValueError,
    LookupError,
    TypeError,
    FieldDoesNotExist,
    ValidationError,
)


def restore_backup(path: Path, *, replace: bool = False) -> Path | None:
    """Replace the database's content with a backup's, in one transaction.

    A backup from an earlier release is first migrated in a scratch database. Return the path of a
    backup of the data that were replaced, if there were any.
    """
    schema = _schema_of(path)
    if schema.is_current:
        return _restore(path, schema, replace=replace)
    _check_overwrite(Schema.of_database(), replace=replace)
    with tempfile.TemporaryDirectory(dir=settings.HOME) as folder:
        upgraded = Path(folder) / path.name
        with _scratch_database(Path(folder) / "scratch.sqlite3"):
            _build_database(path, schema)
            write_backup(upgraded)
        return _restore(upgraded, _schema_of(upgraded), replace=replace)


def replace_damaged_database(path: Path) -> Path:
    """Replace a damaged SQLite database with a backup, and return the folder it was moved to.

    The new database is complete before anything moves, so a bad backup changes nothing.
    """
    schema = _schema_of(path)
    try:
        with server_lock(), tempfile.TemporaryDirectory(dir=settings.HOME) as folder:
            rebuilt = Path(folder) / "rebuilt.sqlite3"
            with _scratch_database(rebuilt):
                _build_database(path, schema)
                _renew_editions()
            aside = move_aside()
            rebuilt.replace(database_path())
    except Timeout:
        raise InputError(
            "The database is damaged, and a server is still using it. "
            "Stop the server, and run this again."
        ) from None
    return aside


def verified_time(path: Path) -> dt.datetime | None:
    """Return when a backup was made, or None if it is damaged or this release cannot read it."""
    try:
        _schema_of(path)
        with zipfile.ZipFile(path) as zip_file:
            if zip_file.testzip():
                return None
            return dt.datetime.fromisoformat(json.loads(zip_file.read(MANIFEST))["created"])
    except (*CORRUPTION_ERRORS, InputError, OSError):
        return None


def _build_database(path: Path, schema: Schema) -> None:
    """Fill an empty database from a backup, and migrate it to this release."""
    MigrationExecutor(connection).migrate(schema.latest)
    with transaction.atomic():
        _load_tables(path, schema)
    call_command("migrate", verbosity=0, interactive=False)


def _renew_editions() -> None:
    """Give each season a new edition, so that devices fetch it afresh."""
    for season_id in Season.objects.values_list("pk", flat=True):
        Season.objects.filter(pk=season_id).update(edition=uuid.uuid4())


def _schema_of(path: Path) -> Schema:
    """Return the schema that a backup was made with, or raise InputError if it is unusable."""
    try:
        with zipfile.ZipFile(path) as zip_file:
            if "season.toml" in zip_file.namelist():
                raise InputError(f"{path} is a season archive. Store it with `escapement load`.")
            manifest = json.loads(zip_file.read(MANIFEST))
        if manifest["format"] != FORMAT:
            raise ValueError(manifest["format"])
        if manifest["version"] > VERSION:
            raise InputError(f"{path} comes from a newer Escapement. Upgrade this one first.")
        return Schema(((app, name) for app, name in manifest["migrations"]), source=str(path))
    except CORRUPTION_ERRORS:
        raise InputError(f"{path} is not an Escapement backup, or it was cut short.") from None


def _check_overwrite(schema: Schema, *, replace: bool) -> bool:
    """Return whether the database has data, and raise InputError if so without `replace`."""
    if (holds_data := schema.holds_data()) and not replace:
        raise InputError(
            "This installation already has people or projects, and a restore replaces everything. "
            "Add --replace to do that; what is here now is backed up first."
        )
    return holds_data


def _restore(path: Path, schema: Schema, *, replace: bool) -> Path | None:
    with transaction.atomic():
        # Nobody may write between the backup of what is here and its deletion.
        # On SQLite the transaction already holds the write lock.
        if connection.vendor == "postgresql":
            with connection.cursor() as cursor:
                tables = ", ".join(map(_table, schema.models.values()))
                cursor.execute(f"LOCK TABLE {tables} IN EXCLUSIVE MODE")
        previous = back_up_before("restore") if _check_overwrite(schema, replace=replace) else None
        _load_tables(path, schema)
        _renew_editions()
    ContentType.objects.clear_cache()
    return previous


@contextmanager
def _scratch_database(path: Path) -> Iterator[None]:
    """Swap in a temporary default database, so that no migration can reach the real one."""
    real = connections["default"]
    settings = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": path}}
    connections["default"] = scratch = ConnectionHandler(settings)["default"]
    try:
        yield
    finally:
        scratch.close()
        connections["default"] = real
        ContentType.objects.clear_cache()


def _table(model: type[models.Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _load_tables(path: Path, schema: Schema) -> None:
    """Empty every table and fill it from the backup.

    Foreign keys are checked at the end.
    """
    try:
        with zipfile.ZipFile(path) as zip_file, connection.cursor() as cursor:
            counts = json.loads(zip_file.read(MANIFEST))["rows"]
            for model in schema.models.values():
                cursor.execute(f"DELETE FROM {_table(model)}")
            for label, model in schema.models.items():
                if label not in NOT_BACKED_UP:
                    with zip_file.open(f"tables/{label}.jsonl") as lines:
                        if _insert(model, map(json.loads, lines)) != counts[label]:
                            raise ValueError(f"{label} lacks rows")
            connection.check_constraints()
            for statement in connection.ops.sequence_reset_sql(
                no_style(), [*schema.models.values()]
            ):
                cursor.execute(statement)
    except (*CORRUPTION_ERRORS, StopIteration, IntegrityError, DataError) as error:
        raise InputError(f"{path} is damaged, and nothing was restored: {error}") from error


def _insert(model: type[models.Model], lines: Iterator[list[Any]]) -> int:
    # In SQL, because saving a model would stamp it with today's date.
    by_name = {field.attname: field for field in model._meta.local_concrete_fields}
    fields = [by_name[name] for name in next(lines)]
    converters = [_converter(field) for field in fields]
    rows = ([to(value) for to, value in zip(converters, row, strict=True)] for row in lines)
    return insert_values(model, fields, rows)


def _converter(field: "models.Field[Any, Any]") -> Callable[[Any], Any]:
    database = connections["default"]
    if isinstance(field, models.JSONField) and not field.null:
        return lambda value: field.get_db_prep_value(value, database)  # None is JSON's own null
    return lambda value: field.get_db_prep_save(field.to_python(value), database)

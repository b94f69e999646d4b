"""Bulk inserts in plain SQL.

The ORM spends several times longer on each row than the database does.
"""

import json
import uuid
from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache, partial
from itertools import repeat
from operator import attrgetter
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models.expressions import RawSQL

from fieldforms.db.batches import batches

AnyField = models.Field[Any, Any]
Record = dict[str, Any]  # a model's values, by the names of its fields
# Both drivers take these values as they are.
PASS_THROUGH_FIELDS = (models.CharField, models.TextField, models.IntegerField, models.FloatField)
_encode = json.JSONEncoder(check_circular=False).encode


def bulk_insert(model: type[models.Model], records: Iterable[Record], **shared: Any) -> None:
    """Insert records like `bulk_create`, but without building model instances.

    Values must already be of their field's type. `shared` gives values common to every record.
    """
    for batch in batches(records):
        given = set().union(*batch)
        columns: dict[str, Iterable[Any]] = {
            field.attname: map(dict.get, batch, repeat(field.attname), repeat(field.get_default()))
            for field in model._meta.local_concrete_fields
            if field.attname in given
        }
        insert_columns(model, columns, len(batch), **shared)


def insert_columns(
    model: type[models.Model], columns: dict[str, Iterable[Any]], count: int, **shared: Any
) -> None:
    """Insert `count` rows from one iterable per column.

    A field that is in neither `columns` nor `shared` takes its default.
    """
    fields = [field for field in model._meta.local_concrete_fields if not field.primary_key]
    prepared: list[Iterable[Any]] = []
    for field in fields:
        prepare, name = _preparer(field), field.attname
        if name in columns:
            prepared.append(map(prepare, columns[name]) if prepare else columns[name])
        else:
            value = shared[name] if name in shared else field.get_default()
            prepared.append(repeat(prepare(value) if prepare else value, count))
    insert_values(model, fields, zip(*prepared, strict=True))


def insert_values(
    model: type[models.Model], fields: Sequence[AnyField], rows: Iterable[Sequence[Any]]
) -> int:
    """Insert values that are ready for the database driver, and return the number of rows."""
    database, count = connections[DEFAULT_DB_ALIAS], 0
    quote = database.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    placeholders = ", ".join(["%s"] * len(fields))
    statement = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({placeholders})"
    for batch in batches(rows):
        with database.cursor() as cursor:
            cursor.executemany(statement, batch)
        count += len(batch)
    return count


def prepared_ids(ids: Collection[uuid.UUID]) -> RawSQL | list[uuid.UUID]:
    """Return a batch of UUIDs as the value of an `__in` lookup.

    Given a plain list, the ORM would prepare the ids one by one, which is slower.
    """
    if not ids:
        return []
    return RawSQL(", ".join(["%s"] * len(ids)), list(map(_uuid_preparer(), ids)))


def _uuid_preparer() -> Callable[[uuid.UUID], Any]:
    native = connections[DEFAULT_DB_ALIAS].features.has_native_uuid_field
    return (lambda value: value) if native else attrgetter("hex")


def _preparer(field: AnyField) -> Callable[[Any], Any] | None:
    """Return the function that converts a field's values for the driver, if one is needed."""
    database = connections[DEFAULT_DB_ALIAS]
    if isinstance(field, PASS_THROUGH_FIELDS):
        return None
    if isinstance(field, models.UUIDField) and not field.null:
        return _uuid_preparer()
    prepare = partial(field.get_db_prep_save, connection=database)
    if not isinstance(field, models.JSONField):
        return cache(prepare)  # dates and the like, of which there are few
    if database.vendor != "sqlite":
        return prepare
    return _json_text


def _json_text(value: object) -> str | None:
    if value == {}:
        return "{}"
    if value == []:
        return "[]"
    return None if value is None else _encode(value)

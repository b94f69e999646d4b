"""Many rows at once. The ORM spends several times longer on each than the database does."""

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
PLAIN = (models.CharField, models.TextField, models.IntegerField, models.FloatField)
_encode = json.JSONEncoder(check_circular=False).encode


def insert(model: type[models.Model], records: Iterable[Record], **shared: Any) -> None:
    """As `bulk_create`, for values already of their field's type. `shared` are those of all."""
    for some in batches(records):
        given = set().union(*some)
        columns: dict[str, Iterable[Any]] = {
            field.attname: map(dict.get, some, repeat(field.attname), repeat(field.get_default()))
            for field in model._meta.local_concrete_fields
            if field.attname in given
        }
        insert_columns(model, columns, len(some), **shared)


def insert_columns(
    model: type[models.Model], columns: dict[str, Iterable[Any]], count: int, **shared: Any
) -> None:
    """Insert `count` rows, given a column at a time. A field that is not given has its default."""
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
    """Insert values that are ready for the driver, and count the rows."""
    database, count = connections[DEFAULT_DB_ALIAS], 0
    quote = database.ops.quote_name
    columns = ", ".join(quote(str(field.column)) for field in fields)
    places = ", ".join(["%s"] * len(fields))
    statement = f"INSERT INTO {quote(model._meta.db_table)} ({columns}) VALUES ({places})"
    for some in batches(rows):
        with database.cursor() as cursor:
            cursor.executemany(statement, some)
        count += len(some)
    return count


def among(ids: Collection[uuid.UUID]) -> RawSQL | list[uuid.UUID]:
    """A batch of ids for an `__in` look-up, which would otherwise prepare them one by one."""
    if not ids:
        return []
    return RawSQL(", ".join(["%s"] * len(ids)), list(map(_uuid_preparer(), ids)))


def _uuid_preparer() -> Callable[[uuid.UUID], Any]:
    native = connections[DEFAULT_DB_ALIAS].features.has_native_uuid_field
    return (lambda value: value) if native else attrgetter("hex")


def _preparer(field: AnyField) -> Callable[[Any], Any] | None:
    database = connections[DEFAULT_DB_ALIAS]
    if isinstance(field, PLAIN):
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

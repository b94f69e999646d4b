"""Inserting many rows. `bulk_create` spends several times longer on its SQL than the database."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections, models

from fieldforms.batches import batches

AnyField = models.Field[Any, Any]
# Both drivers take these values as they are.
PLAIN = (models.CharField, models.TextField, models.IntegerField, models.FloatField)
FEW_VALUES = (models.DateField, models.TimeField, models.BooleanField, models.ForeignKey)


def insert(model: type[models.Model], instances: Iterable[models.Model]) -> None:
    """As `bulk_create`, for values already of their field's type. It sets no primary keys."""
    fields = [field for field in model._meta.local_concrete_fields if not field.primary_key]
    steps = [(field.attname, _preparer(field)) for field in fields]
    rows = (
        [prepare(values[name]) if prepare else values[name] for name, prepare in steps]
        for values in map(vars, instances)
    )
    insert_values(model, fields, rows)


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


def _preparer(field: AnyField) -> Callable[[Any], Any] | None:
    if isinstance(field, PLAIN):
        return None
    prepare = partial(field.get_db_prep_save, connection=connections[DEFAULT_DB_ALIAS])
    return cache(prepare) if isinstance(field, FEW_VALUES) else prepare

"""Store a large season through the write path once, and copy its rows for later tests."""

from django.apps import apps
from django.db import connection, transaction

from fieldforms.models import Season
from fieldforms.services.seasons import start_season

_copies = {}


def reused(key, store):
    """The season that `store()` gives, which must depend on nothing but `key`.

    Only the season and what points straight at it are copied: not its people or its project's past.
    """
    if key not in _copies:
        season = store()
        stored = Season.objects.get(pk=season.pk)
        _copies[key] = stored.protocol, stored.revision, list(_inserts(stored))
        return season
    protocol, revision, inserts = _copies[key]
    with transaction.atomic(), connection.cursor() as cursor:
        season = start_season(protocol=protocol.model_copy(deep=True))
        season.revision = revision
        season.save(update_fields=["revision"])
        for sql, rows in inserts:
            cursor.executemany(sql, [(season.pk, *row) for row in rows])
    return season


def _inserts(season):
    quote = connection.ops.quote_name
    for model in apps.get_models():
        fields = model._meta.concrete_fields
        if not any(field.name == "season" for field in fields):
            continue
        fields = [field for field in fields if field.name not in ("id", "season")]
        stored = model._base_manager.filter(season=season).order_by("pk")
        rows = [
            [f.get_db_prep_save(cell, connection) for f, cell in zip(fields, row, strict=True)]
            for row in stored.values_list(*[field.attname for field in fields])
        ]
        if rows:
            columns = ", ".join(quote(field.column) for field in fields)
            table, values = quote(model._meta.db_table), ", %s" * len(fields)
            yield f"INSERT INTO {table} (season_id, {columns}) VALUES (%s{values})", rows

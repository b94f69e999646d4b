"""A season's history as tables, and back again, word for word."""

import csv
import datetime as dt
import io
import json
import uuid
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, models

from fieldforms.checks.flags import check_season
from fieldforms.columns import Cells
from fieldforms.errors import InputError
from fieldforms.folders.files import SeasonFiles
from fieldforms.inserting import insert
from fieldforms.models import FORMS, Change, Conflict, Flag, Proofreading, ProtocolChange, Season
from fieldforms.models.review import UNLIKELY_LENGTH
from fieldforms.sync import Submission
from fieldforms.sync.holding import holding
from fieldforms.tables.grid import FORMULA
from fieldforms.tables.writing import Field, FileTable

RECORDS: dict[str, tuple[type[models.Model], str]] = {
    "changes": (Change, "Every change to a row, in the order of arrival"),
    "flags": (Flag, "Every doubt about a row, with its answer"),
    "conflicts": (Conflict, "Values that met another person's edit, and how each was settled"),
    "proofreadings": (Proofreading, "Sheets that were read against the paper"),
    "protocol_changes": (ProtocolChange, "Every change to the protocol"),
}
KINDS = {"JSONField": "json", "DateTimeField": "datetime", "DateField": "date"}
KINDS |= {"BooleanField": "boolean", "PositiveIntegerField": "integer"}
# These mean something in one database only.
LOCAL = ("id", "season", "season_revision")
LAPSED = Field("lapsed", "boolean", "Whether a row of the sheet has changed since.")


def history_tables(season: Season) -> list[FileTable]:
    tables = []
    for name, (model, title) in RECORDS.items():
        fields = [
            Field(f.name, KINDS.get(f.get_internal_type(), "text"), str(f.help_text))
            for f in _fields(model)
        ]
        fields += [LAPSED] if model is Proofreading else []
        tables.append(FileTable(name, title, fields, partial(_records, model, season)))
    fields = [Field("table"), Field("row_id"), Field("cells", "json", "The row, as it was left.")]
    title = "Rows that were voided, and are in no form's file"
    return [*tables, FileTable("void_rows", title, fields, partial(_void_rows, season))]


def _fields(model: type[models.Model]) -> "list[models.Field[Any, Any]]":
    return [field for field in model._meta.fields if field.name not in LOCAL]


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, sort_keys=True)


def _records(model: type[models.Model], season: Season) -> Iterator[Cells]:
    as_json = {field.name for field in _fields(model) if isinstance(field, models.JSONField)}
    for record in model._default_manager.filter(season=season).order_by("pk").values().iterator():
        if model is Proofreading:
            now = _sheet_now(season, record)
            record["lapsed"] = now != {name: record[name] for name in now}
        for name, value in record.items():
            if name in as_json:
                record[name] = _json(value)
            elif isinstance(value, dt.date):
                record[name] = value.isoformat()
        yield record


def _sheet_now(season: Season, reading: Cells) -> Cells:
    return FORMS[reading["table"]].of(season).sheet_state(reading["date"], reading["site"])


def _void_rows(season: Season) -> Iterator[Cells]:
    for table, form in FORMS.items():
        for row in form.of(season).filter(voided=True).cells():
            cells = {name: row[name] for name in form.columns if row[name] is not None}
            yield {"table": table, "row_id": row["id"], "cells": _json(cells)}


def has_history(files: SeasonFiles) -> bool:
    return "history/changes.csv" in files.names


def void_rows(files: SeasonFiles) -> Iterator[Submission]:
    for where, row in _read(files, "void_rows"):
        try:
            fields = json.loads(row["cells"]) | {"voided": True}
            yield Submission(table=row["table"], id=uuid.UUID(row["row_id"]), fields=fields)
        except (ValueError, TypeError, KeyError):
            raise InputError(f"{where}: this is not a table, an id and a row's cells.") from None


def accepted_lengths(files: SeasonFiles) -> list[Cells]:
    """As `Flag.objects.accepted_lengths` gives them once the archive is stored."""
    found = []
    for where, flag in _read(files, "flags"):
        try:
            if (
                UNLIKELY_LENGTH.items() <= flag.items()
                and flag["accepted_at"]
                and not flag["cleared_at"]
            ):
                found.append(
                    {"id": flag["row_id"], "length_mm": json.loads(flag["context"])["value"]}
                )
        except (ValueError, TypeError, KeyError):
            raise InputError(f"{where}: this is not a flag on a length.") from None
    return found


def restore_history(season: Season, files: SeasonFiles) -> None:
    """Put an archive's history in place of the one that storing its rows has just made."""
    with holding(season) as current:
        current.revision += 1
        for name, (model, _) in RECORDS.items():
            model._default_manager.filter(season=current).delete()
            try:
                insert(model, _instances(model, _read(files, name), current), season_id=current.pk)
            except IntegrityError:
                raise InputError(f"history/{name}.csv has a record twice, or a blank.") from None
        _follow_history(current)
        check_season(current)  # this release may check what the archive's did not


def _read(files: SeasonFiles, table: str) -> Iterator[tuple[str, dict[str, str]]]:
    if (name := f"history/{table}.csv") not in files.names:
        return
    csv.field_size_limit(max(csv.field_size_limit(), 2**20))  # a change may hold a whole protocol
    with files.open(name) as file:
        try:
            rows = csv.DictReader(io.TextIOWrapper(file, "utf-8-sig", newline=""), restval="")
            for number, row in enumerate(rows, start=2):
                yield f"{name}, row {number}", row
        except (csv.Error, UnicodeDecodeError) as error:
            raise InputError(f"{name} cannot be read: {error}.") from None


def _instances(
    model: type[models.Model], rows: Iterable[tuple[str, dict[str, str]]], season: Season
) -> Iterator[Cells]:
    fields = _fields(model)
    for where, row in rows:
        values: Cells = {}
        for field in fields:
            try:
                if field.name in row:  # an older archive lacks what was added since
                    values[field.name] = _value(field, row[field.name])
            except (ValidationError, ValueError):
                raise InputError(f"{where}, {field.name}: this cannot be read.") from None
        if model is not ProtocolChange and values.get("table") not in FORMS:
            raise InputError(f"{where}, table: there is no such form.")
        if model is Flag:
            values["season_revision"] = season.revision
        elif model is Proofreading:
            lapsed = row.get("lapsed") == "true"
            values["season_revision"] = (
                0 if lapsed else _sheet_now(season, values)["season_revision"] or 0
            )
        yield values


def _value(field: "models.Field[Any, Any]", text: str) -> Any:
    text = text[1:] if text.startswith("'") and FORMULA.match(text) else text
    if isinstance(field, models.JSONField):
        return json.loads(text)
    if isinstance(field, models.BooleanField):
        return text == "true"
    if len(text) > (field.max_length or len(text)) and not isinstance(field, models.UUIDField):
        raise ValueError(text)
    return None if not text and field.null else field.to_python(text)


def _follow_history(season: Season) -> None:
    """Give each row the author, revision and edited cells that its history shows."""
    made = season.changes.filter(status__in=(Change.Status.APPLIED, Change.Status.CONFLICT))
    for table, form in FORMS.items():
        own, rows = made.filter(table=table), form.of(season).order_by()
        creations = own.filter(revision=1, before={}).exclude(after={})
        for author in (
            creations.exclude(author="").order_by().values_list("author", flat=True).distinct()
        ):
            rows.filter(row_id__in=creations.filter(author=author).values("row_id")).update(
                author=author
            )
        edited: dict[uuid.UUID, dict[str, int]] = {}
        for row_id, revision, after in own.filter(revision__gt=1).values_list(
            "row_id", "revision", "after"
        ):
            edited.setdefault(row_id, {}).update(dict.fromkeys(after, revision))
        for row_id, cells in edited.items():
            rows.filter(row_id=row_id).update(
                revision=max(cells.values(), default=1), edited_in=cells
            )

"""Write a season's history as archive tables, and read it back exactly."""

import csv
import datetime as dt
import io
import json
import uuid
from collections.abc import Callable, Container, Iterator
from functools import lru_cache, partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from fieldforms.columns import Cells
from fieldforms.db.bulk import Record
from fieldforms.errors import InputError
from fieldforms.folders.files import SeasonFiles
from fieldforms.models import FORMS, Change, Conflict, Flag, Proofreading, ProtocolChange, Season
from fieldforms.models.review import IMPLAUSIBLE_LENGTH
from fieldforms.sync.versions import as_json, from_json
from fieldforms.tables.grid import unescape_formula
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
# Fields that mean something only in one database, and so are not archived.
LOCAL = ("id", "season", "season_revision")
ADDED_SINCE = ("versions",)  # release 0.1.0
CHOICES: dict[str, Container[str]] = {"table": FORMS, "status": Change.Status.values}
LAPSED = Field("lapsed", "boolean", "Whether a row of the sheet has changed since.")


def history_tables(season: Season) -> list[FileTable]:
    """Return the tables of an archive's history folder."""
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
    in_json = {field.name for field in _fields(model) if isinstance(field, models.JSONField)}
    for record in model._default_manager.filter(season=season).order_by("pk").values().iterator():
        if model is Proofreading:
            now = _current_sheet_state(season, record)
            record["lapsed"] = now != {name: record[name] for name in now}
        for name, value in record.items():
            if name in in_json:
                record[name] = _json(value)
            elif isinstance(value, dt.date):
                record[name] = value.isoformat()
        yield record


def _current_sheet_state(season: Season, reading: Cells) -> Cells:
    return FORMS[reading["table"]].of(season).sheet_state(reading["date"], reading["site"])


def _void_rows(season: Season) -> Iterator[Cells]:
    for table, form in FORMS.items():
        for row in form.of(season).filter(voided=True).cells():
            cells = {
                name: row[name]
                for name in form.under(season.protocol).columns
                if row[name] is not None
            }
            yield {"table": table, "row_id": row["id"], "cells": _json(cells)}


def has_history(files: SeasonFiles) -> bool:
    return "history/changes.csv" in files.names


def void_rows(files: SeasonFiles) -> Iterator[tuple[str, uuid.UUID, Cells]]:
    """Yield the table, id and cells of each voided row in an archive."""
    for where, row in _read(files, "void_rows"):
        try:
            table, cells = FORMS[row["table"]].table, json.loads(row["cells"]) | {"voided": True}
            yield table, uuid.UUID(row["row_id"]), cells
        except (ValueError, TypeError, KeyError):
            raise InputError(f"{where}: this is not a table, an id and a row's cells.") from None


def accepted_lengths(files: SeasonFiles) -> list[Cells]:
    """Return the unlikely lengths whose flags were accepted in an archive.

    They are as `Flag.objects.accepted_lengths` gives them once the archive is stored.
    """
    found = []
    for where, flag in _read(files, "flags"):
        try:
            if (
                IMPLAUSIBLE_LENGTH.items() <= flag.items()
                and flag["accepted_at"]
                and not flag["cleared_at"]
            ):
                found.append(
                    {"id": flag["row_id"], "length_mm": json.loads(flag["context"])["value"]}
                )
        except (ValueError, TypeError, KeyError):
            raise InputError(f"{where}: this is not a flag on a length.") from None
    return found


def records(files: SeasonFiles, table: str) -> Iterator[Record]:
    """Yield the records of one of an archive's `RECORDS` tables, as values of model fields."""
    model, lines = RECORDS[table][0], _lines(files, table)
    header = next(lines, [])
    readers = {field.name: _field_parser(field) for field in _fields(model)}
    readers |= {LAPSED.name: "true".__eq__} if model is Proofreading else {}
    # An older archive lacks what was added since.
    needed = [f.name for f in _fields(model) if f.name not in (*header, *ADDED_SINCE)]
    if header and needed:
        raise InputError(f"history/{table}.csv has no column {needed[0]}.")
    places = [(index, name, readers[name]) for index, name in enumerate(header) if name in readers]
    for number, line in enumerate(lines, start=2):
        record, name = {}, ""
        try:
            for index, name, read in places:
                record[name] = read(line[index])
        except (ValidationError, ValueError, LookupError, TypeError, AttributeError):
            where = f"history/{table}.csv, row {number}, {name}"
            raise InputError(f"{where}: this cannot be read.") from None
        yield record


def _read(files: SeasonFiles, table: str) -> Iterator[tuple[str, dict[str, str]]]:
    lines = _lines(files, table)
    header = next(lines, [])
    for number, line in enumerate(lines, start=2):
        yield f"history/{table}.csv, row {number}", dict(zip(header, line, strict=False))


def _lines(files: SeasonFiles, table: str) -> Iterator[list[str]]:
    if (name := f"history/{table}.csv") not in files.names:
        return
    csv.field_size_limit(max(csv.field_size_limit(), 2**20))  # a change may hold a whole protocol
    with files.open(name) as file:
        try:
            yield from filter(None, csv.reader(io.TextIOWrapper(file, "utf-8-sig", newline="")))
        except (csv.Error, UnicodeDecodeError) as error:
            raise InputError(f"{name} cannot be read: {error}.") from None


def _field_parser(field: "models.Field[Any, Any]") -> Callable[[str], Any]:
    if isinstance(field, models.UUIDField):
        return uuid.UUID
    if field.name in ("after", "before"):
        return _parse_cells
    if field.name == "versions":
        return _parse_versions
    if isinstance(field, models.JSONField):
        return lambda text: json.loads(unescape_formula(text))
    return lru_cache(maxsize=1024)(partial(_parse_value, field))


def _parse_cells(text: str) -> Cells:
    cells: Cells = {} if text == "{}" else json.loads(text)
    if not isinstance(cells, dict):
        raise TypeError(text)
    return cells


def _parse_versions(text: str) -> dict[str, Any] | None:
    return None if text in ("", "null") else as_json(from_json(json.loads(text)))


def _parse_value(field: "models.Field[Any, Any]", text: str) -> Any:
    text = unescape_formula(text)
    if isinstance(field, models.BooleanField):
        return text == "true"
    if not text and field.null:
        return None
    allowed = CHOICES.get(field.name, [text])
    if len(text) > (field.max_length or len(text)) or text not in allowed:
        raise ValueError(text)
    return field.to_python(text)

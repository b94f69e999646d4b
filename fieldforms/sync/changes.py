"""The write path's inputs and outcomes, and the validation of submitted cells."""

import datetime as dt
import uuid
from collections import defaultdict
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cache
from typing import Any

from fieldforms.columns import Cell, Cells, Column
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Row, SeasonForm, forms_under
from fieldforms.protocol import Protocol

Errors = dict[str, list[str]]


class Status(StrEnum):
    """What became of a submitted change."""

    APPLIED = "applied"
    DUPLICATE = "duplicate"
    CONFLICT = "conflict"
    HELD = "held"
    REJECTED = "rejected"


@dataclass(frozen=True, kw_only=True)
class Sender:
    """The person, and the device or file, that a batch of changes comes from."""

    name: str = ""  # blank for the command line
    source: str = ""  # the device or file
    leads: bool = True  # whether the sender is a project leader
    clock_ahead: dt.timedelta = dt.timedelta()  # of the server's, if the device sent its time


@dataclass(kw_only=True, slots=True)  # not frozen, which is slower to make
class Submission:
    """A change to one row.

    A `base_revision` of 0 creates the row. An edit has only the changed cells.
    """

    table: str
    id: uuid.UUID
    fields: dict[str, Any]
    base_revision: int = 0
    change_id: uuid.UUID = field(default_factory=uuid.uuid4)
    # The edited cells as the author saw them. With these, a device can edit a cell twice before
    # it learns the row's new revision, and not be in conflict with itself.
    seen: dict[str, Any] | None = None
    author: str = ""  # when it is not the sender, as on a shared tablet
    made_at: dt.datetime | None = None

    def __post_init__(self) -> None:
        # A script may give ids as text.
        if not (isinstance(self.id, uuid.UUID) and isinstance(self.change_id, uuid.UUID)):
            for name in "id", "change_id":
                object.__setattr__(self, name, uuid.UUID(str(getattr(self, name))))


@dataclass(kw_only=True, slots=True)
class Outcome:
    """The result of recording one submission."""

    change_id: uuid.UUID
    status: Status
    revision: int | None = None
    errors: Errors | None = None
    conflicts: Cells | None = None  # the stored values that were kept, not the offered ones


def parse_cells(
    form: type[Row], fields: dict[str, Any], protocol: Protocol
) -> tuple[Cells, Errors]:
    """Return the cells that can be stored, and the errors in the rest, by column."""
    cells: Cells = {}
    errors: Errors = {}
    season_form = form.under(protocol)
    for name, value in _normalize_fields(season_form, fields, protocol).items():
        try:
            cells[name] = _parse_cell(season_form, name, value, protocol)
        except InputError as error:
            errors[name] = [str(error)]
    return cells, errors


class CellParser:
    """A memoized `parse_cells`, for many rows.

    A column's values repeat, and each distinct value is parsed only once.
    """

    def __init__(self, protocol: Protocol) -> None:
        self.protocol, self.forms = protocol, forms_under(protocol)
        self._parsed: dict[str, dict[tuple[str, type, Any], Cell]] = defaultdict(dict)

    def parse(self, form: type[Row], fields: dict[str, Any]) -> tuple[Cells, Errors]:
        """Return the cells that can be stored, and the errors in the rest, by column."""
        parsed, cells = self._parsed[form.table], {}
        season_form = self.forms[form.table]
        for name, value in _normalize_fields(season_form, fields, self.protocol).items():
            key = name, type(value), value  # the type, since True equals 1
            try:
                cells[name] = parsed[key]
            except (KeyError, TypeError):
                try:
                    cells[name] = parsed[key] = _parse_cell(season_form, name, value, self.protocol)
                except InputError:
                    return parse_cells(form, fields, self.protocol)
        return cells, {}


def _parse_cell(form: SeasonForm, name: str, value: object, protocol: Protocol) -> Cell:
    if name in form.columns:
        return form.columns[name].parse(value, protocol)
    if name != "voided":
        raise InputError(f"{form.table} has no such column.")
    if not isinstance(value, bool):
        raise InputError("Give true or false.")
    return value


def missing_cell_errors(form: type[Row], fields: dict[str, Any]) -> Errors:
    """Return an error for each required column that `fields` lacks."""
    return {
        column.name: [f"{column.label_with_article.capitalize()} is needed."]
        for column in _required_columns(form.table)
        if column.name not in fields
    }


@cache
def _required_columns(table: str) -> list[Column]:
    return [column for column in FORMS[table].columns.values() if column.required]


def describe_invalid_row(slug: str, errors: Errors) -> str:
    """Return the message for a row that does not fit its season's protocol."""
    causes = (f"{name}: {' '.join(why)}" for name, why in errors.items())
    return f"A row does not fit the protocol of {slug}. {' '.join(causes)}"


def table_errors(submission: Submission, sender: Sender) -> Errors:
    """Return errors if the submission's table is unknown, or the sender may not write to it."""
    form = FORMS.get(submission.table)
    if form is None:
        return {"table": [f"There is no such table. Use one of: {', '.join(FORMS)}."]}
    if form.leader_only and not sender.leads:
        return {"table": [f"Only a project leader can change {form.title.lower()}."]}
    return {}


def _normalize_fields(form: SeasonForm, fields: dict[str, Any], protocol: Protocol) -> Cells:
    """Rename aliased columns, and move a size class given as a length to its own column."""
    if form.aliases:
        fields = {form.aliases.get(name, name): value for name, value in fields.items()}
    # On paper, the class of an unmeasured fish is written in the length's place.
    length = fields.get("length_mm")
    if isinstance(length, str) and "size_class" in form.columns:
        for size in protocol.size_classes:
            if length.strip().casefold() == size.name.casefold():
                return fields | {"length_mm": None, "size_class": size.name}
    return fields

"""What goes into the write path, and what comes out."""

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
    APPLIED = "applied"
    DUPLICATE = "duplicate"
    CONFLICT = "conflict"
    HELD = "held"
    REJECTED = "rejected"


@dataclass(frozen=True, kw_only=True)
class Sender:
    name: str = ""  # blank for the command line
    source: str = ""  # the device or file
    leads: bool = True
    clock_ahead: dt.timedelta = dt.timedelta()  # of the server's, if the device told its time


@dataclass(kw_only=True, slots=True)  # not frozen, which is slower to make
class Submission:
    """A change to one row. `base_revision` 0 creates it; an edit has only the changed cells."""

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
    change_id: uuid.UUID
    status: Status
    revision: int | None = None
    errors: Errors | None = None
    conflicts: Cells | None = None  # the stored values that stand


def parse_cells(
    form: type[Row], fields: dict[str, Any], protocol: Protocol
) -> tuple[Cells, Errors]:
    """The cells that can be stored, and what is wrong with the rest, by column."""
    cells: Cells = {}
    errors: Errors = {}
    ours = form.under(protocol)
    for name, value in _by_our_names(ours, fields, protocol).items():
        try:
            cells[name] = _parse_cell(ours, name, value, protocol)
        except InputError as error:
            errors[name] = [str(error)]
    return cells, errors


class CellParser:
    """`parse_cells` for many rows. A column's values repeat, and each is parsed only once."""

    def __init__(self, protocol: Protocol) -> None:
        self.protocol, self.forms = protocol, forms_under(protocol)
        self._parsed: dict[str, dict[tuple[str, type, Any], Cell]] = defaultdict(dict)

    def parse(self, form: type[Row], fields: dict[str, Any]) -> tuple[Cells, Errors]:
        parsed, cells = self._parsed[form.table], {}
        ours = self.forms[form.table]
        for name, value in _by_our_names(ours, fields, self.protocol).items():
            key = name, type(value), value  # the type, since True equals 1
            try:
                cells[name] = parsed[key]
            except (KeyError, TypeError):
                try:
                    cells[name] = parsed[key] = _parse_cell(ours, name, value, self.protocol)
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


def missing_cells(form: type[Row], fields: dict[str, Any]) -> Errors:
    return {
        column.name: [f"{column.a_label.capitalize()} is needed."]
        for column in _required(form.table)
        if column.name not in fields
    }


@cache
def _required(table: str) -> list[Column]:
    return [column for column in FORMS[table].columns.values() if column.required]


def misfit(slug: str, errors: Errors) -> str:
    causes = (f"{name}: {' '.join(why)}" for name, why in errors.items())
    return f"A row does not fit the protocol of {slug}. {' '.join(causes)}"


def refusal(submission: Submission, sender: Sender) -> Errors:
    """Why this sender may not write to this table, if so."""
    form = FORMS.get(submission.table)
    if form is None:
        return {"table": [f"There is no such table. Use one of: {', '.join(FORMS)}."]}
    if form.leader_only and not sender.leads:
        return {"table": [f"Only a project leader can change {form.title.lower()}."]}
    return {}


def _by_our_names(form: SeasonForm, fields: dict[str, Any], protocol: Protocol) -> Cells:
    if form.aliases:
        fields = {form.aliases.get(name, name): value for name, value in fields.items()}
    # On paper, the class of an unmeasured fish is written in the length's place.
    length = fields.get("length_mm")
    if isinstance(length, str) and "size_class" in form.columns:
        for size in protocol.size_classes:
            if length.strip().casefold() == size.name.casefold():
                return fields | {"length_mm": None, "size_class": size.name}
    return fields

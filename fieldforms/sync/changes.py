"""What goes into the write path, and what comes out."""

import datetime as dt
import uuid
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

from fieldforms.columns import Cells
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Row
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


@dataclass(frozen=True, kw_only=True, slots=True)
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
    for name, value in _class_from_length(form, fields, protocol).items():
        try:
            if name == "voided" and isinstance(value, bool):
                cells[name] = value
            elif name == "voided":
                raise InputError("Give true or false.")
            elif name in form.columns:
                cells[name] = form.columns[name].parse(value, protocol)
            else:
                raise InputError(f"{form.table} has no such column.")
        except InputError as error:
            errors[name] = [str(error)]
    return cells, errors


def missing_cells(form: type[Row], fields: dict[str, Any]) -> Errors:
    needed = [c for c in form.columns.values() if c.required and c.name not in fields]
    return {column.name: [f"A {column.label.lower()} is needed."] for column in needed}


def refusal(submission: Submission, sender: Sender) -> Errors:
    """Why this sender may not write to this table, if so."""
    form = FORMS.get(submission.table)
    if form is None:
        return {"table": [f"There is no such table. Use one of: {', '.join(FORMS)}."]}
    if form.leader_only and not sender.leads:
        return {"table": [f"Only a project leader can change {form.title.lower()}."]}
    return {}


def _class_from_length(form: type[Row], fields: dict[str, Any], protocol: Protocol) -> Cells:
    """On paper, the class of an unmeasured fish is written in the length's place."""
    length = fields.get("length_mm")
    if isinstance(length, str) and "size_class" in form.columns:
        for size in protocol.size_classes:
            if length.strip().casefold() == size.name.casefold():
                return fields | {"length_mm": None, "size_class": size.name}
    return fields

"""The base class of all columns, and the types of a cell."""

from dataclasses import KW_ONLY, asdict, dataclass, replace
from enum import StrEnum
from typing import Any, ClassVar

from django.db import models

from fieldforms.errors import InputError
from fieldforms.protocol import Protocol

NOT_EXAMINED = "NE"

# A cell is its JSON form everywhere outside the database: None when blank, ISO text for a date.
Cell = str | int | float | bool | None
Cells = dict[str, Any]


def known(cell: Cell) -> bool:
    """Return whether a cell holds an observation, rather than a blank or "not examined"."""
    return cell is not None and cell != NOT_EXAMINED


class Entry(StrEnum):
    """How the entry grid treats a column."""

    HEADER = "header"  # written once, at the top of the sheet
    ASKED = "asked"  # an observation: the cursor stops here, and nothing is filled in
    CARRIED = "carried"  # as the row above, until changed
    COUNTED = "counted"  # one more than the last
    OPTIONAL = "optional"  # the cursor passes over it
    OFFICE = "office"  # filled in later, so hidden in camp


@dataclass(frozen=True)
class Column:
    """One column of a form: how it is labelled, entered, parsed and stored."""

    label: str
    _: KW_ONLY
    name: str = ""
    heading: str = ""  # the paper form's abbreviation
    about: str = ""
    unit: str = ""
    required: bool = False
    count_of: str = ""  # the fish that it counts, if it makes sense to total over rows
    entry: Entry = Entry.ASKED
    asked_if: dict[str, str | bool] | None = None  # other cells' values; a bool means "filled in"
    gears: tuple[str, ...] = ()  # the layouts that show it, when not all do
    # A protocol sets these three.
    hidden: bool = False  # the project does not use it, so nobody is asked for it
    unique: bool = False  # a repeat is flagged
    letters: bool = False  # it needs the whole keyboard, and not the number pad

    kind: ClassVar[str]
    observed: ClassVar[bool] = True  # whether NE means "not examined", and is not just text

    @property
    def label_with_article(self) -> str:
        """Return the label in lower case with its article, as "an age"."""
        label = self.label.lower()
        return f"{'an' if label.startswith(tuple('aeio')) else 'a'} {label}"

    def contribute_to_class(self, model: Any, name: str) -> None:
        """Add this column to a model as a plain field, so that migrations never name this class.

        Django calls this for each attribute of a model that has it.
        """
        model.columns = {**model.columns, name: replace(self, name=name)}
        model.add_to_class(name, self.model_field())

    def model_field(self) -> "models.Field[Any, Any]":
        """Return the Django field that stores this column."""
        raise TypeError(f"{type(self).__name__} does not say how it is stored.")

    def read(self, text: str, protocol: Protocol) -> Cell:
        """Convert text that is not blank to a cell, or raise an InputError."""
        return text

    def parse(self, value: object, protocol: Protocol) -> Cell:
        """Convert a value from outside to a cell, or raise an InputError if it cannot be stored."""
        if isinstance(value, bool) or not isinstance(value, str | int | float | None):
            raise InputError("Give text or a number.")
        text = "" if value is None else str(value).strip()
        if not text:
            if self.required:
                raise InputError(f"A {self.label.lower()} is needed.")
            return None
        if not text.isprintable() and not _is_storable(text):
            raise InputError("It holds a character that cannot be stored.")
        if self.observed and not self.required and text.upper() == NOT_EXAMINED:
            return NOT_EXAMINED
        return self.read(text, protocol)

    def to_database(self, cell: Cell) -> dict[str, Any]:
        """Return the values of the model fields that store a cell, by field name."""
        return {self.name: "" if cell is None else cell}

    def from_database(self, stored: Any) -> Cell:
        """Convert a model field's value to a cell."""
        return stored or None

    def describe(self) -> dict[str, Any]:
        """Return the column's declaration as JSON, for devices."""
        described = {"kind": self.kind, "observed": self.observed, **asdict(self)}
        return {key: value for key, value in described.items() if value not in (None, "", ())}


def _is_storable(text: str) -> bool:
    # PostgreSQL refuses NUL, and UTF-8 has no form for half a surrogate pair.
    return not any(c == "\0" or "\ud800" <= c <= "\udfff" for c in text)


def quoted(text: str) -> str:
    """Return text in quotation marks for a message, cut short if it is long."""
    return f'"{text[:40]}…"' if len(text) > 40 else f'"{text}"'

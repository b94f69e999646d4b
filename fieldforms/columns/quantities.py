"""Columns that are stored as numbers, dates and times."""

import datetime as dt
import re
from dataclasses import dataclass
from typing import Any

from django.db import models

from fieldforms.columns.base import Cell, Column, known, quoted
from fieldforms.errors import InputError
from fieldforms.protocol import Protocol


@dataclass(frozen=True)
class Quantity(Column):
    """A column that is stored as a number, a date or a time.

    Its database field cannot hold NE, so the row lists such cells in `not_examined`.
    """

    def to_database(self, cell: Cell) -> dict[str, Any]:
        return {self.name: cell if known(cell) else None}

    def from_database(self, stored: Any) -> Cell:
        return stored  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Integer(Quantity):
    plausible: tuple[float, float] | None = None  # outside it a value is flagged, not refused
    advice: str = "Use a whole number."

    kind = "integer"

    def model_field(self) -> "models.Field[Any, Any]":
        return models.IntegerField(null=True, blank=True)

    def read(self, text: str, protocol: Protocol) -> Cell:
        if match := re.fullmatch(r"(\d{1,9})(\.0*)?", text, re.ASCII):
            return int(match[1])
        raise InputError(f"{quoted(text)} is not {self.label_with_article}. {self.advice}")


@dataclass(frozen=True)
class Number(Quantity):
    plausible: tuple[float, float] | None = None

    kind = "number"

    def model_field(self) -> "models.Field[Any, Any]":
        return models.FloatField(null=True, blank=True)

    def read(self, text: str, protocol: Protocol) -> Cell:
        if re.fullmatch(r"[-+]?(\d{1,9}(\.\d*)?|\.\d+)(e-\d{1,3})?", text, re.ASCII):
            return float(text)
        raise InputError(f"{quoted(text)} is not a number. Use digits and a point, as 7.5.")


@dataclass(frozen=True)
class Date(Quantity):
    """A local date on the river. It has no time zone, so no device or server can shift it."""

    kind = "date"

    def model_field(self) -> "models.Field[Any, Any]":
        return models.DateField(null=not self.required, blank=not self.required)

    def read(self, text: str, protocol: Protocol) -> Cell:
        try:
            if re.fullmatch(r"(19|2\d)\d\d-\d\d-\d\d", text, re.ASCII):
                return dt.date.fromisoformat(text).isoformat()
        except ValueError:
            pass
        raise InputError(f"{quoted(text)} is not a date. Write it as {protocol.year}-07-31.")

    def from_database(self, stored: Any) -> Cell:
        return None if stored is None else str(stored)


@dataclass(frozen=True)
class Time(Quantity):
    """A local time of day on the river, to the minute."""

    kind = "time"

    def model_field(self) -> "models.Field[Any, Any]":
        return models.TimeField(null=True, blank=True)

    def read(self, text: str, protocol: Protocol) -> Cell:
        match = re.fullmatch(r"(\d\d?):?(\d\d)(?::\d\d)?", text, re.ASCII)
        if match and int(match[1]) < 24 and int(match[2]) < 60:
            return f"{int(match[1]):02}:{match[2]}"
        raise InputError(f"{quoted(text)} is not a time. Use the 24-hour clock, as 725 or 14:05.")

    def from_database(self, stored: Any) -> Cell:
        return None if stored is None else str(stored)[:5]

"""Columns that hold one of a list of codes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import models

from fieldforms.columns.base import Cell, Column, quoted
from fieldforms.errors import InputError
from fieldforms.protocol import Protocol, fold


@dataclass(frozen=True)
class Choice:
    """One code that a column allows, with its label and its key in the entry app."""

    code: str
    label: str
    key: str  # one keystroke. X is kept for "not examined"
    meaning: str = ""  # when to choose it, for a column that has a `question`


@dataclass(frozen=True)
class Code(Column):
    """A column whose cell is the code of one of its choices."""

    choices: tuple[Choice, ...] = ()
    # A person who leaves the cell blank is asked this. A row is still stored without an answer.
    question: str = ""

    kind = "code"

    def model_field(self) -> "models.CharField[Any, Any]":
        return models.CharField(max_length=24, blank=True)

    @cached_property
    def codes(self) -> dict[str, str]:
        """Return each choice's code, keyed by its folded code and by its folded label."""
        return {fold(word): c.code for c in self.choices for word in (c.label, c.code)}

    @cached_property
    def labels(self) -> dict[str, str]:
        """Return each choice's label, keyed by its code."""
        return {choice.code: choice.label for choice in self.choices}

    def read(self, text: str, protocol: Protocol) -> Cell:
        if code := self.codes.get(fold(text)):
            return code
        listed = ", ".join(self.labels)
        raise InputError(f"{quoted(text)} is not a code for {self.label.lower()}. Use {listed}.")


@dataclass(frozen=True)
class YesNo(Code):
    choices: tuple[Choice, ...] = (Choice("Y", "yes", "y"), Choice("N", "no", "n"))

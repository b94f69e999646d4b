"""A table's columns: what each is read as, and the means of changing that."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fieldforms.columns.base import quoted
from fieldforms.models import SeasonForm
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.columns.column_values import ColumnValues
from fieldforms.reading.findings import IN_COMMENT, LEAVE_OUT, NO_TARGET, Findings, ImportQuestion
from fieldforms.reading.headings import targets, words_of

REMARKS = "remarks"  # what the columns that the form lacks hold

Texts = dict[str, Any]  # a row as written, by its columns' targets. Blanks are absent


@dataclass(kw_only=True, eq=False)
class FileColumn:
    form: SeasonForm
    name: str  # its heading's key, and which of that name it is
    heading: str
    target: str  # one of the form's `targets`, or IN_COMMENT or LEAVE_OUT
    samples: list[str]
    values: ColumnValues
    chosen: bool = False  # by a person
    judged: bool = False  # by its values, or else asked about

    @property
    def key(self) -> str:
        """Of the answer that would change its target."""
        return f"column:{self.form.table}:{self.name}"

    @property
    def has_our_name(self) -> bool:
        return self.heading == self.target and self.target in self.form.columns

    @cached_property
    def words(self) -> str:
        return words_of(self.heading)

    def says(self, pattern: str) -> bool:
        return bool(pattern and re.search(pattern, self.words))


def texts_of(row: list[str], columns: list[FileColumn]) -> Texts:
    texts: Texts = {}
    for text, column in zip(row, columns, strict=False):
        if not text or (name := column.target) == LEAVE_OUT:
            continue
        if name == IN_COMMENT:
            name, text = REMARKS, f"{column.heading}: {text}"
        texts[name] = f"{texts[name]}; {text}" if name in texts else text
    return texts


@dataclass
class TableColumns:
    columns: list[FileColumn]
    form: SeasonForm
    header_row: int
    sites: Sites
    findings: Findings

    def __iter__(self) -> Iterator[FileColumn]:
        return iter(self.columns)

    def read_as(self, *wanted: str) -> FileColumn | None:
        return next((column for column in self if column.target in wanted), None)

    def free(self, *wanted: str) -> str | None:
        """The first of these that the form has, and no column is read as."""
        return next((t for t in wanted if t in targets(self.form) and not self.read_as(t)), None)

    def open_to_doubt(self) -> list[FileColumn]:
        return [c for c in self if c.samples and not (c.chosen or c.judged or c.has_our_name)]

    def unplaced(self) -> list[FileColumn]:
        return [c for c in self.open_to_doubt() if c.target in NO_TARGET and c.values.filled]

    def place(self, column: FileColumn, target: str) -> None:
        column.target, column.judged = target, True
        label = targets(self.form)[target].lower()
        self.findings.note(f"The column {quoted(column.heading)} is read as: {label}.")

    def ask(self, column: FileColumn, doubt: str, likely: str | None) -> None:
        """Meanwhile it is read as is likely, so that the questions that follow come at once."""
        column.target, column.judged = likely or IN_COMMENT, True
        options = targets(self.form) | NO_TARGET
        question = ImportQuestion(
            key=column.key,
            text=doubt,
            options={column.target: options[column.target]} | options,
            suggestion=column.target,
        )
        self.findings.ask(question, [self.header_row])

    def ask_what(self, column: FileColumn, looks: str, likely: str | None) -> None:
        heading, examples = quoted(column.heading), column.values.examples()
        self.ask(column, f"The column {heading} {looks} ({examples}). What is it?", likely)

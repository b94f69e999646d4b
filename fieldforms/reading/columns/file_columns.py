"""The columns of a file's table, with the target that each is read as."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fieldforms.columns.base import quoted
from fieldforms.models import SeasonForm
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.columns.column_values import ColumnValues
from fieldforms.reading.findings import (
    IN_COMMENT,
    LEAVE_OUT,
    NO_TARGET,
    Findings,
    ImportQuestion,
)
from fieldforms.reading.headings import heading_words, targets

REMARKS = "remarks"  # the key in `Texts` for the columns that are kept in the comment

Texts = dict[str, Any]  # a row as written, by its columns' targets. Blanks are absent


@dataclass(kw_only=True, eq=False)
class FileColumn:
    """One column of a file."""

    form: SeasonForm
    name: str  # its heading's key, with a number if an earlier column has the same
    heading: str
    target: str  # one of the form's `targets`, or IN_COMMENT or LEAVE_OUT
    samples: list[str]
    values: ColumnValues  # of the rows that are kept
    all_values: ColumnValues
    chosen: bool = False  # a person chose its target
    confirmed: bool = False  # a person confirmed its target, for an earlier file
    judged: bool = False  # its values settled its target, or a question was asked
    warning: str = ""  # how its values go against the target that a person chose

    @property
    def key(self) -> str:
        """Return the key of the answer that sets this column's target."""
        return f"column:{self.form.table}:{self.name}"

    @property
    def has_exact_name(self) -> bool:
        """Return whether the heading is exactly the name of the form's column it is read as."""
        return self.heading == self.target and self.target in self.form.columns

    @property
    def is_unread(self) -> bool:
        return self.target in NO_TARGET

    @cached_property
    def words(self) -> str:
        return heading_words(self.heading)

    def shares_a_row_with(self, other: "FileColumn") -> bool:
        return any(map(all, zip(self.values.cells, other.values.cells, strict=True)))

    def is_twin_of(self, other: "FileColumn") -> bool:
        """Return whether two columns have one heading, and no row has a cell in both."""
        return self.words == other.words and not self.shares_a_row_with(other)

    def heading_matches(self, *patterns: str) -> bool:
        """Return whether any of the patterns occurs in the heading's words.

        An empty pattern never matches.
        """
        return any(pattern and re.search(pattern, self.words) for pattern in patterns)


def texts_by_target(row: list[str], columns: list[FileColumn]) -> Texts:
    """Return a row's filled cells, by the targets of their columns."""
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
    """The columns under one header, while their targets are being decided."""

    columns: list[FileColumn]
    form: SeasonForm
    header_row: int
    sites: Sites
    findings: Findings

    def __iter__(self) -> Iterator[FileColumn]:
        return iter(self.columns)

    def column_read_as(self, *wanted: str) -> FileColumn | None:
        """Return the first column that is read as any of these targets."""
        return next((column for column in self if column.target in wanted), None)

    def free_targets(self, *wanted: str) -> list[str]:
        """Return those of these targets that the form has and no column is read as."""
        return [t for t in wanted if t in targets(self.form) and not self.column_read_as(t)]

    def unsettled(self) -> list[FileColumn]:
        """Return the filled columns whose target may still be questioned."""
        return [c for c in self if c.samples and not (c.chosen or c.judged or c.has_exact_name)]

    def unmapped(self) -> list[FileColumn]:
        """Return the unsettled columns that have values, and may still be given a target."""
        return [c for c in self.unsettled() if c.is_unread and not c.confirmed and c.values.filled]

    def assign(self, column: FileColumn, target: str) -> None:
        """Set a column's target, and say so in a note."""
        column.target, column.judged = target, True
        label = targets(self.form)[target].lower()
        self.findings.note(f"The column {quoted(column.heading)} is read as: {label}.")

    def ask(self, column: FileColumn, prompt: str, *likely: str) -> None:
        """Ask what a column is, listing its `likely` targets. Meanwhile it is not read."""
        column.target, column.judged = IN_COMMENT, True
        labels = targets(self.form)
        options = {target: labels[target] for target in likely if target in labels} | NO_TARGET
        question = ImportQuestion(key=column.key, text=prompt, options=options)
        self.findings.ask(question, [self.header_row])

    def ask_with_examples(self, column: FileColumn, looks: str, *likely: str) -> None:
        """Ask what a column is, saying how it `looks` and showing its commonest values."""
        heading, examples = quoted(column.heading), column.values.examples()
        self.ask(column, f"The column {heading} {looks} ({examples}). What is it?", *likely)

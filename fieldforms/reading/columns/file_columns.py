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
from fieldforms.reading.findings import IN_COMMENT, LEAVE_OUT, NO_TARGET, Findings, ImportQuestion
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
    values: ColumnValues
    chosen: bool = False  # a person chose its target
    judged: bool = False  # its values settled its target, or a question was asked

    @property
    def key(self) -> str:
        """Return the key of the answer that sets this column's target."""
        return f"column:{self.form.table}:{self.name}"

    @property
    def has_exact_name(self) -> bool:
        """Return whether the heading is exactly the name of the form's column it is read as."""
        return self.heading == self.target and self.target in self.form.columns

    @cached_property
    def words(self) -> str:
        return heading_words(self.heading)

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

    def free_target(self, *wanted: str) -> str | None:
        """Return the first of these targets that the form has and no column is read as."""
        return next(
            (t for t in wanted if t in targets(self.form) and not self.column_read_as(t)), None
        )

    def unsettled(self) -> list[FileColumn]:
        """Return the filled columns whose target may still be changed."""
        return [c for c in self if c.samples and not (c.chosen or c.judged or c.has_exact_name)]

    def unmapped(self) -> list[FileColumn]:
        """Return the unsettled columns that have values and no target."""
        return [c for c in self.unsettled() if c.target in NO_TARGET and c.values.filled]

    def assign(self, column: FileColumn, target: str) -> None:
        """Set a column's target, and say so in a note."""
        column.target, column.judged = target, True
        label = targets(self.form)[target].lower()
        self.findings.note(f"The column {quoted(column.heading)} is read as: {label}.")

    def ask(self, column: FileColumn, prompt: str, likely: str | None) -> None:
        """Ask what a column is.

        Meanwhile it is read as `likely`, so that the questions that follow from that come at once.
        """
        column.target, column.judged = likely or IN_COMMENT, True
        options = targets(self.form) | NO_TARGET
        question = ImportQuestion(
            key=column.key,
            text=prompt,
            options={column.target: options[column.target]} | options,
            suggestion=column.target,
        )
        self.findings.ask(question, [self.header_row])

    def ask_with_examples(self, column: FileColumn, looks: str, likely: str | None) -> None:
        """Ask what a column is, saying how it `looks` and showing its commonest values."""
        heading, examples = quoted(column.heading), column.values.examples()
        self.ask(column, f"The column {heading} {looks} ({examples}). What is it?", likely)

"""An import's plan: which of a file's rows are new, change a stored row, or are stored already."""

import uuid
from collections.abc import Iterator
from dataclasses import dataclass, field

from fieldforms.columns import Cells
from fieldforms.reading.findings import FileRow
from fieldforms.sync import Submission

# The keys of two answers: whether fish that overlap stored ones are other fish, and what to do with
# stored rows that the file no longer has. VOID_GONE answers the second.
APART, GONE, VOID_GONE = "apart", "gone", "void"


@dataclass(slots=True)
class ImportStep:
    """A file's row to add, or to apply as `changes` to a `stored` row."""

    table: str
    row: FileRow
    row_id: uuid.UUID
    change_id: uuid.UUID
    stored: Cells | None = None
    changes: Cells | None = None

    def submission(self) -> Submission:
        filled = {name: cell for name, cell in self.row.cells.items() if cell is not None}
        filled.pop("id", None)
        return Submission(
            table=self.table,
            id=self.row_id,
            change_id=self.change_id,
            base_revision=self.stored["revision"] if self.stored else 0,
            fields=self.changes or filled,
        )


@dataclass
class ImportPlan:
    """A file's rows, sorted by what importing each would do."""

    added: list[ImportStep] = field(default_factory=list)
    changed: list[ImportStep] = field(default_factory=list)
    here: list[FileRow] = field(default_factory=list)  # already stored
    # The rows whose stored version was corrected or voided since, and is kept.
    corrected: list[FileRow] = field(default_factory=list)
    # The stored rows that the file has too, apart from those that it names by id.
    matched: list[uuid.UUID] = field(default_factory=list)
    # The rows of its earlier versions that the file no longer has.
    gone: list[tuple[str, Cells]] = field(default_factory=list)

    def submissions(self) -> Iterator[Submission]:
        """Yield a submission for each added or changed row.

        This consumes the plan and its rows, to free memory for checking a large season.
        """
        for steps in (self.added, self.changed):
            steps.reverse()
            while steps:
                step = steps.pop()
                yield step.submission()
                step.row.cells = {}


def void_submissions(rows: list[tuple[str, Cells]]) -> Iterator[Submission]:
    """Yield a submission that voids each of these stored rows, given with their tables."""
    for table, cells in rows:
        yield Submission(
            table=table,
            id=uuid.UUID(cells["id"]),
            base_revision=cells["revision"],
            fields={"voided": True},
        )

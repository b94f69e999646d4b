"""Recording of submitted changes, with their history, conflicts and flags."""

import datetime as dt
import uuid
from collections.abc import Iterable

from django.db import transaction

from fieldforms.checks.clock import flag_misdated
from fieldforms.checks.flags import check_changes, check_season
from fieldforms.columns import Cells
from fieldforms.db.batches import batches
from fieldforms.db.bulk import Record, bulk_insert, prepared_ids
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Change, Conflict, Season
from fieldforms.sync.changes import (
    CellParser,
    Outcome,
    Sender,
    Status,
    Submission,
    describe_invalid_row,
    missing_cell_errors,
    table_errors,
)
from fieldforms.sync.locking import write_lock
from fieldforms.sync.outdated import EarlierForms
from fieldforms.sync.row_states import RowState, read_states, write_states

# Past this many changes, checking the whole season once is cheaper than finding neighbours.
FULL_CHECK_THRESHOLD = 2000


def record(
    *, season: Season, submissions: Iterable[Submission], sender: Sender, despite_lock: bool = False
) -> list[Outcome]:
    """Store changes with their history and flags in one transaction, and return each outcome.

    One bad change does not hold up the rest. Submissions are read lazily, a batch at a time. In a
    locked season they are held for a leader, unless `despite_lock` is true.
    """
    outcomes: list[Outcome] = []
    were: list[Cells] = []
    are: list[Cells] = []
    with write_lock(season) as current:
        start, parser = current.revision, CellParser(current.protocol)
        for chunk in batches(submissions):
            batch = Batch(current, chunk, sender, parser, hold=current.locked and not despite_lock)
            outcomes += [batch.apply(submission) for submission in chunk]
            batch.save()
            if current.revision - start < FULL_CHECK_THRESHOLD or not start:
                were += batch.rows_before
                are += [row.cells() for row in batch.touched.values()]
        if current.revision - start >= FULL_CHECK_THRESHOLD:
            check_season(current, rows=None if start else are)  # a new season has no other rows
        elif are:
            check_changes(current, were=were, are=are)
    return outcomes


def record_all(season: Season, submissions: Iterable[Submission], sender: Sender) -> None:
    """Store every submission, or raise InputError and store none if any is rejected.

    It writes even to a locked season, so the caller must check for that first.
    """
    with transaction.atomic():
        for outcome in record(
            season=season, submissions=submissions, sender=sender, despite_lock=True
        ):
            if outcome.status == Status.REJECTED:
                raise InputError(describe_invalid_row(season.slug, outcome.errors or {}))


class Batch:
    """A batch of changes, applied in order in memory and then written with a few statements."""

    def __init__(
        self,
        season: Season,
        submissions: list[Submission],
        sender: Sender,
        parser: CellParser,
        *,
        hold: bool,
    ) -> None:
        self.season, self.sender, self.parser, self.hold = season, sender, parser, hold
        earlier = season.changes.filter(
            change_id__in=prepared_ids([s.change_id for s in submissions])
        )
        self.statuses = dict(earlier.order_by().values_list("change_id", "status"))
        self.rows: dict[tuple[str, uuid.UUID], RowState] = {}
        for table in {s.table for s in submissions} & FORMS.keys():
            ids = [s.id for s in submissions if s.table == table]
            self.rows |= {(table, row.id): row for row in read_states(season, table, ids)}
        self.touched: dict[tuple[str, uuid.UUID], RowState] = {}
        self.earlier_forms = EarlierForms(season)
        self.rows_before: list[Cells] = []
        self.created: list[tuple[RowState, dt.datetime]] = []
        self.changes: list[Record] = []
        self.conflicts: list[Conflict] = []

    def apply(self, submission: Submission) -> Outcome:
        """Validate one submission, apply or hold it in memory, and return its outcome."""
        row = self.rows.get((submission.table, submission.id))
        outcome = Outcome(
            change_id=submission.change_id,
            status=Status.REJECTED,
            revision=row.revision if row else None,
        )
        if status := self.statuses.get(submission.change_id):
            outcome.status = Status.HELD if status == Change.Status.HELD else Status.DUPLICATE
            return outcome
        if errors := table_errors(submission, self.sender):
            outcome.errors = errors
            return outcome

        form = FORMS[submission.table]
        cells, errors = self.parser.parse(form, submission.fields)
        if errors and (kept := self.earlier_forms.move_to_comment(submission, errors, row)):
            submission = kept
            cells, errors = self.parser.parse(form, submission.fields)
        # An edit of a row whose creation is still held must wait behind it.
        hold = self.hold or (
            row is None and submission.base_revision > 0 and self._is_held(submission)
        )
        if row is None and submission.base_revision == 0:
            errors = missing_cell_errors(form, submission.fields) | errors
        elif row is None and not hold:
            errors["id"] = ["There is no such row. To create one, send base_revision 0."]
        if errors:
            outcome.errors = errors
            return outcome

        seen = self.parser.parse(form, submission.seen)[0] if submission.seen else {}
        if hold:
            self._log(submission, Change.Status.HELD, outcome.revision or 0, cells, seen)
            outcome.status = Status.HELD
        elif row is None:
            outcome.status, outcome.revision = Status.APPLIED, self._create(submission, cells)
        else:
            outcome.conflicts = self._edit(submission, row, cells, seen) or None
            outcome.status = Status.CONFLICT if outcome.conflicts else Status.APPLIED
            outcome.revision = row.revision
        return outcome

    def save(self) -> None:
        """Write the batch's rows, history and conflicts, and flag new rows that look misdated."""
        write_states(self.season, self.touched.values())
        sent = {"sent_by": self.sender.name, "source": self.sender.source[:200]}
        bulk_insert(Change, self.changes, season_id=self.season.pk, **sent)
        Conflict.objects.bulk_create(self.conflicts)
        made = ((row.cells(), made_at) for row, made_at in self.created)
        flag_misdated(self.season, made, self.sender.clock_ahead)

    def _is_held(self, submission: Submission) -> bool:
        return self.season.changes.filter(row_id=submission.id, status=Change.Status.HELD).exists()

    def _author(self, submission: Submission) -> str:
        return submission.author or self.sender.name

    def _create(self, submission: Submission, cells: Cells) -> int:
        row = RowState(
            self.parser.forms[submission.table], submission.id, {}, self._author(submission)
        )
        self.rows[submission.table, submission.id] = row
        filled = {name: cell for name, cell in cells.items() if cell is not None}
        self._write(row, filled)
        if submission.made_at:
            self.created.append((row, submission.made_at))
        self._log(submission, Change.Status.APPLIED, row.revision, filled, {})
        return row.revision

    def _edit(self, submission: Submission, row: RowState, cells: Cells, seen: Cells) -> Cells:
        """Apply the cells that do not conflict, and return the stored values of those that do."""
        stored = row.cells()
        author = self._author(submission)
        taken, refused = _split_edit(
            row, cells, base=submission.base_revision, seen=seen, author=author
        )
        if taken:
            self.rows_before.append(stored)
            self._write(row, taken)
            row.edited_in |= dict.fromkeys(taken, row.revision)
        self.conflicts += [
            Conflict(
                season=self.season,
                change_id=submission.change_id,
                table=row.table,
                row_id=row.id,
                column=name,
                stored=stored[name],
                offered=offered,
                offered_by=author,
            )
            for name, offered in refused.items()
        ]
        status = Change.Status.CONFLICT if refused else Change.Status.APPLIED
        self._log(submission, status, row.revision, taken, {name: stored[name] for name in taken})
        return {name: stored[name] for name in refused}

    def _write(self, row: RowState, cells: Cells) -> None:
        row.filled |= cells
        row.revision += 1
        self.season.revision += 1
        row.season_revision = self.season.revision
        self.touched[row.table, row.id] = row

    def _log(
        self, submission: Submission, status: str, revision: int, after: Cells, before: Cells
    ) -> None:
        self.statuses[submission.change_id] = status
        self.changes.append(
            {
                "change_id": submission.change_id,
                "table": submission.table,
                "row_id": submission.id,
                "status": str(status),
                "base_revision": submission.base_revision,
                "revision": revision,
                "after": after,
                "before": before,
                "author": self._author(submission),
                "made_at": submission.made_at,
            }
        )


def _split_edit(
    row: RowState, cells: Cells, *, base: int, seen: Cells, author: str
) -> tuple[Cells, Cells]:
    """Split an edit into the cells to apply and those that someone else has changed since.

    This is optimistic concurrency control, cell by cell: by the value that the author saw if it was
    sent, and otherwise by the revision in which the cell was last edited.
    """
    stored = row.values()
    if base == 0 and author == row.author:
        base = 1  # the creator never heard that the row arrived, and has since corrected it
    taken, refused = {}, {}
    for name, cell in cells.items():
        if cell == stored[name]:
            continue
        if name in seen:
            unchanged = seen[name] == stored[name]
        else:
            unchanged = row.edited_in.get(name, 0 if stored[name] is None else 1) <= base
        if unchanged:
            taken[name] = cell
        else:
            refused[name] = cell
    return taken, refused

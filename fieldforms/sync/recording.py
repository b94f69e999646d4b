import datetime as dt
import uuid
from collections.abc import Iterable

from django.db import transaction

from fieldforms.checks.clock import flag_misdated
from fieldforms.checks.flags import check_changes, check_season
from fieldforms.columns import Cells
from fieldforms.db.batches import batches
from fieldforms.db.inserting import Record, among, insert
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Change, Conflict, Season
from fieldforms.sync.changes import (
    CellParser,
    Outcome,
    Sender,
    Status,
    Submission,
    misfit,
    missing_cells,
    refusal,
)
from fieldforms.sync.holding import holding
from fieldforms.sync.merging import merge
from fieldforms.sync.outdated import EarlierForms
from fieldforms.sync.row_states import RowState, read_states, write_states

# Past this many changes, checking the whole season once is cheaper than finding neighbours.
CHECK_ALL_FROM = 2000


def record(
    *, season: Season, submissions: Iterable[Submission], sender: Sender, despite_lock: bool = False
) -> list[Outcome]:
    """Store changes with their history and flags, in one transaction, and say how each fared.

    One bad change does not hold up the rest. Submissions are read lazily, a batch at a time.
    """
    outcomes: list[Outcome] = []
    were: list[Cells] = []
    are: list[Cells] = []
    with holding(season) as current:
        start, parser = current.revision, CellParser(current.protocol)
        for some in batches(submissions):
            batch = Batch(current, some, sender, parser, hold=current.locked and not despite_lock)
            outcomes += [batch.take(submission) for submission in some]
            batch.save()
            if current.revision - start < CHECK_ALL_FROM or not start:
                were += batch.were
                are += [row.cells() for row in batch.touched.values()]
        if current.revision - start >= CHECK_ALL_FROM:
            check_season(current, rows=None if start else are)  # a new season has no other rows
        elif are:
            check_changes(current, were=were, are=are)
    return outcomes


def record_all(season: Season, submissions: Iterable[Submission], sender: Sender) -> None:
    """All or nothing. It passes a lock, so the caller must have looked."""
    with transaction.atomic():
        for outcome in record(
            season=season, submissions=submissions, sender=sender, despite_lock=True
        ):
            if outcome.status == Status.REJECTED:
                raise InputError(misfit(season.slug, outcome.errors or {}))


class Batch:
    """Changes worked through in memory, in order, and then written with a few statements."""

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
        earlier = season.changes.filter(change_id__in=among([s.change_id for s in submissions]))
        self.statuses = dict(earlier.order_by().values_list("change_id", "status"))
        self.rows: dict[tuple[str, uuid.UUID], RowState] = {}
        for table in {s.table for s in submissions} & FORMS.keys():
            ids = [s.id for s in submissions if s.table == table]
            self.rows |= {(table, row.id): row for row in read_states(season, table, ids)}
        self.touched: dict[tuple[str, uuid.UUID], RowState] = {}
        self.earlier = EarlierForms(season)
        self.were: list[Cells] = []
        self.made: list[tuple[RowState, dt.datetime]] = []
        self.changes: list[Record] = []
        self.conflicts: list[Conflict] = []

    def take(self, submission: Submission) -> Outcome:
        row = self.rows.get((submission.table, submission.id))
        outcome = Outcome(
            change_id=submission.change_id,
            status=Status.REJECTED,
            revision=row.revision if row else None,
        )
        if status := self.statuses.get(submission.change_id):
            outcome.status = Status.HELD if status == Change.Status.HELD else Status.DUPLICATE
            return outcome
        if errors := refusal(submission, self.sender):
            outcome.errors = errors
            return outcome

        form = FORMS[submission.table]
        cells, errors = self.parser.parse(form, submission.fields)
        if errors and (kept := self.earlier.kept_in_comment(submission, errors, row)):
            submission = kept
            cells, errors = self.parser.parse(form, submission.fields)
        # An edit of a row whose creation is still held must wait behind it.
        hold = self.hold or (
            row is None and submission.base_revision > 0 and self._is_held(submission)
        )
        if row is None and submission.base_revision == 0:
            errors = missing_cells(form, submission.fields) | errors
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
        write_states(self.season, self.touched.values())
        sent = {"sent_by": self.sender.name, "source": self.sender.source[:200]}
        insert(Change, self.changes, season_id=self.season.pk, **sent)
        Conflict.objects.bulk_create(self.conflicts)
        made = ((row.cells(), made_at) for row, made_at in self.made)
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
            self.made.append((row, submission.made_at))
        self._log(submission, Change.Status.APPLIED, row.revision, filled, {})
        return row.revision

    def _edit(self, submission: Submission, row: RowState, cells: Cells, seen: Cells) -> Cells:
        """Apply what can be applied, and return the stored cells that stand against the rest."""
        stored = row.cells()
        author = self._author(submission)
        taken, refused = merge(row, cells, base=submission.base_revision, seen=seen, author=author)
        if taken:
            self.were.append(stored)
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

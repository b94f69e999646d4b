"""Undo a whole import, except for what people have corrected since.

Imports can be undone in any order. A row stays for as long as any import that has it stands, and a
cell goes back to what it was before the imports that are undone.
"""

import uuid
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from django.utils import timezone

from fieldforms.columns import Cells
from fieldforms.db.batches import batches
from fieldforms.errors import InputError
from fieldforms.imports.drafts import Progress
from fieldforms.models import FORMS, Change, Import
from fieldforms.models.history import APPLIED_STATUSES
from fieldforms.reading.rows.identity import fingerprint, undo_change_id
from fieldforms.sync import Sender, Submission, record_all
from fieldforms.sync.locking import write_lock
from fieldforms.sync.versions import with_current_site_name


@dataclass
class ImportedRow:
    """A row that an import has, as it is now, with its history."""

    done: Import
    cells: Cells
    history: list[tuple[Change, Import | None]]  # each change, with its import. No undo is here
    undone: set[uuid.UUID]  # the ids of its undos
    held: bool  # another import, which stands, has this row too

    @cached_property
    def change(self) -> Change | None:
        """Return the change that this import made to the row, if it made one."""
        return next((change for change, by in self.history if by == self.done), None)

    @property
    def is_orphan(self) -> bool:
        """Return whether it is here only because of this import and others that are undone."""
        maker = self.history[0][1]
        return not self.held and maker is not None and (maker == self.done or bool(maker.undone_at))

    @cached_property
    def was(self) -> Cells:
        """Return what each cell was before people first edited it, since the import."""
        since = self.history[0][0] if self.is_orphan else self.change
        aliases = FORMS[self.cells["table"]].under(self.done.season.protocol).aliases
        edits = [c for c, by in self.history if since and not by and c.pk > since.pk]
        return {aliases.get(n, n): cell for edit in edits[::-1] for n, cell in edit.before.items()}

    @cached_property
    def corrected(self) -> Cells:
        """Return the cells that people have changed since, which an undo would lose."""
        table, protocol = self.cells["table"], self.done.season.protocol
        if self.is_orphan and self.cells["voided"]:
            return {}
        return {
            name: self.cells[name]
            for name, cell in self.was.items()
            if name in self.cells
            and (self.is_orphan or (self.change and name in self.change.after))
            if self.cells[name] != with_current_site_name(table, name, cell, protocol)
        }

    def submission(self, *, corrections_too: bool) -> Submission | None:
        """Return the change that undoes the import of this row, or None to leave it."""
        kept, undoes = {} if corrections_too else self.corrected, self.change
        fields: Cells = {}
        if self.is_orphan and not kept:
            fields, creation = {"voided": True}, self.history[0][0]
            undoes = undoes if undo_change_id(creation.change_id) in self.undone else creation
        elif undoes and undoes.base_revision:
            fields = {name: cell for name, cell in self._earlier_cells(undoes) if name not in kept}
        else:
            return None
        if undoes is None:
            return None
        return Submission(
            table=self.cells["table"],
            id=undoes.row_id,
            change_id=undo_change_id(undoes.change_id),
            base_revision=self.cells["revision"],
            fields=fields,
        )

    def _earlier_cells(self, own: Change) -> Iterator[tuple[str, object]]:
        """Yield what each cell goes back to, unless a later import that stands has changed it."""
        for name, cell in own.before.items():
            edits = [(change, by) for change, by in self.history if name in change.before]
            if any(by and not by.undone_at and change.pk > own.pk for change, by in edits):
                continue
            for change, by in (edit for edit in edits[::-1] if edit[0].pk < own.pk):
                if not (by and by.undone_at):
                    break
                cell = change.before[name]
            yield name, cell


@dataclass
class Undone:
    """How many of an import's rows an undo left, and why."""

    corrected: int = 0
    held: int = 0  # it added them, and a later import has them too


def corrected_since(done: Import) -> list[ImportedRow]:
    """Return the rows of an import that people have corrected since."""
    edits = done.season.changes.filter(base_revision__gt=0).exclude(
        pk__in=done.changes().values("pk")
    )
    edited = set(edits.values_list("row_id", flat=True))
    return [
        row
        for row in _imported_rows(done, (i for i in _row_ids(done) if i in edited))
        if row.corrected
    ]


def corrections_token(corrected: list[ImportedRow]) -> str:
    """Return a token that changes with any further correction, so that none is undone unseen."""
    return fingerprint(*((row.cells["id"], row.cells["revision"]) for row in corrected)).hex


def undo(*, done: Import, by: str, corrections_too: str = "") -> Undone:
    """Void the rows that an import added, and put back the cells that it changed.

    Corrections made since are left, unless `corrections_too` is their token.
    """
    with write_lock(done.season) as season:
        if season.locked:
            raise InputError("The season is locked. Unlock it to undo an import.")
        if not Import.objects.filter(pk=done.pk, undone_at=None).exists():
            raise InputError("That import has already been undone.")
        done.season = season
        corrected = corrected_since(done)
        if corrections_too and corrections_too != corrections_token(corrected):
            raise InputError("Nothing was undone: its rows have changed again. Look at them first.")
        left, submissions = Undone(0 if corrections_too else len(corrected)), []
        for row in _imported_rows(done, _row_ids(done)):
            left.held += row.held and row.history[0][1] == done and not row.cells["voided"]
            if submission := row.submission(corrections_too=bool(corrections_too)):
                submissions.append(submission)
        tracked = Progress(season, done.key).through(submissions, "Undoing", len(submissions))
        record_all(season, tracked, Sender(name=by, source=f"undo of the import of {done.name}"))
        Import.objects.filter(pk=done.pk).update(undone_at=timezone.now(), undone_by=by)
    return left


def _row_ids(done: Import) -> list[uuid.UUID]:
    changed = done.changes().values_list("row_id", flat=True)
    return list(dict.fromkeys([*changed, *map(uuid.UUID, done.matched)]))


def _imported_rows(done: Import, row_ids: Iterable[uuid.UUID]) -> Iterator[ImportedRow]:
    season, imports = done.season, list(done.season.imports.all())
    standing = [each for each in imports if each != done and not each.undone_at]
    held = {row_id for each in standing for row_id in each.matched}
    for ids in batches(row_ids):
        histories = defaultdict(list)
        for change in season.changes.filter(row_id__in=ids, status__in=APPLIED_STATUSES):
            histories[change.table, str(change.row_id)].append(change)
        for table in sorted({table for table, _ in histories}):
            for cells in FORMS[table].of(season).filter(row_id__in=ids).cells():
                changes = histories[table, cells["id"]]
                undos = {undo_change_id(c.change_id) for c in changes} & {
                    c.change_id for c in changes
                }
                history = [
                    (change, next((each for each in imports if each.made(change.pk)), None))
                    for change in changes
                    if change.change_id not in undos
                ]
                # An edited export holds the rows that it changes, though it names them by id.
                edited = any(by in standing and not c.after.get("voided") for c, by in history[1:])
                is_held = edited or changes[0].row_id.hex in held
                yield ImportedRow(done, cells | {"table": table}, history, undos, is_held)

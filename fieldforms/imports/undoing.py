"""Undo a whole import, except for what people have corrected since."""

import uuid
from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import QuerySet
from django.utils import timezone

from fieldforms.columns import Cells
from fieldforms.db.batches import batches
from fieldforms.errors import InputError
from fieldforms.imports.drafts import Progress
from fieldforms.models import FORMS, Change, Import, Season
from fieldforms.reading.rows.identity import fingerprint, undo_change_id
from fieldforms.sync import Sender, Submission, record_all
from fieldforms.sync.locking import write_lock
from fieldforms.sync.versions import with_current_site_name


@dataclass(frozen=True)
class ImportedRow:
    """A row that an import added or changed, as it is now."""

    change: Change  # the import's
    cells: Cells  # the row, now
    corrected: Cells  # the cells that someone has changed since, which an undo would lose

    def undo_fields(self, *, corrections_too: bool) -> Cells | None:
        """Return the cells to submit to undo the import of this row, or None to leave it."""
        kept = {} if corrections_too else self.corrected
        if not self.change.base_revision:
            return None if kept else {"voided": True}
        return {name: cell for name, cell in self.change.before.items() if name not in kept}


def corrected_since(done: Import) -> list[ImportedRow]:
    """Return the rows of an import that people have corrected since."""
    later = done.season.changes.filter(pk__gt=done.last_change).values("row_id")
    rows = _imported_rows(done.changes().filter(row_id__in=later), done.season)
    return [row for row in rows if row.corrected]


def corrections_token(corrected: list[ImportedRow]) -> str:
    """Return a token that changes with any further correction, so that none is undone unseen."""
    return fingerprint(*((row.cells["id"], row.cells["revision"]) for row in corrected)).hex


def undo(*, done: Import, by: str, corrections_too: str = "") -> int:
    """Void the rows that an import added, and put back the cells that it changed.

    Corrections made since are left, unless `corrections_too` is their token. Returns how many
    rows were left so.
    """
    with write_lock(done.season) as season:
        if season.locked:
            raise InputError("The season is locked. Unlock it to undo an import.")
        not_undone = Import.objects.filter(pk=done.pk, undone_at=None)
        if not not_undone.update(undone_at=timezone.now(), undone_by=by):
            raise InputError("That import has already been undone.")
        done.season = season
        corrected = corrected_since(done)
        if corrections_too and corrections_too != corrections_token(corrected):
            raise InputError("Nothing was undone: its rows have changed again. Look at them first.")
        submissions = [
            Submission(
                table=row.change.table,
                id=row.change.row_id,
                change_id=undo_change_id(row.change.change_id),
                base_revision=row.cells["revision"],
                fields=fields,
            )
            for row in _imported_rows(done.changes(), season)
            if (fields := row.undo_fields(corrections_too=bool(corrections_too))) is not None
        ]
        tracked = Progress(season, done.key).through(submissions, "Undoing", len(submissions))
        record_all(season, tracked, Sender(name=by, source=f"undo of the import of {done.name}"))
    return 0 if corrections_too else len(corrected)


def _imported_rows(changes: QuerySet[Change], season: Season) -> Iterator[ImportedRow]:
    for some in batches(changes.iterator()):
        ids = [change.row_id for change in some]
        rows = {
            uuid.UUID(cells["id"]): cells | {"table": table}
            for table in {change.table for change in some}
            for cells in FORMS[table].of(season).filter(row_id__in=ids).order_by().cells()
        }
        for change in some:
            cells = rows[change.row_id]
            yield ImportedRow(change, cells, _corrected(change, cells, season))


def _corrected(change: Change, cells: Cells, season: Season) -> Cells:
    added = not change.base_revision
    if cells["revision"] == change.revision or (added and cells["voided"]):
        return {}
    form = FORMS[change.table].under(season.protocol)
    imported = {form.aliases.get(name, name): cell for name, cell in change.after.items()}
    return {
        name: cells[name]
        for name in (form.columns if added else [name for name in imported if name in cells])
        if cells[name]
        != with_current_site_name(change.table, name, imported.get(name), season.protocol)
    }

"""Store an import as a whole, and take one back as a whole."""

import uuid
from itertools import chain

from django.db.models import Max
from django.utils import timezone

from fieldforms.batches import batches
from fieldforms.columns import Cells
from fieldforms.errors import InputError
from fieldforms.imports.drafts import Progress
from fieldforms.imports.preview import Preview
from fieldforms.models import FORMS, Change, Import, RememberedAnswer, Season
from fieldforms.reading.findings import LEAVE_OUT, NEW
from fieldforms.reading.identity import UNDO, undoing
from fieldforms.seasons import change_protocol
from fieldforms.sync import Sender, Submission, record_all
from fieldforms.sync.holding import holding


def store(*, preview: Preview, token: str, by: str) -> Import:
    """Do what the preview with this token showed, or raise an InputError and do nothing."""
    draft = preview.draft
    with holding(draft.season) as season:
        if done := season.imports.filter(key=draft.key).first():
            return done  # the button was pressed twice
        if season.locked:
            raise InputError("The season is locked. Unlock it to import.")
        preview.work_out(season)
        if not preview.ready or preview.token != token:
            raise InputError("Your answers or the season have changed. Check this preview again.")
        if preview.sites.added:
            new = preview.protocol.sites[-len(preview.sites.added) :]
            change_protocol(season=season, author=by, sites=[*season.protocol.sites, *new])
        plan, account, before = preview.plan, preview.account(), _last_change()
        voids = (
            Submission(
                table=t, id=uuid.UUID(c["id"]), base_revision=c["revision"], fields={"voided": True}
            )
            for t, c in preview.voids
        )
        total = len(plan.added) + len(plan.changed) + len(preview.voids)
        submissions = preview.progress.through(chain(plan.submissions(), voids), "Storing", total)
        record_all(season, submissions, Sender(name=by, source=preview.source))
        _remember(preview)
        done = season.imports.create(
            key=draft.key,
            name=draft.name,
            account=account,
            after_change=before,
            last_change=_last_change(),
            imported_by=by,
        )
    draft.discard()
    return done


def _last_change() -> int:
    return Change.objects.aggregate(last=Max("pk"))["last"] or 0


def _remember(preview: Preview) -> None:
    """What headings, codes and site names mean holds for the next file. The rest was this one's."""
    for question, answer in preview.draft.answers.items():
        kind = question.partition(":")[0]
        if kind == "column" or (kind in ("code", "site") and answer not in (NEW, LEAVE_OUT)):
            RememberedAnswer.objects.update_or_create(
                project=preview.season.project, question=question[:400], defaults={"answer": answer}
            )


def undo(*, done: Import, by: str) -> int:
    """Void the rows that an import added, and put back the cells that it changed.

    A cell that someone has changed again since is left alone. Returns how many were.
    """
    with holding(done.season) as season:
        if season.locked:
            raise InputError("The season is locked. Unlock it to undo an import.")
        standing = Import.objects.filter(pk=done.pk, undone_at=None)
        if not standing.update(undone_at=timezone.now(), undone_by=by):
            raise InputError("That import has already been undone.")
        submissions, left_alone = [], 0
        for changes in batches(done.changes().iterator()):
            rows = _rows_of(changes, season)
            for change in changes:
                row = rows[change.row_id]
                back = {n: cell for n, cell in change.before.items() if row[n] == change.after[n]}
                left_alone += len(change.before) - len(back)
                submissions.append(
                    Submission(
                        table=change.table,
                        id=change.row_id,
                        change_id=undoing(change.change_id),
                        base_revision=row["revision"],
                        fields=back if change.base_revision else {"voided": True},
                    )
                )
        told = Progress(season, done.key).through(submissions, "Undoing", len(submissions))
        record_all(season, told, Sender(name=by, source=f"{UNDO} of the import of {done.name}"))
    return left_alone


def _rows_of(changes: list[Change], season: Season) -> dict[uuid.UUID, Cells]:
    ids = [change.row_id for change in changes]
    return {
        uuid.UUID(cells["id"]): cells
        for table in {change.table for change in changes}
        for cells in FORMS[table].of(season).filter(row_id__in=ids).order_by().cells()
    }

"""What a leader does with flags, conflicts, held changes and history."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from django.db.models import QuerySet
from django.utils import timezone

from fieldforms.columns import Cells
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Change, Conflict, Flag, Proofreading, Row, Season
from fieldforms.models.history import APPLIED_STATUSES
from fieldforms.sync import Sender, Status, Submission, record
from fieldforms.sync.locking import write_lock
from fieldforms.sync.row_merge import resolve_conflict


class NoChangeError(InputError):
    """A correction that would leave its row as it already is."""


def accept_flags(*, season: Season, flags: QuerySet[Flag], reason: str, by: str) -> int:
    """Accept the open flags among these, with a reason, and return how many there were."""
    if not reason.strip():
        raise InputError("Give a reason for accepting.")
    waiting = flags.filter(accepted_at=None)
    return _update_flags(
        season, waiting, accepted_at=timezone.now(), accepted_by=by, reason=reason.strip()
    )


def reopen_flags(*, season: Season, flags: QuerySet[Flag]) -> int:
    """Withdraw the acceptance of the accepted flags among these, and return how many there were."""
    accepted = flags.exclude(accepted_at=None)
    return _update_flags(season, accepted, accepted_at=None, accepted_by="", reason="")


def _update_flags(season: Season, flags: QuerySet[Flag], **fields: object) -> int:
    """Update those of the flags that are not cleared, and return how many there were."""
    with write_lock(season) as current:
        if current.locked:
            raise InputError("The season is locked. Unlock it to accept or reopen a flag.")
        standing = flags.filter(season=season, cleared_at=None)
        if count := standing.update(season_revision=current.revision + 1, **fields):
            current.revision += 1
        return count


def correct(*, row: Row, cells: Cells, seen: Cells, sender: Sender) -> None:
    """Change cells of a row as a person saw it, or raise an InputError and change nothing."""
    submission = Submission(
        table=row.table, id=row.row_id, base_revision=row.revision, fields=cells, seen=seen
    )
    with write_lock(row.season) as current:
        if current.locked:
            raise InputError("The season is locked. Unlock it to change a row.")
        revision = type(row).of(current).get(pk=row.pk).revision
        (outcome,) = record(season=current, submissions=[submission], sender=sender)
        if outcome.errors:
            raise InputError(" ".join(f"{n}: {' '.join(e)}" for n, e in outcome.errors.items()))
        if outcome.conflicts:
            names = ", ".join(outcome.conflicts)
            raise InputError(f"Nothing was changed, because {names} has been edited since.")
        if outcome.revision == revision:  # raising also keeps an empty change out of the history
            raise NoChangeError("Nothing was changed, because the row already has that value.")


def undo(*, change: Change, sender: Sender) -> None:
    """Restore the cells that a change replaced. Undoing a row's creation voids it."""
    if change.status not in APPLIED_STATUSES or not change.after:
        raise InputError("That change did not alter the row, so there is nothing to undo.")
    row = FORMS[change.table].of(change.season).get(row_id=change.row_id)
    cells, seen = (change.before, change.after) if change.before else ({"voided": True}, {})
    correct(row=row, cells=cells, seen=seen, sender=replace(sender, source="undo"))


def settle(*, conflict: Conflict, take_offered: bool, sender: Sender) -> None:
    """Resolve a conflict by keeping the stored value, or by taking the offered one."""
    with write_lock(conflict.season) as current:
        waiting = Conflict.objects.filter(pk=conflict.pk, settled_at=None)
        settled = waiting.update(
            settled_at=timezone.now(), settled_by=sender.name, took_offered=take_offered
        )
        if not settled:
            raise InputError("That conflict has already been settled.")
        if take_offered:
            row = FORMS[conflict.table].of(current).get(row_id=conflict.row_id)
            row.season = current
            with suppress(NoChangeError):
                correct(row=row, cells={conflict.column: conflict.offered}, seen={}, sender=sender)
        resolve_conflict(conflict, current, by=sender.name)


def admit_held(*, season: Season, changes: QuerySet[Change]) -> int:
    """Apply the held changes among these as they were sent, and return how many there were."""
    with write_lock(season) as current:
        held = list(changes.filter(season=season, status=Change.Status.HELD))
        for (name, source), group in groupby(held, lambda change: (change.sent_by, change.source)):
            _resend(current, list(group), Sender(name=name, source=source))
    return len(held)


def _resend(season: Season, held: Iterable[Change], sender: Sender) -> None:
    submissions = []
    for change in held:
        submissions.append(
            Submission(
                change_id=change.change_id,
                table=change.table,
                id=change.row_id,
                base_revision=change.base_revision,
                fields=change.after,
                seen=change.before,
                author=change.author,
                made_at=change.made_at,
            )
        )
        change.delete()  # its record as an applied change takes its place
    for outcome in record(season=season, submissions=submissions, sender=sender, despite_lock=True):
        if outcome.status == Status.REJECTED:
            causes = " ".join(" ".join(messages) for messages in (outcome.errors or {}).values())
            raise InputError(f"Nothing was admitted, because one change cannot be stored. {causes}")


def decline_held(*, season: Season, changes: QuerySet[Change]) -> int:
    """Decline the held changes among these, which stay on record, and return how many."""
    held = changes.filter(season=season, status=Change.Status.HELD)
    return held.update(status=Change.Status.DECLINED)


def mark_proofread(
    *, season: Season, table: str, date: str, site: str, by: str, seen: Cells | None = None
) -> None:
    """Record that one day's sheet has been read against the paper.

    `seen` is the `sheet_state` that the reader was shown. The sheet must still be in that state.
    """
    state = FORMS[table].of(season).sheet_state(date, site)
    if not state["rows"]:
        raise InputError("That sheet has no rows.")
    if seen and seen != state:
        raise InputError(
            "That sheet has changed since this page was opened, so it was not marked. "
            "Read it again."
        )
    Proofreading.objects.create(
        season=season, table=table, date=date, site=site, read_by=by, **state
    )

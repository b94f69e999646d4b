"""Merging of another copy of a season, such as a second camp's, into the stored one.

Rows are matched by id, and the two histories decide which values are kept.
"""

import uuid
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from fieldforms.checks.flags import check_season, flag_key
from fieldforms.columns import Cells
from fieldforms.db.batches import batches
from fieldforms.db.bulk import Record, bulk_insert, prepared_ids
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Change, Conflict, Flag, Season
from fieldforms.models.history import APPLIED_STATUSES
from fieldforms.sync.changes import CellParser, describe_invalid_row, missing_cell_errors
from fieldforms.sync.locking import write_lock
from fieldforms.sync.row_merge import RowHistory, RowMerge, fallback_change_id
from fieldforms.sync.row_states import RowState, read_states, write_states

RowKey = tuple[str, uuid.UUID]  # a table and a row's id
# Where the copies give one change different statuses, the higher rank wins. So a change that is
# held in one copy takes the outcome that it had in the other.
STATUS_RANK: dict[str, int] = {"held": 0, "declined": 1, "applied": 2, "conflict": 2}


@dataclass
class SeasonCopy:
    """Another installation's rows, history, conflicts and flags for a season.

    The long parts are read lazily.
    """

    rows: Iterable[tuple[str, uuid.UUID, Cells]]  # void ones too
    changes: Callable[[], Iterable[Record]]
    conflicts: list[Record]
    flags: Iterable[Record]


@dataclass
class MergeSummary:
    """A summary of what merging a copy added and changed."""

    added: int = 0  # new rows that are not void
    added_void: int = 0
    in_both: int = 0  # rows
    held: int = 0  # changes that wait for a leader
    changes: int = 0  # new history entries for rows in both copies
    changed: list[tuple[Cells, Cells]] = field(default_factory=list)  # a row, and its new cells
    conflicts: list[tuple[Cells, Record]] = field(default_factory=list)  # a row, and an offer
    differing: list[Cells] = field(default_factory=list)  # rows that the copy has otherwise
    accepted: int = 0  # flags

    @property
    def alters_rows(self) -> bool:
        """Return whether the merge adds or changes any row, or a stored row's history."""
        return bool(self.added or self.added_void or self.changed or self.changes)


def merge_copy(*, season: Season, copy: SeasonCopy) -> MergeSummary:
    """Merge a copy into the season in one transaction, and return a summary.

    It writes even to a locked season, so the caller must check `alters_rows` and roll back.
    """
    with write_lock(season) as current:
        return _CopyMerge(current, copy).run()


class _CopyMerge:
    """The state of one merge of a copy into a season."""

    def __init__(self, season: Season, copy: SeasonCopy) -> None:
        self.season, self.copy, self.summary = season, copy, MergeSummary()
        self.parser = CellParser(season.protocol)
        self.stored_rows = {
            (table, row_id)
            for table, form in FORMS.items()
            for row_id in form.of(season).values_list("row_id", flat=True)
        }
        self.authors: dict[RowKey, str] = {}
        self.edits: dict[RowKey, dict[str, int]] = defaultdict(dict)
        self.revisions: dict[RowKey, int] = {}
        # The rows with more history than their creation, whose two histories must be compared.
        self.to_merge = {(c["table"], c["row_id"]) for c in copy.conflicts}
        self.their_cells: dict[RowKey, Cells] = {}

    def run(self) -> MergeSummary:
        season, start = self.season, self.season.revision
        bulk_insert(Change, self._changes_to_copy(), season_id=season.pk)
        new_conflicts = [
            c for c in self.copy.conflicts if (c["table"], c["row_id"]) not in self.stored_rows
        ]
        bulk_insert(Conflict, new_conflicts, season_id=season.pk)
        for batch in batches(self.copy.rows):
            self._store_rows(batch)
        self._merge_rows()
        flags = self._copy_flags()
        if season.revision != start:
            check_season(season)  # this release may also check what the copy's did not
        self._accept_flags(flags)
        return self.summary

    def _changes_to_copy(self) -> Iterator[Record]:
        """Yield the changes to store verbatim: those of new rows, and held or declined ones.

        Along the way it notes the rows that need a merge, and each new row's author and revisions.
        """
        stored = self.season.changes.values_list("change_id", "row_id", "status")
        known = {change_id: (row_id, status) for change_id, row_id, status in stored.iterator()}
        for change in self.copy.changes():
            row, made = (change["table"], change["row_id"]), change["status"] in APPLIED_STATUSES
            if known and known.get(change["change_id"], row[1:])[0] != row[1]:
                change["change_id"] = fallback_change_id(change)
                self.to_merge.add(row)
            if change["before"] and row in self.stored_rows:
                self.to_merge.add(row)
            if known and (ours := known.get(change["change_id"])):
                if STATUS_RANK[change["status"]] <= STATUS_RANK[ours[1]]:
                    if change.get("versions"):
                        self.to_merge.add(row)
                    continue
                self.season.changes.filter(change_id=change["change_id"]).delete()
            if not made:
                self.summary.held += change["status"] == Change.Status.HELD
            elif row in self.stored_rows:
                self.to_merge.add(row)
                continue
            elif change["before"]:
                self.edits[row] |= dict.fromkeys(change["after"], change["revision"])
                self.revisions[row] = change["revision"]
            elif change["after"]:
                self.authors.setdefault(row, change["author"])
            yield change

    def _store_rows(self, rows: list[tuple[str, uuid.UUID, Cells]]) -> None:
        """Store the batch's new rows, and note which of the others differ from the stored ones."""
        new: list[RowState] = []
        both: dict[str, dict[uuid.UUID, Cells]] = defaultdict(dict)
        for table, row_id, fields in rows:
            form, row = FORMS[table], (table, row_id)
            cells, errors = self.parser.parse(form, fields)
            if errors := missing_cell_errors(form, fields) | errors:
                raise InputError(describe_invalid_row(self.season.slug, errors))
            if row in self.to_merge:
                self.their_cells[row] = cells
            if row in self.stored_rows:
                both[table][row_id] = cells
                continue
            self.season.revision += 1
            counters = self.revisions.pop(row, 1), self.season.revision, self.edits.pop(row, {})
            author = self.authors.pop(row, "")
            new.append(RowState(self.parser.forms[table], row_id, cells, author, *counters))
        write_states(self.season, new)
        void = sum("voided" in state.filled for state in new)
        self.summary.added += len(new) - void
        self.summary.added_void += void
        for table, theirs in both.items():
            self.summary.in_both += len(theirs)
            names = (*self.parser.forms[table].columns, "voided")
            stored = FORMS[table].of(self.season).filter(row_id__in=prepared_ids(theirs))
            for ours in stored.cells():
                cells = theirs[row_id := uuid.UUID(ours["id"])]
                if any(ours[n] != cells.get(n, False if n == "voided" else None) for n in names):
                    self.their_cells[table, row_id] = cells

    def _merge_rows(self) -> None:
        """Merge every row whose cells or history may differ between the two copies."""
        theirs = {row: RowHistory(cells) for row, cells in self.their_cells.items()}
        for change in self.copy.changes() if theirs else ():
            if (
                change["status"] in APPLIED_STATUSES
                and (row := (change["table"], change["row_id"])) in theirs
            ):
                theirs[row].changes.append(change)
        for conflict in self.copy.conflicts:
            if (row := (conflict["table"], conflict["row_id"])) in theirs:
                theirs[row].conflicts.append(conflict)
        for table in FORMS:
            for ids in batches(row_id for each, row_id in theirs if each == table):
                self._merge_batch(table, {row_id: theirs[table, row_id] for row_id in ids})

    def _merge_batch(self, table: str, theirs: dict[uuid.UUID, RowHistory]) -> None:
        season, summary = self.season, self.summary
        states = {state.id: state for state in read_states(season, table, theirs)}
        ours = {row_id: RowHistory(state.values()) for row_id, state in states.items()}
        of_these = {"table": table, "row_id__in": prepared_ids(theirs)}
        for change in season.changes.filter(status__in=APPLIED_STATUSES, **of_these).values():
            ours[change["row_id"]].changes.append(dict(change))
        for conflict in season.conflicts.filter(**of_these).values():
            ours[conflict["row_id"]].conflicts.append(dict(conflict))
        their_ids = (change["change_id"] for each in theirs.values() for change in each.changes)
        taken = {
            change_id
            for ids in batches(their_ids)
            for change_id in season.changes.filter(change_id__in=prepared_ids(ids)).values_list(
                "change_id", flat=True
            )
        }
        for row_id, history in theirs.items():
            state, is_new = states[row_id], (table, row_id) not in self.stored_rows
            before = state.cells()
            merge = RowMerge(season, state, ours[row_id], history, is_new=is_new)
            merge.save(self.parser, taken)
            summary.changes += len(merge.new_changes)
            if merge.changed_cells:
                summary.changed.append((before, merge.changed_cells))
            if state.values() != merge.their_cells:
                summary.differing += [state.cells(), merge.their_cells | {"table": table}]
            summary.conflicts += [(state.cells(), offer) for offer in merge.new_conflicts]

    def _copy_flags(self) -> list[Record]:
        """Copy the flags of new rows, and return the copy's accepted flags on the other rows."""
        accepted_flags = []

        def of_new_rows() -> Iterator[Record]:
            for flag in self.copy.flags:
                if (flag["table"], flag["row_id"]) not in self.stored_rows:
                    yield flag
                elif flag["accepted_at"] and not flag["cleared_at"]:
                    accepted_flags.append(flag)

        self.season.revision += bool(
            self.summary.added or self.summary.added_void or self.summary.held
        )
        bulk_insert(
            Flag, of_new_rows(), season_id=self.season.pk, season_revision=self.season.revision
        )
        return accepted_flags

    def _accept_flags(self, flags: list[Record]) -> None:
        """Accept each open flag that was accepted in the copy."""
        acceptances = {flag_key(f["row_id"], f["code"], f["context"]): f for f in flags}
        for flag in self.season.flags.open() if acceptances else ():
            if acceptance := acceptances.get(flag_key(flag.row_id, flag.code, flag.context)):
                self.season.revision += 1
                self.summary.accepted += Flag.objects.filter(pk=flag.pk).update(
                    season_revision=self.season.revision,
                    **{name: acceptance[name] for name in ("accepted_at", "accepted_by", "reason")},
                )

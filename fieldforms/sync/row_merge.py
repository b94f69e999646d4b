"""Merging of one row that two copies of a season both have, and resolution of its conflicts."""

import uuid
from collections import defaultdict
from dataclasses import dataclass, field

from django.utils import timezone

from fieldforms.columns import Cell, Cells
from fieldforms.db.bulk import Record, bulk_insert
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Change, Conflict, Season
from fieldforms.models.history import APPLIED_STATUSES
from fieldforms.sync.changes import CellParser, describe_invalid_row
from fieldforms.sync.row_states import RowState, read_states, write_states
from fieldforms.sync.versions import (
    CellVersions,
    RowVersions,
    Version,
    as_json,
    current_column_name,
    replay_versions,
    value_key,
    with_current_site_name,
)

SOURCE = "archive"
SETTLEMENT_FIELDS = ("settled_at", "settled_by", "took_offered")


@dataclass
class RowHistory:
    """One copy's cells, changes and conflicts for a row."""

    cells: Cells
    changes: list[Record] = field(default_factory=list)
    conflicts: list[Record] = field(default_factory=list)


def fallback_change_id(change: Record) -> uuid.UUID:
    """Return a repeatable substitute id for a change whose own id is taken.

    The same line of an imported file may have gone to a different row in each copy.
    """
    return uuid.uuid5(change["change_id"], str(change["row_id"]))


def save_versions(season: Season, row: RowState, versions: RowVersions) -> None:
    """Save a row's cell versions on its last change.

    After a merge or a settled conflict, they can no longer be worked out from the changes alone.
    """
    made = season.changes.filter(table=row.table, row_id=row.id, status__in=APPLIED_STATUSES)
    Change.objects.filter(pk__in=made.reverse().values("pk")[:1]).update(versions=as_json(versions))


class RowMerge:
    """The merge of two copies of one row, worked out on creation and written by `save`.

    The value stored here is kept, unless the other copy has seen it replaced.
    """

    def __init__(
        self, season: Season, row: RowState, ours: RowHistory, theirs: RowHistory, *, is_new: bool
    ) -> None:
        self.season, self.row, self.ours, self.theirs = season, row, ours, theirs
        self.their_cells = RowState(row.form, row.id, theirs.cells).values()
        self.our_versions = self._versions(ours.cells, ours)
        their_versions = self._versions(self.their_cells, theirs)
        self.versions: RowVersions = defaultdict(CellVersions)
        self.changed_cells: Cells = {}
        self.new_conflicts: list[Record] = []
        for name, stored in ours.cells.items():
            cell = their_versions[name] | (CellVersions() if is_new else self.our_versions[name])
            shown = stored, self.their_cells[name]
            if cell.replaced and not cell.current:  # each copy chose the value the other dropped
                for value in shown:
                    cell.add(value_key("disputed", value), Version(value))
            self.versions[name] = cell
            if (values := cell.values()) and stored not in values:
                self.changed_cells[name] = shown[1] if shown[1] in values else next(iter(values))
        known_ids = {name for c in ours.changes for name in (c["change_id"], fallback_change_id(c))}
        self.new_changes = [
            c
            for c in theirs.changes
            if known_ids.isdisjoint((c["change_id"], fallback_change_id(c)))
        ]

    def save(self, parser: CellParser, taken_ids: set[uuid.UUID]) -> None:
        """Write the merged cells, with their history, conflicts and versions."""
        row, season = self.row, self.season
        if errors := parser.parse(FORMS[row.table], self.changed_cells)[1]:
            raise InputError(describe_invalid_row(season.slug, errors))
        conflicts_changed = self._update_conflicts()
        if changes := [*self._renumber_new_changes(taken_ids), *self._unexplained_changes()]:
            bulk_insert(Change, changes, season_id=season.pk)
            row.filled |= self.changed_cells
            season.revision += 1
            row.season_revision = season.revision
            write_states(season, [row])
        if changes or conflicts_changed or as_json(self.versions) != as_json(self.our_versions):
            save_versions(season, row, self.versions)

    def _versions(self, cells: Cells, history: RowHistory) -> RowVersions:
        protocol = self.season.protocol
        return replay_versions(self.row.table, cells, history.changes, history.conflicts, protocol)

    def _renumber_new_changes(self, taken_ids: set[uuid.UUID]) -> list[Record]:
        """Return the other copy's new changes, renumbered for this copy's history."""
        disputed = {offer["change_id"] for offer in self.new_conflicts}
        changes = []
        for change in self.new_changes:
            change = self._assign_revision(change) | {"versions": None}
            if change["change_id"] in disputed:
                change["status"] = Change.Status.CONFLICT.value
            if change["change_id"] in taken_ids:
                change["change_id"] = fallback_change_id(change)
            changes.append(change)
        return changes

    def _unexplained_changes(self) -> list[Record]:
        """Return a history entry for each changed cell that no new change accounts for.

        That happens when the other copy settled a conflict, for example.
        """
        explained = {
            name: value for change in self.new_changes for name, value in change["after"].items()
        }
        return [
            self._assign_revision(
                {
                    "change_id": uuid.uuid4(),
                    "table": self.row.table,
                    "row_id": self.row.id,
                    "status": Change.Status.APPLIED.value,
                    "base_revision": self.row.revision,
                    "after": {name: value},
                    "before": {name: self.ours.cells[name]},
                    "author": self.versions[name].values()[value].author,
                    "source": SOURCE,
                }
            )
            for name, value in self.changed_cells.items()
            if name not in explained or explained[name] != value
        ]

    def _assign_revision(self, change: Record) -> Record:
        """Return the change, numbered as the row's next revision in this copy."""
        if change["before"]:
            self.row.revision += 1
            self.row.edited_in |= dict.fromkeys(change["after"], self.row.revision)
        elif not self.changed_cells.keys().isdisjoint(change["after"]):
            self.row.revision += 1
            self.row.edited_in |= dict.fromkeys(self.changed_cells, self.row.revision)
        return change | {"revision": self.row.revision}

    def _update_conflicts(self) -> bool:
        """Leave one conflict open for each current value other than the stored one.

        Return whether any conflict was added or updated.
        """
        cells = self.ours.cells | self.changed_cells
        wanted = {
            (name, value): version
            for name, cell in self.versions.items()
            for value, version in cell.values().items()
            if value != cells[name]
        }
        settled = {self._conflict_key(c): c for c in self.theirs.conflicts if c["settled_at"]}
        updates: dict[int, Record] = {}
        for conflict in self.ours.conflicts:
            settlement, name = settled.pop(self._conflict_key(conflict), None), conflict["column"]
            name = current_column_name(self.row.table, name, self.season.protocol)
            if conflict["settled_at"]:
                continue
            if not wanted.pop((name, self._offered(conflict)), None):
                settlement = settlement or conflict | {"settled_at": timezone.now()}  # superseded
                updates[conflict["id"]] = {each: settlement[each] for each in SETTLEMENT_FIELDS}
            elif conflict["stored"] != cells[name]:
                updates[conflict["id"]] = {"stored": cells[name]}
        for pk, values in updates.items():
            Conflict.objects.filter(pk=pk).update(**values)
        self.new_conflicts = [
            {
                "change_id": uuid.UUID(version.change_id) if version.change_id else uuid.uuid4(),
                "table": self.row.table,
                "row_id": self.row.id,
                "column": name,
                "stored": cells[name],
                "offered": value,
                "offered_by": version.author,
            }
            for (name, value), version in wanted.items()
        ]
        bulk_insert(Conflict, [*settled.values(), *self.new_conflicts], season_id=self.season.pk)
        return bool(updates or settled or self.new_conflicts)

    def _offered(self, conflict: Record) -> Cell:
        protocol = self.season.protocol
        return with_current_site_name(
            self.row.table, conflict["column"], conflict["offered"], protocol
        )

    def _conflict_key(self, conflict: Record) -> tuple[object, ...]:
        return conflict["change_id"], conflict["column"], self._offered(conflict)


def resolve_conflict(conflict: Conflict, season: Season, *, by: str) -> None:
    """Record a settled conflict's chosen value as a new version that replaces both sides.

    Other copies then take the same value when they are merged with this one.
    """
    (row,) = read_states(season, conflict.table, [conflict.row_id])
    of_row = {"table": row.table, "row_id": row.id}
    changes = [
        dict(c) for c in season.changes.filter(status__in=APPLIED_STATUSES, **of_row).values()
    ]
    conflicts = [dict(c) for c in season.conflicts.filter(**of_row).values()]
    versions = replay_versions(row.table, row.values(), changes, conflicts, season.protocol)
    name = current_column_name(row.table, conflict.column, season.protocol)
    value = row.values().get(name)
    offered = with_current_site_name(row.table, conflict.column, conflict.offered, season.protocol)
    resolution = Version(value, str(conflict.change_id), by)
    versions[name].add(str(uuid.uuid4()), resolution, replacing=(value, offered))
    save_versions(season, row, versions)

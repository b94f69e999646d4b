"""One row that two copies of a season both have, and what becomes of it when they meet."""

import uuid
from collections import defaultdict
from dataclasses import dataclass, field

from django.utils import timezone

from fieldforms.columns import Cell, Cells
from fieldforms.db.inserting import Record, insert
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Change, Conflict, Season
from fieldforms.models.history import MADE
from fieldforms.sync.changes import CellParser, misfit
from fieldforms.sync.row_states import RowState, read_states, write_states
from fieldforms.sync.versions import (
    CellVersions,
    RowVersions,
    Version,
    as_json,
    as_named_now,
    by_value,
    column_now,
    versions_of,
)

SOURCE = "archive"
SETTLEMENT = ("settled_at", "settled_by", "took_offered")


@dataclass
class RowAccount:
    """What one copy says of a row."""

    cells: Cells
    changes: list[Record] = field(default_factory=list)
    conflicts: list[Record] = field(default_factory=list)


def alias(change: Record) -> uuid.UUID:
    """For a change whose id is taken: one line of a file may have gone to a different row here."""
    return uuid.uuid5(change["change_id"], str(change["row_id"]))


def keep_versions(season: Season, row: RowState, versions: RowVersions) -> None:
    """Note them on the row's last change, since its changes alone no longer tell them."""
    made = season.changes.filter(table=row.table, row_id=row.id, status__in=MADE)
    Change.objects.filter(pk__in=made.reverse().values("pk")[:1]).update(versions=as_json(versions))


class RowMeeting:
    """The value that is stored here stands, unless the other copy has seen it replaced."""

    def __init__(
        self, season: Season, row: RowState, ours: RowAccount, theirs: RowAccount, *, is_new: bool
    ) -> None:
        self.season, self.row, self.ours, self.theirs = season, row, ours, theirs
        self.their_cells = RowState(row.form, row.id, theirs.cells).values()
        self.our_versions = self._versions(ours.cells, ours)
        their_versions = self._versions(self.their_cells, theirs)
        self.versions: RowVersions = defaultdict(CellVersions)
        self.cells: Cells = {}  # those that change
        self.opened: list[Record] = []
        for name, stored in ours.cells.items():
            cell = their_versions[name] | (CellVersions() if is_new else self.our_versions[name])
            shown = stored, self.their_cells[name]
            if cell.replaced and not cell.standing:  # each settled on the value the other dropped
                for value in shown:
                    cell.add(by_value("disputed", value), Version(value))
            self.versions[name] = cell
            if (values := cell.values()) and stored not in values:
                self.cells[name] = shown[1] if shown[1] in values else next(iter(values))
        heard = {name for c in ours.changes for name in (c["change_id"], alias(c))}
        self.unheard = [c for c in theirs.changes if heard.isdisjoint((c["change_id"], alias(c)))]

    def store(self, parser: CellParser, taken_ids: set[uuid.UUID]) -> None:
        row, season = self.row, self.season
        if errors := parser.parse(FORMS[row.table], self.cells)[1]:
            raise InputError(misfit(season.slug, errors))
        conflicts_moved = self._follow_conflicts()
        if changes := [*self._unheard_changes(taken_ids), *self._unexplained_changes()]:
            insert(Change, changes, season_id=season.pk)
            row.filled |= self.cells
            season.revision += 1
            row.season_revision = season.revision
            write_states(season, [row])
        if changes or conflicts_moved or as_json(self.versions) != as_json(self.our_versions):
            keep_versions(season, row, self.versions)

    def _versions(self, cells: Cells, account: RowAccount) -> RowVersions:
        protocol = self.season.protocol
        return versions_of(self.row.table, cells, account.changes, account.conflicts, protocol)

    def _unheard_changes(self, taken_ids: set[uuid.UUID]) -> list[Record]:
        disputed = {offer["change_id"] for offer in self.opened}
        changes = []
        for change in self.unheard:
            change = self._next(change) | {"versions": None}
            if change["change_id"] in disputed:
                change["status"] = Change.Status.CONFLICT.value
            if change["change_id"] in taken_ids:
                change["change_id"] = alias(change)
            changes.append(change)
        return changes

    def _unexplained_changes(self) -> list[Record]:
        """For a value that comes to stand with no new change to show for it, as when settled."""
        told = {name: value for change in self.unheard for name, value in change["after"].items()}
        return [
            self._next(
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
            for name, value in self.cells.items()
            if name not in told or told[name] != value
        ]

    def _next(self, change: Record) -> Record:
        """Number a change as the row's next one here."""
        if change["before"]:
            self.row.revision += 1
            self.row.edited_in |= dict.fromkeys(change["after"], self.row.revision)
        elif not self.cells.keys().isdisjoint(change["after"]):
            self.row.revision += 1
            self.row.edited_in |= dict.fromkeys(self.cells, self.row.revision)
        return change | {"revision": self.row.revision}

    def _follow_conflicts(self) -> bool:
        """Leave one conflict open for each value that stands beside the stored one."""
        cells = self.ours.cells | self.cells
        wanted = {
            (name, value): version
            for name, cell in self.versions.items()
            for value, version in cell.values().items()
            if value != cells[name]
        }
        settled = {self._which(c): c for c in self.theirs.conflicts if c["settled_at"]}
        updates: dict[int, Record] = {}
        for conflict in self.ours.conflicts:
            answer, name = settled.pop(self._which(conflict), None), conflict["column"]
            name = column_now(self.row.table, name, self.season.protocol)
            if conflict["settled_at"]:
                continue
            if not wanted.pop((name, self._offered(conflict)), None):
                answer = answer or conflict | {"settled_at": timezone.now()}  # overtaken
                updates[conflict["id"]] = {each: answer[each] for each in SETTLEMENT}
            elif conflict["stored"] != cells[name]:
                updates[conflict["id"]] = {"stored": cells[name]}
        for pk, values in updates.items():
            Conflict.objects.filter(pk=pk).update(**values)
        self.opened = [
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
        insert(Conflict, [*settled.values(), *self.opened], season_id=self.season.pk)
        return bool(updates or settled or self.opened)

    def _offered(self, conflict: Record) -> Cell:
        protocol = self.season.protocol
        return as_named_now(self.row.table, conflict["column"], conflict["offered"], protocol)

    def _which(self, conflict: Record) -> tuple[object, ...]:
        return conflict["change_id"], conflict["column"], self._offered(conflict)


def rule_on(conflict: Conflict, season: Season, *, by: str) -> None:
    """Make the value that now stands a version of its own, so that a settlement travels."""
    (row,) = read_states(season, conflict.table, [conflict.row_id])
    of_row = {"table": row.table, "row_id": row.id}
    changes = [dict(c) for c in season.changes.filter(status__in=MADE, **of_row).values()]
    conflicts = [dict(c) for c in season.conflicts.filter(**of_row).values()]
    versions = versions_of(row.table, row.values(), changes, conflicts, season.protocol)
    name = column_now(row.table, conflict.column, season.protocol)
    value = row.values().get(name)
    offered = as_named_now(row.table, conflict.column, conflict.offered, season.protocol)
    ruling = Version(value, str(conflict.change_id), by)
    versions[name].add(str(uuid.uuid4()), ruling, replacing=(value, offered))
    keep_versions(season, row, versions)

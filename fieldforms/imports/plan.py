"""Plan an import: which of a file's rows are new, change a stored row, or are stored already.

A row is recognised by its id alone, if Escapement wrote the file; else by having been imported
before, whatever became of it; else by its natural key; else by being identical to a stored row.

A new row's id comes from its line and from the whole sheet. So two camps that import one sheet get
the same rows, and two fish that happen to look alike in different sheets stay two.
"""

import uuid
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from fieldforms.columns import Cell, Cells
from fieldforms.db.batches import batches
from fieldforms.imports.matching import StoredRows
from fieldforms.models import FISH, FORMS, Season
from fieldforms.models.history import APPLIED_STATUSES
from fieldforms.reading.findings import FileRow
from fieldforms.reading.rows.identity import (
    canonical_text,
    comparable,
    fingerprint,
    natural_key,
    undo_change_id,
)
from fieldforms.sync import Submission

# The keys of two questions: whether look-alikes are different fish, and what to do with stored rows
# that the file no longer has. VOID_GONE answers the second.
APART, GONE, VOID_GONE = "apart", "gone", "void"
UNDO = "undo"  # the stored source of a change that `services.review.undo` made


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
    # Of those here: the rows whose stored version was corrected or voided since, and is kept,
    corrected: list[FileRow] = field(default_factory=list)
    # and the fish that were taken for a stored one only because they look the same.
    look_alikes: list[FileRow] = field(default_factory=list)
    # Stored rows that came from the same source, and that the file no longer has.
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


def make_plan(
    season: Season,
    tables: dict[str, list[FileRow]],
    *,
    source: str,
    apart: Mapping[str, str] | None = None,
    new_season: bool = False,
) -> ImportPlan:
    """Compare a file's rows with the season's, and return the plan.

    `apart` gives a name for the file, by table. In those tables, a fish with no natural key is
    never matched to another file's.

    In a `new_season`, rows get their ids from their lines alone, as in every release. A folder
    loaded today then still merges with the archive of one that was loaded years ago.
    """
    plan, apart = ImportPlan(), apart or {}
    for table, rows in tables.items():
        earlier = len(plan.added)
        file = apart.get(table, "") if table in FISH else ""
        sheet = _TablePlanner(season, table, plan).add_rows(rows, source, apart=file)
        if table in FISH and not new_season:
            for step in plan.added[earlier:]:
                if not step.row.cells.get("id"):
                    step.row_id = fingerprint(step.change_id, sheet)
    return plan


class _TablePlanner:
    def __init__(self, season: Season, table: str, plan: ImportPlan) -> None:
        self.table, self.plan, self.rows = table, plan, FORMS[table].of(season)
        self.history = season.changes.filter(table=table).order_by()
        self.imported = dict(self.history.values_list("change_id", "row_id").iterator())
        # The stored rows that no row of the file has been taken for, each with its revision.
        self.unclaimed = dict(self.rows.values_list("row_id", "revision"))

    def add_rows(self, rows: list[FileRow], source: str, *, apart: str) -> int:
        """Add the rows to the plan, and return a digest of them all."""
        occurrences: dict[int, int] = {}
        matched, unknown = [], []
        for row in rows:
            own_id = row.cells.get("id")
            # A natural key matters only against earlier rows, and a new season has none.
            has_key = bool(own_id) or (
                bool(apart or self.imported) and natural_key(self.table, row.cells) is not None
            )
            content = fingerprint(
                self.table, own_id or ("" if has_key else apart), canonical_text(row.cells)
            )
            occurrences[content.int] = count = occurrences.get(content.int, 0) + 1
            change_id = fingerprint(content, count) if count > 1 else content
            while change_id in self.imported and undo_change_id(change_id) in self.imported:
                change_id = fingerprint(change_id, "again")
            step = ImportStep(
                self.table, row, uuid.UUID(own_id) if own_id else change_id, change_id
            )
            if change_id in self.imported:
                self._record_already_imported(step, self.imported[change_id], has_key=has_key)
            elif step.row_id in self.unclaimed:
                del self.unclaimed[step.row_id]
                matched.append(step)
            elif not own_id and (has_key or not apart):
                unknown.append(step)
            else:
                self.plan.added.append(step)
        for some in batches(matched):
            stored = self.rows.filter(row_id__in=[step.row_id for step in some]).order_by()
            by_id = {cells["id"]: cells for cells in stored.cells()}
            self._compare([(step, by_id[str(step.row_id)]) for step in some])
        self._match(unknown)
        self._find_removed(source)
        return sum(content * count for content, count in occurrences.items())

    def _record_already_imported(
        self, step: ImportStep, row_id: uuid.UUID, *, has_key: bool
    ) -> None:
        self.plan.here.append(step.row)
        if self.unclaimed.pop(row_id, 1) > 1 and _made_by_an_import(row_id):
            self.plan.corrected.append(step.row)
        if not has_key and self.table in FISH:
            self.plan.look_alikes.append(step.row)

    def _match(self, steps: list[ImportStep]) -> None:
        """Match each step to an unclaimed stored row, or else plan to add it."""
        stored_rows = StoredRows(self.rows, [step.row.cells for step in steps], self.unclaimed)
        pairs = []
        for step in steps:
            stored = stored_rows.match(step.row.cells)
            if stored is None:
                self.plan.added.append(step)
                continue
            step.row_id = uuid.UUID(stored["id"])
            del self.unclaimed[step.row_id]
            pairs.append((step, stored))
            if self.table in FISH and not natural_key(self.table, step.row.cells):
                self.plan.look_alikes.append(step.row)
        for some in batches(pairs):
            self._compare(some)

    def _compare(self, pairs: list[tuple[ImportStep, Cells]]) -> None:
        """Plan the changes that each step makes to its stored row.

        A value that the row was corrected from comes from an old copy, and changes nothing.
        """
        edited = [step.row_id for step, stored in pairs if stored["revision"] > 1]
        earlier = self._replaced_values(edited)
        for step, stored in pairs:
            cells = step.row.cells | {"voided": False}
            # A blank in someone's spreadsheet does not wipe what a crew entered.
            clears = "id" in cells or _made_by_an_import(step.row_id)
            differing = {
                name: cell
                for name, cell in cells.items()
                if name != "id" and (clears or cell is not None)
                if comparable(name, cell) != comparable(name, stored[name])
            }
            step.stored = stored
            step.changes = {
                name: cell
                for name, cell in differing.items()
                if (step.row_id, name, comparable(name, cell)) not in earlier
            }
            if step.changes != differing:
                self.plan.corrected.append(step.row)
            if step.changes:
                self.plan.changed.append(step)
            else:
                self.plan.here.append(step.row)

    def _replaced_values(self, row_ids: list[uuid.UUID]) -> set[tuple[uuid.UUID, str, Cell]]:
        """Return the values that edits have replaced in these rows, as (row id, column, cell).

        An undo is not a correction, so the values that it took back may be imported again.
        """
        changes = self.history.filter(row_id__in=row_ids)
        import_undos = set(map(undo_change_id, changes.values_list("change_id", flat=True)))
        edits = changes.filter(status__in=APPLIED_STATUSES).exclude(source=UNDO)
        return {
            (row_id, name, comparable(name, cell))
            for change_id, row_id, before in edits.values_list("change_id", "row_id", "before")
            if change_id not in import_undos
            for name, cell in before.items()
        }

    def _find_removed(self, source: str) -> None:
        """List the live rows that this source created earlier and that the file now lacks."""
        if not self.unclaimed:
            return
        created = self.history.filter(source=source, base_revision=0)
        left = (each for each in created.values_list("row_id", flat=True) if each in self.unclaimed)
        for ids in batches(left):
            rows = self.rows.live().filter(row_id__in=ids)
            self.plan.gone += [(self.table, cells) for cells in rows.cells()]


def _made_by_an_import(row_id: uuid.UUID) -> bool:
    """Return whether a row's id is an import's fingerprint, and not a device's random id."""
    return row_id.version == 5

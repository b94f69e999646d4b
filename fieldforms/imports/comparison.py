"""Compare a file's rows with a season's, to find its overlaps and to plan its import.

A row that Escapement wrote is known by its id. Any other fish is matched only against the sources
of which the file is said to be a newer version, so it never changes other people's fish.

A new row's id comes from its line and from the whole sheet. So two camps that import one sheet get
the same rows, and two fish that happen to look alike in different sheets stay two.
"""

import uuid
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property

from fieldforms.columns import Cell, Cells, known
from fieldforms.db.batches import batches
from fieldforms.imports.matching import (
    conflicts,
    pair_edits_in_place,
    pair_rows,
    runs_of_fish,
    share_runs,
    share_their_tags,
)
from fieldforms.imports.plan import ImportPlan, ImportStep
from fieldforms.imports.sources import Source, TableHistory, made_by_an_import
from fieldforms.models import FISH, Season
from fieldforms.models.history import APPLIED_STATUSES
from fieldforms.reading.findings import FileRow
from fieldforms.reading.rows.identity import (
    canonical_text,
    comparable,
    fingerprint,
    natural_key,
    undo_change_id,
)

UNDO = "undo"  # the stored source of a change that `services.review.undo` made


@dataclass
class Overlap:
    """How far a file's fish are those of one source."""

    source: Source
    pairs: int = 0  # fish that may be the same, by their number, tag or looks
    agreeing: int = 0  # of those, the ones with the same sex, length and tag
    numbered: int = 0  # pairs with one number or tag
    numbered_agreeing: int = 0
    possible: int = 0  # the pairs that there would be if they were the same fish

    @property
    def same_fish(self) -> bool | None:
        """Return whether they seem to be the same fish, or None if it is unclear."""
        share = self.agreeing / max(self.possible, self.pairs)
        if self.numbered_agreeing >= max(5, 0.9 * self.numbered, self.pairs / 2):
            return True
        if share >= 0.8 and self.numbered_agreeing >= self.numbered / 2:
            return True
        return False if share < 0.5 or self.numbered_agreeing < self.numbered / 4 else None


class Comparison:
    """A file's rows beside a season's. `label` is the source that its changes would be stored with.

    In the tables that have a `salt`, fish with no natural key get ids that no other file gives.
    """

    def __init__(
        self,
        season: Season,
        tables: Mapping[str, list[FileRow]],
        *,
        label: str,
        salt: Mapping[str, str] | None = None,
    ) -> None:
        self.label = label
        self.tables = {
            table: _TableComparison(season, table, rows, (salt or {}).get(table, ""))
            for table, rows in tables.items()
        }

    def overlaps(self, table: str) -> list[Overlap]:
        """Return each source that has fish which may be among the file's, in one table."""
        compared = self.tables[table]
        found = map(compared.overlap, compared.history.sources if table in FISH else ())
        return [overlap for overlap in found if overlap.pairs]

    def plan(
        self,
        versions: Mapping[str, Collection[str]],
        *,
        new_season: bool = False,
        chosen_by_hand: bool = True,
    ) -> ImportPlan:
        """Plan the import, as a newer version of the sources with these keys, by table.

        A drift or a scale has one row whoever wrote it, so in those tables every source is matched.
        Only the rows of the file's own label, or of a source `chosen_by_hand`, can be gone.
        In a `new_season`, rows get their ids from their lines alone, as in every release. A folder
        loaded today then still merges with the archive of one that was loaded years ago.
        """
        plan = ImportPlan()
        for table, compared in self.tables.items():
            sources = compared.history.sources
            chosen = [s for s in sources if table not in FISH or s.key in versions.get(table, ())]
            replaced = [
                s for s in chosen if s.label == self.label or (table in FISH and chosen_by_hand)
            ]
            compared.add_to(plan, chosen, replaced, own_ids=new_season or table not in FISH)
        return plan


class _TableComparison:
    def __init__(self, season: Season, table: str, rows: list[FileRow], salt: str) -> None:
        self.table, self.rows, self.history = table, rows, TableHistory(season, table)
        self.salt = salt
        self.line_ids: list[uuid.UUID] = []
        occurrences: dict[int, int] = {}
        for cells in (row.cells for row in rows):
            apart = salt if salt and natural_key(table, cells) is None else ""
            content = fingerprint(table, cells.get("id") or apart, canonical_text(cells))
            occurrences[content.int] = count = occurrences.get(content.int, 0) + 1
            self.line_ids.append(fingerprint(content, count) if count > 1 else content)
        self.digest = sum(content * count for content, count in occurrences.items())
        # Each line's first unused change id, and the rows that it went to before, by their source.
        self.change_ids = list(self.line_ids)
        self.imported: dict[Source | None, list[tuple[int, uuid.UUID]]] = {}
        for place in range(len(rows)) if self.history.row_of else ():
            while row_id := self.history.row_of.get(self.change_ids[place]):
                source = None if rows[place].cells.get("id") else self.history.source_of.get(row_id)
                self.imported.setdefault(source, []).append((place, row_id))
                self.change_ids[place] = fingerprint(self.change_ids[place], "again")

    @cached_property
    def _lines(self) -> dict[int, Cells]:
        return {place: row.cells for place, row in enumerate(self.rows) if not row.cells.get("id")}

    def _unpaired(self, pairs: Collection[int]) -> dict[int, Cells]:
        """Return the lines that are still free to be matched by their cells."""
        free = ((place, cells) for place, cells in self._lines.items() if place not in pairs)
        return {place: c for place, c in free if not self.salt or natural_key(self.table, c)}

    @cached_property
    def _stored(self) -> dict[Source | None, list[Cells]]:
        stored: dict[Source | None, list[Cells]] = {}
        for cells in self.history.rows.cells():
            stored.setdefault(self.history.source_of.get(uuid.UUID(cells["id"])), []).append(cells)
        return stored

    def _pair(self, sources: list[Source]) -> dict[int, uuid.UUID]:
        """Return the row that each line is: by an earlier import of it, or else by its cells."""
        pairs: dict[int, uuid.UUID] = {}
        taken: set[uuid.UUID] = set()
        for place, row_id in (pair for source in sources for pair in self.imported.get(source, ())):
            if place not in pairs and row_id not in taken:
                pairs[place] = row_id
                taken.add(row_id)
        for source in sources:
            if len(pairs) == len(self._lines) or taken >= source.row_ids:
                continue
            stored = [c for c in self._stored[source] if uuid.UUID(c["id"]) not in taken]
            stored = [cells for cells in stored if source.is_file or not cells["voided"]]
            found = pair_rows(self.table, self._unpaired(pairs), stored, revised=source.is_file)
            pairs |= {place: uuid.UUID(cells["id"]) for place, cells in found.items()}
        return pairs

    @cached_property
    def _days(self) -> Counter[Cell]:
        return Counter(cells.get("date") for cells in self._lines.values())

    @cached_property
    def _runs(self) -> set[object]:
        return runs_of_fish(self._lines.values())

    def overlap(self, source: Source) -> Overlap:
        overlap, stored = Overlap(source), self._stored[source] if self._lines else []
        days = Counter(cells["date"] for cells in stored if cells["date"] in self._days)
        alike = days or source in self.imported or share_runs(self._runs, runs_of_fish(stored))
        if not (alike or share_their_tags(self._lines.values(), stored)):
            return overlap
        by_id, same = {cells["id"]: cells for cells in stored}, set(self.imported.get(source, ()))
        overlap.possible = min(days.total(), sum(self._days[day] for day in days))
        for place, row_id in self._pair([source]).items():
            line, row = self._lines[place], by_id[str(row_id)]
            agrees = (place, row_id) in same or not conflicts(
                line, row, ("sex", "length_mm", "tag_number")
            )
            numbered = any(
                known(line.get(name)) and known(row[name]) and not conflicts(line, row, [name])
                for name in ("fish_number", "tag_number")
            )
            overlap.pairs += 1
            overlap.agreeing += agrees
            overlap.numbered += numbered
            overlap.numbered_agreeing += numbered and agrees
        return overlap

    def add_to(
        self, plan: ImportPlan, sources: list[Source], versions: list[Source], *, own_ids: bool
    ) -> None:
        """Add the rows to a plan, matched against `sources`. Of those, it replaces `versions`."""
        history, pairs = self.history, self._pair(sources)
        files = [source for source in sources if source.is_file and self.table in FISH]
        for source in files:
            if (lines := self._unpaired(pairs)) and source.row_ids.difference(pairs.values()):
                places = {str(row_id): place for place, row_id in pairs.items()}
                edited = pair_edits_in_place(lines, self._stored[source], places)
                pairs |= {place: uuid.UUID(cells["id"]) for place, cells in edited.items()}
        plan.matched += pairs.values()
        as_imported = {pair for source in sources for pair in self.imported.get(source, ())}
        matched = []
        for place, row in enumerate(self.rows):
            own_id = row.cells.get("id")
            row_id = (
                uuid.UUID(own_id) if own_id else pairs.get(place) or self._new_id(place, own_ids)
            )
            step = ImportStep(self.table, row, row_id, self.change_ids[place])
            if row_id not in history.revisions:
                plan.added.append(step)
            elif history.revisions[row_id] == 1 and (place, row_id) in as_imported:
                plan.here.append(row)
            else:
                matched.append(step)
        for some in batches(matched):
            self._compare(plan, some, {source.label for source in versions} - {""})
        self._find_gone(plan, versions, set(pairs.values()))

    def _new_id(self, place: int, own_id: bool) -> uuid.UUID:
        """Return the id that any copy gives a line's new row, unless that is taken here."""
        line_id = self.line_ids[place]
        row_id = line_id if own_id else fingerprint(line_id, self.digest)
        while row_id in self.history.revisions:
            line_id = fingerprint(line_id, "again")
            row_id = line_id if own_id else fingerprint(line_id, self.digest)
        return row_id

    def _compare(self, plan: ImportPlan, steps: list[ImportStep], versions: set[str]) -> None:
        """Plan the changes that each step makes to its stored row.

        A value that the row was corrected from comes from an old copy, and changes nothing.
        """
        rows = self.history.rows.filter(row_id__in=[step.row_id for step in steps]).order_by()
        by_id = {cells["id"]: cells for cells in rows.cells()}
        edited = [step.row_id for step in steps if self.history.revisions[step.row_id] > 1]
        replaced = self._replaced_values(edited)
        for step in steps:
            cells, stored = step.row.cells | {"voided": False}, by_id[str(step.row_id)]
            # A blank in someone's spreadsheet does not wipe what a crew entered.
            clears = "id" in cells or made_by_an_import(step.row_id)
            differing = {
                name: cell
                for name, cell in cells.items()
                if name != "id" and (clears or cell is not None)
                if comparable(name, cell) != comparable(name, stored[name])
            }
            # What an earlier version of the file changed, a newer one may change back.
            own = set() if "id" in cells else versions
            step.stored = stored
            step.changes = {
                name: cell
                for name, cell in differing.items()
                if replaced.get((step.row_id, name, comparable(name, cell)), own) <= own
            }
            if step.changes != differing:
                plan.corrected.append(step.row)
            if step.changes:
                plan.changed.append(step)
            else:
                plan.here.append(step.row)

    def _replaced_values(
        self, row_ids: list[uuid.UUID]
    ) -> dict[tuple[uuid.UUID, str, Cell], set[str]]:
        """Return the sources of the edits that replaced each value, by (row id, column, cell).

        An undo is not a correction, so the values that it took back may be imported again.
        """
        changes = self.history.changes.filter(row_id__in=row_ids)
        undos = set(map(undo_change_id, changes.values_list("change_id", flat=True)))
        edits = changes.filter(status__in=APPLIED_STATUSES).exclude(source=UNDO)
        replaced: dict[tuple[uuid.UUID, str, Cell], set[str]] = {}
        for change_id, row_id, before, label in edits.values_list(
            "change_id", "row_id", "before", "source"
        ):
            if change_id not in undos and undo_change_id(change_id) not in self.history.row_of:
                for name, cell in before.items():
                    replaced.setdefault((row_id, name, comparable(name, cell)), set()).add(label)
        return replaced

    def _find_gone(self, plan: ImportPlan, sources: list[Source], kept: set[uuid.UUID]) -> None:
        """List the live rows of the file's earlier versions that it now lacks.

        Of the crews' rows, a file is a version only of the days and sites that it has.
        """
        kept = (
            kept | self.history.void | {uuid.UUID(i) for r in self.rows if (i := r.cells.get("id"))}
        )
        for source in sources:
            sheets = {
                (c.get("date"), c.get("site")) for c in self._lines.values() if not source.is_file
            }
            for ids in batches(sorted(source.row_ids - kept)):
                plan.gone += [
                    (self.table, cells)
                    for cells in self.history.rows.filter(row_id__in=ids).cells()
                    if source.is_file or (cells["date"], cells["site"]) in sheets
                ]

"""Where each stored row of a table came from: an import, a season folder, or the crews."""

import uuid
from bisect import bisect_left
from dataclasses import dataclass, field

from django.utils import timezone

from fieldforms.models import FORMS, Import, Season
from fieldforms.reading.rows.identity import fingerprint, undo_change_id

CREWS = "crews"


@dataclass(eq=False)
class Source:
    """Some stored rows, of which a file may be a newer version."""

    key: str
    name: str  # as it reads after "a newer version of"
    label: str = ""  # the `source` of its changes
    row_ids: set[uuid.UUID] = field(default_factory=set)

    @property
    def is_file(self) -> bool:
        return self.key != CREWS


class TableHistory:
    """The source of each of a table's rows, and the row that each imported line went to.

    A row belongs to the latest import that had it, or else to whatever made it. One that an undo
    has voided belongs to nothing.
    """

    def __init__(self, season: Season, table: str) -> None:
        self.rows, self.changes = FORMS[table].of(season), season.changes.filter(table=table)
        stored = list(self.rows.order_by().values_list("row_id", "revision", "voided"))
        self.revisions = {row_id: revision for row_id, revision, _ in stored}
        self.void = {row_id for row_id, _, voided in stored if voided}
        self.row_of: dict[uuid.UUID, uuid.UUID] = {}  # by change id
        self.source_of: dict[uuid.UUID, Source] = {}
        if stored:
            self._trace(list(season.imports.filter(undone_at=None).order_by("pk")))
        self.sources = list(dict.fromkeys(self.source_of.values()))
        for row_id, source in self.source_of.items():
            source.row_ids.add(row_id)

    def _trace(self, imports: list[Import]) -> None:
        ends, of_import = [each.last_change for each in imports], list(map(_source_for, imports))
        others = {"": Source(CREWS, "what the crews entered")}
        created = {}
        fields = "pk", "change_id", "row_id", "base_revision", "source"
        for key, change_id, row_id, base, label in self.changes.values_list(*fields).iterator():
            self.row_of[change_id] = row_id
            place = bisect_left(ends, key)
            source = of_import[place] if place < len(ends) and imports[place].made(key) else None
            if source:
                source.label = label
            if base or row_id in created or row_id not in self.revisions:
                continue
            label = label if made_by_an_import(row_id) else ""
            if label not in others:
                others[label] = Source(fingerprint(label).hex, f"the {label}", label)
            created[row_id], self.source_of[row_id] = change_id, source or others[label]
        for done, source in zip(imports, of_import, strict=True):
            self.source_of |= dict.fromkeys(
                self.revisions.keys() & map(uuid.UUID, done.matched), source
            )
        for row_id in self.void & created.keys():
            if undo_change_id(created[row_id]) in self.row_of:
                del self.source_of[row_id]


def _source_for(done: Import) -> Source:
    at, sheet = timezone.localtime(done.imported_at), done.account.get("sheet")
    name = f"{done.name}, sheet {sheet}" if sheet else done.name
    return Source(done.key.hex, f"{name} (imported {at.day} {at:%b, %H:%M})")


def made_by_an_import(row_id: uuid.UUID) -> bool:
    """Return whether a row's id is an import's fingerprint, and not a device's random id."""
    return row_id.version == 5

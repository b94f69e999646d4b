"""The write path's in-memory rows: plain cells, read and written a batch at a time."""

import uuid
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import repeat
from operator import attrgetter
from typing import Any

from fieldforms.columns import NOT_EXAMINED, Cells
from fieldforms.db.batches import batches
from fieldforms.db.bulk import insert_columns, prepared_ids
from fieldforms.models import FORMS, Row, Season, SeasonForm


@dataclass(slots=True)
class RowState:
    """A row's cells and revision counters while it is being changed."""

    form: SeasonForm
    id: uuid.UUID
    filled: Cells  # a blank cell may be absent, and so may `voided` if it is false
    author: str = ""
    revision: int = 0
    season_revision: int = 0
    edited_in: dict[str, int] = field(default_factory=dict)
    stored: Row | None = None  # None for a row that is not in the database yet

    @property
    def table(self) -> str:
        return self.form.table

    def values(self) -> Cells:
        """Return every cell, blank ones included, and `voided`."""
        return dict.fromkeys(self.form.columns) | {"voided": False} | self.filled

    def cells(self) -> Cells:
        """Return the row as the checks take it: its values, with `id`, `revision` and `table`."""
        cells = self.values()
        cells["id"], cells["revision"], cells["table"] = str(self.id), self.revision, self.table
        return cells


def read_states(season: Season, table: str, ids: Collection[uuid.UUID]) -> list[RowState]:
    """Return the states of the stored rows with these ids, skipping unknown ids."""
    states, form = [], FORMS[table].under(season.protocol)
    for row in FORMS[table].of(season).filter(row_id__in=prepared_ids(ids)).order_by():
        cells = row.cells()
        del cells["id"], cells["revision"]
        counters = row.revision, row.season_revision, row.edited_in
        states.append(RowState(form, row.row_id, cells, row.author, *counters, stored=row))
    return states


def write_states(season: Season, states: Iterable[RowState]) -> None:
    """Update the rows that are already stored, and bulk insert the new ones."""
    new: dict[str, list[RowState]] = defaultdict(list)
    for state in states:
        if (row := state.stored) is None:
            new[state.table].append(state)
            continue
        row.fill(state.filled)
        row.author, row.revision, row.edited_in = state.author, state.revision, state.edited_in
        row.season_revision = state.season_revision
        row.save()
    for table, rows in new.items():
        for batch in batches(rows):
            insert_columns(FORMS[table], _columns(table, batch), len(batch), season_id=season.pk)


def _columns(table: str, states: list[RowState]) -> dict[str, Iterable[Any]]:
    """Return the database values of new rows, as one iterable per field."""
    form = states[0].form
    rows, own = zip(*[form.to_fields(state.filled) for state in states], strict=True)
    not_examined: list[list[str]] = [[] for _ in rows]
    columns: dict[str, Iterable[Any]] = {
        name: map(attrgetter(name), states)
        for name in ("author", "revision", "season_revision", "edited_in")
    }
    columns["row_id"] = map(attrgetter("id"), states)
    columns["voided"] = map(dict.get, rows, repeat("voided"), repeat(False))
    columns["not_examined"] = not_examined
    if form.own:
        columns["own_cells"] = [{n: c for n, c in each.items() if c is not None} for each in own]
    for name in sorted(set().union(*rows) - {"voided"}):
        cells, column = list(map(dict.get, rows, repeat(name))), FORMS[table].columns[name]
        stored = {cell: column.to_database(cell) for cell in set(cells)}
        for field_name in stored[cells[0]]:
            by_cell = {cell: values[field_name] for cell, values in stored.items()}
            columns[field_name] = map(by_cell.__getitem__, cells)
        if NOT_EXAMINED in stored and stored[NOT_EXAMINED][name] is None:
            for names, cell in zip(not_examined, cells, strict=True):
                if cell == NOT_EXAMINED:
                    names.append(name)
    return columns

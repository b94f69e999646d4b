"""Match a file's row to a stored row, when neither an id nor an earlier import identifies it."""

import uuid
from collections import defaultdict, deque
from collections.abc import Collection, Iterator

from fieldforms.columns import Cells, known
from fieldforms.models import FISH
from fieldforms.models.row import RowQuerySet
from fieldforms.reading.rows.identity import canonical_text, comparable, natural_key

# Two rows with one number are two fish if they differ in two of these.
DISTINGUISHING_COLUMNS = (
    "gear",
    "crew",
    "time",
    "sex",
    "length_mm",
    "tag_number",
    "marked",
    "scale_column",
)


class StoredRows:
    """An index of the stored rows of a table that the `sought` rows might be.

    Only the `unclaimed` ids are matched. A fish may have its number in the file and not in the
    season, or the other way round. The two are then matched without it: by tag, or else by all
    their cells.
    """

    def __init__(
        self, rows: RowQuerySet, sought: list[Cells], unclaimed: Collection[uuid.UUID]
    ) -> None:
        self.table: str = rows.model.table
        self.unclaimed = unclaimed
        self._by_key: dict[object, deque[Cells]] = defaultdict(deque)
        if not (sought and unclaimed):
            return
        wanted = {key for cells in sought for key in self._lookup_keys(cells)}
        for cells in rows.live().cells():
            for key in wanted.intersection(self._index_keys(cells)):
                self._by_key[key].append(cells)

    def match(self, cells: Cells) -> Cells | None:
        """Return the unclaimed stored row that these cells are, or None."""
        if not self._by_key:
            return None
        free = (other for key in self._lookup_keys(cells) for other in self._unclaimed_rows(key))
        return next((other for other in free if not self._are_two_fish(cells, other)), None)

    def _unclaimed_rows(self, key: object) -> Iterator[Cells]:
        rows = self._by_key[key]
        while rows and uuid.UUID(rows[0]["id"]) not in self.unclaimed:
            rows.popleft()  # or each of many rows alike would pass over all those before it
        return (row for row in rows if uuid.UUID(row["id"]) in self.unclaimed)

    def _key(self, cells: Cells) -> object:
        return natural_key(self.table, cells) or canonical_text(cells)

    def _index_keys(self, cells: Cells) -> list[object]:
        if known(cells.get("fish_number")):
            return [self._key(cells), ("numbered", self._key(cells | {"fish_number": None}))]
        return [self._key(cells)]

    def _lookup_keys(self, cells: Cells) -> list[object]:
        if known(cells.get("fish_number")):
            return [self._key(cells), self._key(cells | {"fish_number": None})]
        return [self._key(cells), ("numbered", self._key(cells))]

    def _are_two_fish(self, cells: Cells, stored: Cells) -> bool:
        if self.table not in FISH:
            return False
        differing = [
            name
            for name in DISTINGUISHING_COLUMNS
            if known(cells.get(name)) and known(stored.get(name))
            if comparable(name, cells[name]) != comparable(name, stored[name])
        ]
        return len(differing) >= 2

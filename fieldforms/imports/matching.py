"""The stored row that a file's row stands for, when neither an id nor an earlier import says."""

import uuid
from collections import defaultdict, deque
from collections.abc import Collection, Iterator

from fieldforms.columns import Cells, known
from fieldforms.models import FISH
from fieldforms.models.row import RowQuerySet
from fieldforms.reading.rows.identity import comparable, content_of, key_of

# Two rows with one number are two fish if they differ in two of these.
TELLS_FISH_APART = (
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
    """Those of a table that the `sought` rows might be. Only the `unclaimed` ids are matched.

    A fish may have its number in the file and not in the season, or the other way round. The two
    then meet on what names it without one: its tag, or else all its cells.
    """

    def __init__(
        self, rows: RowQuerySet, sought: list[Cells], unclaimed: Collection[uuid.UUID]
    ) -> None:
        self.table: str = rows.model.table
        self.unclaimed = unclaimed
        self._by_name: dict[object, deque[Cells]] = defaultdict(deque)
        if not (sought and unclaimed):
            return
        wanted = {name for cells in sought for name in self._sought_as(cells)}
        for cells in rows.live().cells():
            for name in wanted.intersection(self._filed_as(cells)):
                self._by_name[name].append(cells)

    def match(self, cells: Cells) -> Cells | None:
        if not self._by_name:
            return None
        free = (other for name in self._sought_as(cells) for other in self._unclaimed_as(name))
        return next((other for other in free if not self._are_two_fish(cells, other)), None)

    def _unclaimed_as(self, name: object) -> Iterator[Cells]:
        rows = self._by_name[name]
        while rows and uuid.UUID(rows[0]["id"]) not in self.unclaimed:
            rows.popleft()  # or each of many rows alike would pass over all those before it
        return (row for row in rows if uuid.UUID(row["id"]) in self.unclaimed)

    def _name(self, cells: Cells) -> object:
        return key_of(self.table, cells) or content_of(cells)

    def _filed_as(self, cells: Cells) -> list[object]:
        if known(cells.get("fish_number")):
            return [self._name(cells), ("numbered", self._name(cells | {"fish_number": None}))]
        return [self._name(cells)]

    def _sought_as(self, cells: Cells) -> list[object]:
        if known(cells.get("fish_number")):
            return [self._name(cells), self._name(cells | {"fish_number": None})]
        return [self._name(cells), ("numbered", self._name(cells))]

    def _are_two_fish(self, cells: Cells, stored: Cells) -> bool:
        if self.table not in FISH:
            return False
        differing = [
            name
            for name in TELLS_FISH_APART
            if known(cells.get(name)) and known(stored.get(name))
            if comparable(name, cells[name]) != comparable(name, stored[name])
        ]
        return len(differing) >= 2

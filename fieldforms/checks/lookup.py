"""The cached look-ups through which checks read a season's rows."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from operator import itemgetter
from typing import Any, TypeVar

from django.db.models.fields.json import KeyTransform

from fieldforms.columns import NOT_EXAMINED, Cell, Cells, Tag, known, tag_key
from fieldforms.models import FORMS, Season, forms_under
from fieldforms.models.row import RowQuerySet

# One indexed query costs about as much as reading this many rows in bulk.
ROWS_PER_QUERY = 60
# For a group this small, working out a summary again is cheaper than caching it.
MAX_UNCACHED_ROWS = 8
TAG_COLUMNS = {
    table: {name for name, column in form.columns.items() if isinstance(column, Tag)}
    for table, form in FORMS.items()
}

T = TypeVar("T")
Index = dict[tuple[Cell, ...], list[Cells]]


class SeasonRows:
    """The live rows of a season as checks see them: cells, plus the name of their `table`.

    It queries the database until the queries have cost as much as reading the whole table would,
    and then reads and indexes the table. One fish is thus checked as fast in a large season as in a
    small one, and a whole import in linear time. With `whole`, every table will be read anyway, so
    it makes no single queries.
    """

    def __init__(self, season: Season, *, whole: bool = False) -> None:
        self.season, self._whole = season, whole
        self.protocol = season.protocol
        self.forms = forms_under(self.protocol)
        self.today = self.protocol.today().isoformat()
        self._query_counts: Counter[str] = Counter()
        self._query_cache: dict[tuple[Any, ...], list[Cells]] = {}
        self._tables: dict[str, list[Cells]] = {}
        self._indexes: dict[tuple[str, ...], Index] = {}
        self._summary_cache: dict[tuple[Any, ...], tuple[list[Cells], Any]] = {}

    def all(self, table: str) -> list[Cells]:
        """Return every live row of a table."""
        if table not in self._tables:
            self._tables[table] = list(self._read(table, self._queryset(table, {})))
        return self._tables[table]

    def preload(self, rows: list[Cells]) -> None:
        """Use these as all the season's rows, in place of reading them.

        If a row is given twice, the later state is used.
        """
        tables: dict[str, dict[str, Cells]] = {table: {} for table in FORMS}
        for row in rows:
            tables[row["table"]][row["id"]] = row
        for table, by_id in tables.items():
            self._tables[table] = [row for row in by_id.values() if not row["voided"]]

    def find(self, table: str, **equal: Cell) -> list[Cells]:
        """Return the rows of a table whose cells have these values.

        A blank or NE matches no row, except that a blank gear matches a blank gear.
        """
        index = self._indexes.get((table, *equal))
        if index is None:
            if not all(known(cell) or name == "gear" for name, cell in equal.items()):
                return []
            over_budget = (
                self._whole or self._query_counts[table] * ROWS_PER_QUERY > self.season.revision
            )
            if table not in self._tables and not over_budget:
                return self._query(table, equal)
            index = self._build_index(table, tuple(equal))
        for name in TAG_COLUMNS[table]:
            if name in equal:
                equal[name] = tag_key(equal[name])
        return index.get(tuple(equal.values())) or []

    def uses(self, row: Cells, name: str) -> bool:
        """Return whether the project asks its crews for this cell of a row."""
        return not self.forms[row["table"]].columns[name].hidden

    def has_other(self, row: Cells, table: str, **equal: Cell) -> bool:
        """Return whether a row other than `row` has these values."""
        found = self.find(table, **equal)
        return len(found) > 1 or (len(found) == 1 and found[0]["id"] != row["id"])

    def summary(self, rows: list[Cells], summarise: Callable[..., T], *arguments: object) -> T:
        """Return `summarise(rows, *arguments)`, cached for a group that `find` or `all` gave.

        Each row of a group asks about the whole group, which would otherwise take quadratic time.
        """
        if len(rows) <= MAX_UNCACHED_ROWS:
            return summarise(rows, *arguments)
        key = id(rows), summarise, arguments
        if key not in self._summary_cache:  # keeping the rows stops their id() being reused
            self._summary_cache[key] = rows, summarise(rows, *arguments)
        summary: T = self._summary_cache[key][1]
        return summary

    def _query(self, table: str, equal: Cells) -> list[Cells]:
        key = (table, *equal.items())
        if key not in self._query_cache:
            self._query_counts[table] += 1
            self._query_cache[key] = list(self._read(table, self._queryset(table, equal)))
        return self._query_cache[key]

    def count(self, table: str, **equal: Cell) -> int:
        """Return how many rows of a table have these values."""
        if self._whole or table in self._tables:
            return len(self.find(table, **equal))
        return self._queryset(table, equal).count()

    def clear_indexes(self) -> None:
        self._indexes.clear()
        self._summary_cache.clear()

    def _queryset(self, table: str, equal: Cells) -> RowQuerySet:
        rows, form = FORMS[table].of(self.season).live().order_by(), self.forms[table]
        conditions: dict[str, Any] = {}
        for name, cell in equal.items():
            if name in TAG_COLUMNS[table]:
                conditions[f"{name}_key"] = tag_key(cell)
            elif name in form.own:
                rows = rows.alias(own=KeyTransform(name, "own_cells")).filter(own=cell)
            else:
                conditions |= form.columns[name].to_database(cell)
        return rows.filter(**conditions)

    @staticmethod
    def _read(table: str, rows: RowQuerySet) -> Iterator[Cells]:
        for cells in rows.cells():
            cells["table"] = table
            yield cells

    def _build_index(self, table: str, names: tuple[str, ...]) -> Index:
        rows = self.all(table)
        for name in names:
            if name != "gear":
                rows = [row for row in rows if row[name] not in (None, NOT_EXAMINED)]
        columns = [
            map(tag_key, cells) if name in TAG_COLUMNS[table] else cells
            for name in names
            for cells in [map(itemgetter(name), rows)]
        ]
        index: Index = defaultdict(list)
        for key, row in zip(zip(*columns, strict=True), rows, strict=True):
            index[key].append(row)
        self._indexes[table, *names] = index
        return index

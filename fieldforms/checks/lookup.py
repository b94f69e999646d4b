from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from fieldforms.columns import Cell, Cells, Tag, known, tag_key
from fieldforms.models import FORMS, Season
from fieldforms.models.row import RowQuerySet

# One indexed query costs about as much as reading this many rows in bulk.
ROWS_PER_QUERY = 60
TAGS = {
    table: {name for name, column in form.columns.items() if isinstance(column, Tag)}
    for table, form in FORMS.items()
}


class SeasonRows:
    """The live rows of a season as checks see them: cells, plus the name of their `table`.

    It asks the database until the queries have cost as much as reading the whole table would,
    and then reads it. One fish is thus checked as fast in a large season as in a small one,
    and a whole import in linear time.
    """

    def __init__(self, season: Season) -> None:
        self.season = season
        self.protocol = season.protocol
        self.today = self.protocol.today().isoformat()
        self._queries: Counter[str] = Counter()
        self._answers: dict[tuple[Any, ...], list[Cells]] = {}
        self._tables: dict[str, list[Cells]] = {}
        self._indexes: dict[tuple[str, ...], dict[tuple[Cell, ...], list[Cells]]] = {}

    def all(self, table: str) -> list[Cells]:
        if table not in self._tables:
            self._tables[table] = list(self._read(table, self._matching(table, {})))
        return self._tables[table]

    def find(self, table: str, **equal: Cell) -> list[Cells]:
        """The rows whose cells have these values. A blank or NE equals nothing but a blank gear."""
        for name, cell in equal.items():
            if not known(cell) and name != "gear":
                return []
        if table in self._tables or self._queries[table] * ROWS_PER_QUERY > self.season.revision:
            return self._index(table, tuple(equal)).get(self._key(table, equal, tuple(equal)), [])
        question = (table, *equal.items())
        if question not in self._answers:
            self._queries[table] += 1
            self._answers[question] = list(self._read(table, self._matching(table, equal)))
        return self._answers[question]

    def others(self, row: Cells, table: str, **equal: Cell) -> list[Cells]:
        return [other for other in self.find(table, **equal) if other["id"] != row["id"]]

    def count(self, table: str, **equal: Cell) -> int:
        if table in self._tables:
            return len(self.find(table, **equal))
        return self._matching(table, equal).count()

    def forget_indexes(self) -> None:
        self._indexes.clear()

    def _matching(self, table: str, equal: Cells) -> RowQuerySet:
        form = FORMS[table]
        conditions: dict[str, Any] = {}
        for name, cell in equal.items():
            if name in TAGS[table]:
                conditions[f"{name}_key"] = tag_key(cell)
            else:
                conditions |= form.columns[name].to_database(cell)
        return form.of(self.season).live().filter(**conditions).order_by()

    @staticmethod
    def _read(table: str, rows: RowQuerySet) -> Iterator[Cells]:
        for cells in rows.cells():
            cells["table"] = table
            yield cells

    @staticmethod
    def _key(table: str, cells: Cells, names: tuple[str, ...]) -> tuple[Cell, ...]:
        return tuple([tag_key(cells[n]) if n in TAGS[table] else cells[n] for n in names])

    def _index(self, table: str, names: tuple[str, ...]) -> dict[tuple[Cell, ...], list[Cells]]:
        if (table, *names) not in self._indexes:
            index = defaultdict(list)
            for row in self.all(table):
                index[self._key(table, row, names)].append(row)
            self._indexes[table, *names] = index
        return self._indexes[table, *names]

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
# A group this small is cheaper to go through again than to remember anything about.
FEW = 8
TAGS = {
    table: {name for name, column in form.columns.items() if isinstance(column, Tag)}
    for table, form in FORMS.items()
}

T = TypeVar("T")
Index = dict[tuple[Cell, ...], list[Cells]]


class SeasonRows:
    """The live rows of a season as checks see them: cells, plus the name of their `table`.

    It asks the database until the queries have cost as much as reading the whole table would,
    and then reads it. One fish is thus checked as fast in a large season as in a small one,
    and a whole import in linear time. With `whole`, every table will be read, so it asks nothing.
    """

    def __init__(self, season: Season, *, whole: bool = False) -> None:
        self.season, self._whole = season, whole
        self.protocol = season.protocol
        self.forms = forms_under(self.protocol)
        self.today = self.protocol.today().isoformat()
        self._queries: Counter[str] = Counter()
        self._answers: dict[tuple[Any, ...], list[Cells]] = {}
        self._tables: dict[str, list[Cells]] = {}
        self._indexes: dict[tuple[str, ...], Index] = {}
        self._summaries: dict[tuple[Any, ...], tuple[list[Cells], Any]] = {}

    def all(self, table: str) -> list[Cells]:
        if table not in self._tables:
            self._tables[table] = list(self._read(table, self._matching(table, {})))
        return self._tables[table]

    def remember(self, rows: list[Cells]) -> None:
        """Take these for all the season's rows. Of two states of one row, the later counts."""
        tables: dict[str, dict[str, Cells]] = {table: {} for table in FORMS}
        for row in rows:
            tables[row["table"]][row["id"]] = row
        for table, by_id in tables.items():
            self._tables[table] = [row for row in by_id.values() if not row["voided"]]

    def find(self, table: str, **equal: Cell) -> list[Cells]:
        """The rows whose cells have these values. A blank or NE equals nothing but a blank gear."""
        index = self._indexes.get((table, *equal))
        if index is None:
            if not all(known(cell) or name == "gear" for name, cell in equal.items()):
                return []
            spent = self._whole or self._queries[table] * ROWS_PER_QUERY > self.season.revision
            if table not in self._tables and not spent:
                return self._ask(table, equal)
            index = self._index(table, tuple(equal))
        for name in TAGS[table]:
            if name in equal:
                equal[name] = tag_key(equal[name])
        return index.get(tuple(equal.values())) or []

    def uses(self, row: Cells, name: str) -> bool:
        """Whether the project asks its crews for this cell of a row."""
        return not self.forms[row["table"]].columns[name].hidden

    def has_other(self, row: Cells, table: str, **equal: Cell) -> bool:
        found = self.find(table, **equal)
        return len(found) > 1 or (len(found) == 1 and found[0]["id"] != row["id"])

    def summary(self, rows: list[Cells], summarise: Callable[..., T], *arguments: object) -> T:
        """`summarise(rows, *arguments)`, worked out once for a group that `find` gave.

        Each row of a group asks about the whole group, which would otherwise take quadratic time.
        """
        if len(rows) <= FEW:
            return summarise(rows, *arguments)
        key = id(rows), summarise, arguments
        if key not in self._summaries:  # the rows are kept too, so that their id stays theirs
            self._summaries[key] = rows, summarise(rows, *arguments)
        summary: T = self._summaries[key][1]
        return summary

    def _ask(self, table: str, equal: Cells) -> list[Cells]:
        question = (table, *equal.items())
        if question not in self._answers:
            self._queries[table] += 1
            self._answers[question] = list(self._read(table, self._matching(table, equal)))
        return self._answers[question]

    def count(self, table: str, **equal: Cell) -> int:
        if self._whole or table in self._tables:
            return len(self.find(table, **equal))
        return self._matching(table, equal).count()

    def forget_indexes(self) -> None:
        self._indexes.clear()
        self._summaries.clear()

    def _matching(self, table: str, equal: Cells) -> RowQuerySet:
        rows, form = FORMS[table].of(self.season).live().order_by(), self.forms[table]
        conditions: dict[str, Any] = {}
        for name, cell in equal.items():
            if name in TAGS[table]:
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

    def _index(self, table: str, names: tuple[str, ...]) -> Index:
        rows = self.all(table)
        for name in names:
            if name != "gear":
                rows = [row for row in rows if row[name] not in (None, NOT_EXAMINED)]
        columns = [
            map(tag_key, cells) if name in TAGS[table] else cells
            for name in names
            for cells in [map(itemgetter(name), rows)]
        ]
        index: Index = defaultdict(list)
        for key, row in zip(zip(*columns, strict=True), rows, strict=True):
            index[key].append(row)
        self._indexes[table, *names] = index
        return index

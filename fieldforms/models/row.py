import json
from collections.abc import Callable, Iterator, Mapping
from typing import Any, ClassVar

from django.db import models
from django.db.models import Count, Max
from django.db.models.functions import Cast

from fieldforms.batches import batches
from fieldforms.columns import NOT_EXAMINED, Cells, Column
from fieldforms.models.seasons import Season


class RowQuerySet(models.QuerySet[Any]):
    def live(self) -> "RowQuerySet":
        return self.filter(voided=False)

    def sheet_state(self, date: object, site: str) -> Cells:
        """What changes whenever a row of one day's sheet does."""
        sheet = self.filter(date=date, site=site)
        return sheet.aggregate(season_revision=Max("season_revision"), rows=Count("pk"))

    def cells(self, counter: str = "revision") -> Iterator[Cells]:
        """Each row's id, `counter`, `voided` and cells, without the cost of model instances."""
        form: type[Row] = self.model
        names = ("id", counter, "voided", *form.columns)
        # Each distinct value is converted once, and then shared by the rows that have it.
        readers = [_Converted(c.from_database).__getitem__ for c in form.columns.values()]
        listed = _Converted(json.loads)
        # As text, or Django would build an object for each.
        texts = (Cast(name, models.TextField()) for name in ("not_examined", "row_id"))
        stored = self.values_list(*texts, *names[1:])
        for some in batches(stored.iterator(chunk_size=2000), 2000):
            unexamined, ids, counts, voided, *values = zip(*some, strict=True)
            columns = map(_dashed, ids), counts, voided, *map(map, readers, values)
            for row, not_examined in zip(zip(*columns, strict=True), unexamined, strict=True):
                cells = dict(zip(names, row, strict=False))
                for name in listed[not_examined]:
                    cells[name] = NOT_EXAMINED
                yield cells


class _Converted(dict[Any, Any]):
    def __init__(self, convert: Callable[[Any], Any]) -> None:
        self._convert = convert

    def __missing__(self, stored: Any) -> Any:
        self[stored] = converted = self._convert(stored)
        return converted


def _dashed(text: str) -> str:
    """A UUID as it is written. SQLite keeps it without its dashes."""
    if "-" in text:
        return text
    return f"{text[:8]}-{text[8:12]}-{text[12:16]}-{text[16:20]}-{text[20:]}"


class Row(models.Model):
    """One line of a form. Write it through `fieldforms.sync.record`, never with `save`."""

    table: ClassVar[str]  # the name of its file and of its REST route
    title: ClassVar[str]
    noun: ClassVar[str] = "row"
    stage: ClassVar[int | None] = None  # the event whose sites it is filled in at, if only one
    office: ClassVar[bool] = False  # filled in afterwards, and not day by day
    leader_only: ClassVar[bool] = False
    once_a_day: ClassVar[bool] = False  # one row a day and site
    instructions: ClassVar[tuple[str, ...]] = ()  # shown and printed with the form
    columns: ClassVar[dict[str, Column]] = {}

    season = models.ForeignKey(Season, models.PROTECT, related_name="+", db_index=False)
    row_id = models.UUIDField(help_text="Made by the device.")
    revision = models.PositiveIntegerField(default=0)
    season_revision = models.PositiveBigIntegerField(help_text="When it last changed.")
    voided = models.BooleanField(default=False)
    author = models.CharField(max_length=150, blank=True)
    not_examined = models.JSONField(default=list)
    edited_in = models.JSONField(default=dict, help_text="Each edited cell's last revision.")

    objects: ClassVar[models.Manager["Row"]]

    class Meta:
        abstract = True
        constraints = [models.UniqueConstraint("season", "row_id", name="%(class)s_once")]
        indexes = [models.Index("season", "season_revision", name="%(class)s_changed")]

    def __str__(self) -> str:
        return f"{self.table} {self.row_id}"

    @classmethod
    def of(cls, season: Season) -> RowQuerySet:
        """A season's rows, void ones too, in the order in which they arrived."""
        return RowQuerySet(cls).filter(season=season).order_by("pk")

    @classmethod
    def cells_from(cls, stored: Mapping[str, Any]) -> Cells:
        return {
            "id": str(stored["row_id"]),
            "revision": stored["revision"],
            "voided": stored["voided"],
            **{name: column.from_database(stored[name]) for name, column in cls.columns.items()},
            **dict.fromkeys(stored["not_examined"], NOT_EXAMINED),
        }

    @classmethod
    def describe(cls) -> dict[str, Any]:
        about = ("table", "title", "noun", "stage", "office", "leader_only", "once_a_day")
        columns = [column.describe() for column in cls.columns.values()]
        return {name: getattr(cls, name) for name in about} | {
            "instructions": cls.instructions,
            "columns": columns,
        }

    def cells(self) -> Cells:
        return self.cells_from(vars(self))

    def fill(self, cells: Cells) -> None:
        not_examined = set(self.not_examined) - cells.keys()
        for name, cell in cells.items():
            if name == "voided":
                self.voided = cell
                continue
            stored = self.columns[name].to_database(cell)
            vars(self).update(stored)
            if cell == NOT_EXAMINED and stored[name] is None:
                not_examined.add(name)
        self.not_examined = sorted(not_examined)

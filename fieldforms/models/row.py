"""The abstract model that every form's rows share, and its queryset."""

import json
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import Any, ClassVar

from django.db import models
from django.db.models import Count, Max
from django.db.models.functions import Cast

from fieldforms.columns import NOT_EXAMINED, Cells, Column
from fieldforms.db.batches import batches
from fieldforms.models.season_form import SeasonForm
from fieldforms.models.seasons import Season
from fieldforms.protocol import FormSettings


class RowQuerySet(models.QuerySet[Any]):
    """The rows of one form in one season. Get one from a model's `of`."""

    # Django hands this on to every queryset made from this one, and to the rows that they give.
    _known_related_objects: dict[Any, dict[int, Season]]

    @property
    def season(self) -> Season:
        """Return the season that was passed to `Row.of`."""
        (season,) = self._known_related_objects[self.model.season.field].values()
        return season

    def live(self) -> "RowQuerySet":
        """Return the rows that are not void."""
        return self.filter(voided=False)

    def sheet_state(self, date: object, site: str) -> Cells:
        """Return the last revision and the row count of one day's sheet.

        One or the other changes whenever a row of the sheet does.
        """
        sheet = self.filter(date=date, site=site)
        return sheet.aggregate(season_revision=Max("season_revision"), rows=Count("pk"))

    def cells(self, *, form: SeasonForm | None = None) -> Iterator[Cells]:
        """Yield each row's id, `revision`, `voided` and cells, without building model instances."""
        form = form or self.model.under(self.season.protocol)
        if not form.own and not form.renamed:
            return self.field_cells()
        rows = self.field_cells(own_cells=True)
        return (form.from_fields(row, row.pop("own_cells")) for row in rows)

    def field_cells(self, counter: str = "revision", *, own_cells: bool = False) -> Iterator[Cells]:
        """Yield each row's cells by the names of the model's fields, whatever the protocol.

        `counter` names the revision field to include. With `own_cells`, that field comes too.
        """
        form: type[Row] = self.model
        names = ("id", counter, "voided", *form.columns, *(["own_cells"] if own_cells else []))
        # Each distinct value is converted once, and then shared by the rows that have it.
        readers: list[Callable[[Any], Any]] = [
            _ConversionCache(c.from_database).__getitem__ for c in form.columns.values()
        ]
        readers += [dict] if own_cells else []
        parsed_lists = _ConversionCache(json.loads)
        # As text, or Django would build an object for each.
        texts = (Cast(name, models.TextField()) for name in ("not_examined", "row_id"))
        stored = self.values_list(*texts, *names[1:])
        for batch in batches(stored.iterator(chunk_size=2000), 2000):
            unexamined, ids, counts, voided, *values = zip(*batch, strict=True)
            columns = map(_with_dashes, ids), counts, voided, *map(map, readers, values)
            for row, not_examined in zip(zip(*columns, strict=True), unexamined, strict=True):
                cells = dict(zip(names, row, strict=False))
                for name in parsed_lists[not_examined]:
                    cells[name] = NOT_EXAMINED
                yield cells


class _ConversionCache(dict[Any, Any]):
    """A dict that converts each missing key with a function, and keeps the result."""

    def __init__(self, convert: Callable[[Any], Any]) -> None:
        self._convert = convert

    def __missing__(self, stored: Any) -> Any:
        self[stored] = converted = self._convert(stored)
        return converted


def _with_dashes(text: str) -> str:
    """Return a UUID's text with its dashes, which SQLite does not store."""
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
    own_cells = models.JSONField(default=dict, help_text="Of the project's own columns.")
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
        """Return a season's rows, void ones too, in the order in which they arrived."""
        rows = RowQuerySet(cls)
        rows._known_related_objects = {cls.season.field: {season.pk: season}}
        return rows.filter(season=season).order_by("pk")

    @classmethod
    def under(cls, settings: FormSettings) -> SeasonForm:
        """Return this form as a protocol has it.

        The model's own `columns` are only what every protocol starts from.
        """
        return _season_form(cls, settings.form_settings)

    @classmethod
    def cells_from(cls, stored: Mapping[str, Any], settings: FormSettings) -> Cells:
        """Convert a row's stored field values to its cells under a protocol."""
        cells = {
            "id": str(stored["row_id"]),
            "revision": stored["revision"],
            "voided": stored["voided"],
            **{name: column.from_database(stored[name]) for name, column in cls.columns.items()},
            **dict.fromkeys(stored["not_examined"], NOT_EXAMINED),
        }
        return cls.under(settings).from_fields(cells, stored["own_cells"])

    def cells(self) -> Cells:
        """Return this row's id, `revision`, `voided` and cells."""
        return self.cells_from(vars(self), self.season.protocol)

    def fill(self, cells: Cells) -> None:
        """Set the model's fields from these cells, without saving."""
        cells, own = self.under(self.season.protocol).to_fields(cells)
        self.own_cells = {n: cell for n, cell in (self.own_cells | own).items() if cell is not None}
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


@lru_cache(maxsize=1024)
def _season_form(model: type[Row], settings: str) -> SeasonForm:
    return SeasonForm(model, FormSettings.model_validate_json(settings))

"""A form as one season has it, and how its cells are kept in the model's fields."""

from collections.abc import Mapping
from typing import Any

from fieldforms.columns import Cells, Column
from fieldforms.columns.tailoring import NAMES_FOR_OTHER_SPECIES, tailor_columns
from fieldforms.protocol import FormSettings

FORM_ATTRIBUTES = (
    "table",
    "title",
    "noun",
    "stage",
    "office",
    "leader_only",
    "once_a_day",
    "instructions",
)


class SeasonForm:
    """A form fitted to one protocol.

    Get one from a model's `under`, or all of them from `forms_under`.
    """

    table: str
    title: str
    noun: str
    stage: int | None
    office: bool
    leader_only: bool
    once_a_day: bool
    instructions: tuple[str, ...]

    def __init__(self, model: Any, settings: FormSettings) -> None:
        vars(self).update({name: getattr(model, name) for name in FORM_ATTRIBUTES})
        self.settings = settings
        self.columns: dict[str, Column] = tailor_columns(self.table, model.columns, settings)
        #: The name, label and plausible limits of each column that has them.
        self.ranges: list[tuple[str, str, float, float]] = [
            (name, column.label, limits[0], limits[1])
            for name, column in self.columns.items()
            if (limits := getattr(column, "plausible", None))
        ]
        self.unique = tuple(name for name, column in self.columns.items() if column.unique)
        #: The project's own columns, which a row keeps together in `own_cells`.
        self.own = [column.name for column in settings.columns if column.table == self.table]
        other_names = {
            field: name for field, name in NAMES_FOR_OTHER_SPECIES.items() if field in model.columns
        }
        #: The name of the cell that each model field holds, where the two names differ.
        self.renamed = {} if settings.is_chinook else other_names
        #: Cells by the names that they have under another species, which a device may still use.
        self.aliases = self.renamed or {name: field for field, name in other_names.items()}
        self._fields = {name: field for field, name in self.renamed.items()}

    def __repr__(self) -> str:
        return f"<SeasonForm {self.table}>"

    def describe(self) -> dict[str, Any]:
        """Return the form and its columns as JSON, for devices."""
        columns = [column.describe() for column in self.columns.values()]
        return {name: getattr(self, name) for name in FORM_ATTRIBUTES} | {"columns": columns}

    def label_of(self, name: str) -> str:
        """Return a column's label, or one made from its name if the form lacks it.

        History may name a column that the form no longer has.
        """
        column = self.columns.get(self.aliases.get(name, name))
        return column.label if column else name.replace("_", " ").capitalize()

    def from_fields(self, cells: Cells, own_cells: Mapping[str, Any]) -> Cells:
        """Combine the cells of the model's fields and of `own_cells` into the form's cells."""
        if self.renamed:
            cells = {self.renamed.get(field, field): cell for field, cell in cells.items()}
        for name in self.own:
            cells[name] = own_cells.get(name)
        return cells

    def to_fields(self, cells: Cells) -> tuple[Cells, Cells]:
        """Split the form's cells into those of the model's fields and those of `own_cells`."""
        if not self.own and not self.renamed:
            return cells, {}
        fields = {self._fields.get(n, n): cell for n, cell in cells.items() if n not in self.own}
        return fields, {name: cells[name] for name in self.own if name in cells}

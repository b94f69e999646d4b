"""A form as one season has it, and how its cells are kept in the model's fields."""

from collections.abc import Mapping
from typing import Any

from fieldforms.columns import Cells, Column
from fieldforms.columns.tailoring import FOR_OTHER_SPECIES, tailored
from fieldforms.protocol import FormSettings

ABOUT = ("table", "title", "noun", "stage", "office", "leader_only", "once_a_day", "instructions")


class SeasonForm:
    """Get one from a model's `under`, or all of them from `forms_under`."""

    table: str
    title: str
    noun: str
    stage: int | None
    office: bool
    leader_only: bool
    once_a_day: bool
    instructions: tuple[str, ...]

    def __init__(self, model: Any, settings: FormSettings) -> None:
        vars(self).update({name: getattr(model, name) for name in ABOUT})
        self.settings = settings
        self.columns: dict[str, Column] = tailored(self.table, model.columns, settings)
        #: The name, label and plausible limits of each column that has them.
        self.ranges: list[tuple[str, str, float, float]] = [
            (name, column.label, limits[0], limits[1])
            for name, column in self.columns.items()
            if (limits := getattr(column, "plausible", None))
        ]
        self.unique = tuple(name for name, column in self.columns.items() if column.unique)
        #: The project's own columns, which a row keeps together in `own_cells`.
        self.own = [column.name for column in settings.columns if column.table == self.table]
        twins = {field: name for field, name in FOR_OTHER_SPECIES.items() if field in model.columns}
        #: The cell that a field holds, where their names differ.
        self.renamed = {} if settings.is_chinook else twins
        #: Cells by the names that they have under another species, which a device may still use.
        self.aliases = self.renamed or {name: field for field, name in twins.items()}
        self._fields = {name: field for field, name in self.renamed.items()}

    def __repr__(self) -> str:
        return f"<SeasonForm {self.table}>"

    def describe(self) -> dict[str, Any]:
        columns = [column.describe() for column in self.columns.values()]
        return {name: getattr(self, name) for name in ABOUT} | {"columns": columns}

    def label_of(self, name: str) -> str:
        """History may name a column that the form no longer has."""
        column = self.columns.get(self.aliases.get(name, name))
        return column.label if column else name.replace("_", " ").capitalize()

    def from_fields(self, cells: Cells, own_cells: Mapping[str, Any]) -> Cells:
        """The form's cells, from those of the model's fields and the row's own."""
        if self.renamed:
            cells = {self.renamed.get(field, field): cell for field, cell in cells.items()}
        for name in self.own:
            cells[name] = own_cells.get(name)
        return cells

    def to_fields(self, cells: Cells) -> tuple[Cells, Cells]:
        """The reverse of `from_fields`."""
        if not self.own and not self.renamed:
            return cells, {}
        fields = {self._fields.get(n, n): cell for n, cell in cells.items() if n not in self.own}
        return fields, {name: cells[name] for name in self.own if name in cells}

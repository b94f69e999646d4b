"""The office's form for correcting one row."""

from typing import Any

from django import forms

from fieldforms.columns import NOT_EXAMINED, Cell, Cells, Code, Column, SiteName, SizeClassName
from fieldforms.models import Row
from fieldforms.protocol import Protocol
from fieldforms.sync.changes import parse_cells


class RowForm(forms.Form):
    """A form with every cell of one row. Once it is valid, `edited` holds the changed cells."""

    seen = forms.JSONField(widget=forms.HiddenInput)

    def __init__(self, data: Any, row: Row, protocol: Protocol) -> None:
        self.form, self.protocol = type(row), protocol
        cells, tailored = row.cells(), self.form.under(protocol)
        # A project names its own columns, so a prefix keeps them apart from the page's controls.
        self.field_names = {
            name: f"own-{name}" if name in tailored.own else name
            for name, column in tailored.columns.items()
            if not column.hidden or cells[name] is not None
        }
        initial = {field: cells[name] for name, field in self.field_names.items()}
        super().__init__(self._with_prefixes(data), initial=initial | {"seen": cells})
        for name, field in self.field_names.items():
            self.fields[field] = self._field(tailored.columns[name])

    def __getitem__(self, name: str) -> forms.BoundField:
        """Return a field by its own name, or else by its column's."""
        return super().__getitem__(
            self.field_names.get(name, name) if name not in self.fields else name
        )

    def _with_prefixes(self, data: Any) -> Any:
        """Return the data, with any own column that came under its bare name also prefixed.

        Release 0.2.0's page sent them so, and its controls win over a column of the same name.
        """
        if data is None:
            return None
        data = data.copy()
        for name, field in self.field_names.items():
            if field not in data and name in data and name not in ("seen", "void"):
                data[field] = data[name]
        return data

    def _field(self, column: Column) -> forms.CharField:
        if isinstance(column, Code) and column.question:
            return _question_field(column)
        label = f"{column.label} ({column.unit})" if column.unit else column.label
        return forms.CharField(label=label, required=False, widget=self._widget(column))

    def _widget(self, column: Column) -> forms.Widget:
        choices: list[tuple[str, str]]
        if isinstance(column, Code):
            choices = [
                (c.code, c.code if c.label in c.code else f"{c.code}, {c.label}")
                for c in column.choices
            ]
        elif isinstance(column, SiteName):
            choices = [(site.name, site.name) for site in self.protocol.sites]
        elif isinstance(column, SizeClassName):
            choices = [(size.name, size.name) for size in self.protocol.size_classes]
        else:
            return (
                forms.Textarea({"rows": 1})
                if getattr(column, "longest", 0) > 100
                else forms.TextInput()
            )
        not_examined = [(NOT_EXAMINED, "NE, not examined")] if column.observed else []
        return forms.Select(choices=[("", ""), *choices, *not_examined])

    def clean(self) -> None:
        seen = self.cleaned_data.pop("seen", None)
        self.as_seen: Cells = seen if isinstance(seen, dict) else {}
        typed = {
            name: self.cleaned_data[field]
            for name, field in self.field_names.items()
            if field in self.cleaned_data
        }
        cells, errors = parse_cells(self.form, typed, self.protocol)
        self.edited: dict[str, Cell] = {
            n: cell for n, cell in cells.items() if cell != self.as_seen.get(n)
        }
        for name, messages in errors.items():
            # A cell left as it was is not saved, so it must not stop the row from being voided.
            if name not in self.as_seen or typed.get(name) != str(self.as_seen[name]):
                self.add_error(self.field_names.get(name), messages[0])


def _question_field(column: Code) -> forms.CharField:
    """Return radio buttons that ask a column's question and explain each answer."""
    choices = [(c.code, f"{c.label.capitalize()}. {c.meaning}") for c in column.choices]
    choices += [(NOT_EXAMINED, "Not examined (NE)."), ("", "Not given.")]
    return forms.CharField(
        label=f"{column.label}: {column.question}",
        required=False,
        help_text=column.about,
        widget=forms.RadioSelect(choices=choices),
    )

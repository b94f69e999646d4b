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
        cells = row.cells()
        super().__init__(data, initial=cells | {"seen": cells})
        for name, column in self.form.under(protocol).columns.items():
            if column.hidden and cells[name] is None:
                continue
            if isinstance(column, Code) and column.question:
                self.fields[name] = _question_field(column)
                continue
            label = f"{column.label} ({column.unit})" if column.unit else column.label
            self.fields[name] = forms.CharField(
                label=label, required=False, widget=self._widget(column)
            )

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
        cells, errors = parse_cells(self.form, self.cleaned_data, self.protocol)
        self.edited: dict[str, Cell] = {
            n: cell for n, cell in cells.items() if cell != self.as_seen.get(n)
        }
        for name, messages in errors.items():
            # A cell left as it was is not saved, so it must not stop the row from being voided.
            if name not in self.as_seen or self.cleaned_data.get(name) != str(self.as_seen[name]):
                self.add_error(name, messages[0])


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

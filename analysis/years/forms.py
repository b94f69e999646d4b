"""The forms of the pages on past years and planning."""

from typing import Any

from django import forms
from django.forms.boundfield import BoundField

from analysis.models import PastYear
from analysis.models.years import MAX_FISH
from analysis.years.planning.forecast import SIBLINGS
from analysis.years.planning.plan import MAX_PLACES
from analysis.years.summaries import BROOD_AGES, CWT_COUNTS, FIGURES, summary_figures
from fieldforms.protocol import Protocol

DEFAULT_AGES = ("0.2", "0.3", "0.4", "1.1", "1.2", "1.3", "1.4", "1.5", "2.2", "2.3", "2.4")
MAX_FILE_BYTES = 2 * 1024 * 1024


def year_field() -> forms.IntegerField:
    return forms.IntegerField(min_value=1900, max_value=2200)


def float_field(label: str, low: float, high: float, **options: Any) -> forms.FloatField:
    return forms.FloatField(label=label, min_value=low, max_value=high, **options)


class YearForm(forms.Form):
    year = year_field()


class SummaryForm(forms.Form):
    """The form for one past year's summary.

    `replaces` is the id of the record that the page showed, so that an old page cannot overwrite a
    later change.
    """

    replaces = forms.IntegerField(required=False, widget=forms.HiddenInput)

    def __init__(self, data: Any, *, year: int, summary: PastYear | None) -> None:
        stored = summary_figures(summary)
        super().__init__(data, initial=stored | {"replaces": summary and summary.pk})
        self.fields |= forms.fields_for_model(
            PastYear,
            FIGURES,
            widgets={"mean_marking_date": forms.DateInput({"type": "date"}, "%Y-%m-%d")},
        )
        self._ages = sorted({*DEFAULT_AGES, *stored["ages"]})
        for age in self._ages:
            self.fields[f"age_{age}"] = float_field(f"Age {age}", 0, MAX_FISH, required=False)
            self.initial[f"age_{age}"] = stored["ages"].get(age)
        self._broods = [str(year - age) for age in BROOD_AGES]
        for brood in self._broods:
            for count in CWT_COUNTS:
                self.fields[f"{count}_{brood}"] = forms.IntegerField(
                    label=f"{count.capitalize()}, brood {brood}",
                    min_value=0,
                    max_value=MAX_FISH,
                    required=False,
                    initial=stored["cwt"].get(brood, {}).get(count),
                )
        for name, value in self.initial.items():
            if isinstance(value, float) and value.is_integer():
                self.initial[name] = int(value)

    def figure_fields(self) -> list[BoundField]:
        return [self[name] for name in FIGURES if name not in ("set_aside", "source")]

    def age_fields(self) -> list[BoundField]:
        return [self[f"age_{age}"] for age in self._ages]

    def brood_rows(self) -> dict[str, list[BoundField]]:
        return {b: [self[f"{count}_{b}"] for count in CWT_COUNTS] for b in self._broods}

    def figures(self) -> dict[str, Any]:
        """Return the cleaned values as keyword arguments for `save_summary`."""
        given = self.cleaned_data
        ages = {age: given[f"age_{age}"] for age in self._ages}
        broods = {b: {count: given[f"{count}_{b}"] for count in CWT_COUNTS} for b in self._broods}
        return {name: given[name] for name in FIGURES} | {
            "ages": {age: fish for age, fish in ages.items() if fish is not None},
            "cwt": {
                brood: {name: count or 0 for name, count in counts.items()}
                for brood, counts in broods.items()
                if any(counts.values())
            },
        }


class LoadForm(forms.Form):
    file = forms.FileField(help_text="CSV, TSV or Excel, with a row for each year.")
    replace = forms.BooleanField(label="Replace stored figures that differ", required=False)

    def clean_file(self) -> Any:
        if self.cleaned_data["file"].size > MAX_FILE_BYTES:
            raise forms.ValidationError("A table of years is far smaller than this file.")
        return self.cleaned_data["file"]


class PlanForm(forms.Form):
    year = year_field()
    marked_fraction = float_field(
        "Marked fraction", 0.0001, 1, required=False, help_text="Past R ÷ C. If blank, M ÷ the run."
    )
    accuracy = float_field("Abundance within, %", 1, 99)
    confidence = float_field("Confidence, %", 50, 99.9)
    margin = float_field("Age and sex within, points", 0.5, 50)
    unreadable = float_field("Unreadable scales, %", 0, 95)
    source = forms.CharField(label="Where these inputs are from", max_length=500, required=False)

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        for position, age in enumerate(SIBLINGS):
            label = f"Inriver run, age {age}"
            self.fields[f"run_{position}"] = float_field(label, 0, MAX_FISH, required=False)
        for kind, rows in MAX_PLACES.items():
            for row in range(rows):
                name, label = f"{kind}_{row}", f"{kind.capitalize()} {row + 1}"
                self.fields[name] = forms.CharField(label=label, max_length=100, required=False)
                for position, age in enumerate(SIBLINGS):
                    rate = float_field(f"{label}, age {age}", 0, 1, required=False)
                    self.fields[f"{name}_{position}"] = rate

    def run_fields(self) -> list[BoundField]:
        return [self["year"], *(self[f"run_{i}"] for i in range(len(SIBLINGS)))]

    def objective_fields(self) -> list[BoundField]:
        return [self[name] for name in ("accuracy", "confidence", "margin", "unreadable")]

    def places(self) -> dict[str, list[list[BoundField]]]:
        """Return the gear and tributary rows to show: those filled in, and two blank ones."""
        shown = {}
        for kind, limit in MAX_PLACES.items():
            suffixes = ["", *(f"_{i}" for i in range(len(SIBLINGS)))]
            rows = [[self[f"{kind}_{row}{each}"] for each in suffixes] for row in range(limit)]
            used = [i for i, row in enumerate(rows) if any(field.value() for field in row)]
            shown[kind] = rows[: max(used, default=-1) + 3]
        return shown

    def inputs(self) -> dict[str, Any]:
        """Return the values that are not blank, as `Plan.inputs` stores them."""
        return {
            name: int(value) if isinstance(value, float) and value.is_integer() else value
            for name, value in self.cleaned_data.items()
            if value not in (None, "")
        }


class IndexSitesForm(forms.Form):
    sites = forms.MultipleChoiceField(
        label="Index tributaries",
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose the tributaries whose surveys give the catch rate."},
    )

    def __init__(self, data: Any, *, protocol: Protocol) -> None:
        super().__init__(data, initial={"sites": protocol.catch_rate and protocol.catch_rate.sites})
        field = self.fields["sites"]
        assert isinstance(field, forms.MultipleChoiceField)
        field.choices = [(site.name, site.name) for site in protocol.sites if 2 in site.events]

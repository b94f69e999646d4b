"""The page on which a leader fits the forms to the project: species, marks, gears and columns."""

import re
from collections.abc import Iterator
from typing import Any, get_args

from django import forms
from django.utils.text import slugify

from fieldforms.columns import Entry
from fieldforms.columns.tailoring import may_hide
from fieldforms.forms.protocol import count_field
from fieldforms.forms.protocol_lists import build_formset, cleaned_rows
from fieldforms.forms.sections import SectionedForm
from fieldforms.models import FISH, FORMS, forms_under
from fieldforms.protocol import Protocol, fold
from fieldforms.protocol.form_settings import UPPER_PUNCH, Kind
from fieldforms.species import CHINOOK, LENGTH_TYPES, MID_EYE_TO_FORK, SPECIES

# The coded wire tag form is worked out from the fish, and nobody types its rows.
TYPED_TABLES = [
    *FISH,
    *(table for table in FORMS if table not in FISH and not table.startswith("cwt_")),
]
BOTH_EVENTS = "both"


class NameListField(forms.CharField):
    """A field for a list of names, typed with commas between them."""

    def __init__(self, label: str, about: str = "") -> None:
        super().__init__(label=label, help_text=about, required=False)

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> Any:
        return [name.strip() for name in (value or "").split(",") if name.strip()]

    def has_changed(self, initial: Any, data: Any) -> bool:
        return bool((self.prepare_value(initial) or "") != (data or ""))


class RangeField(forms.CharField):
    """A field for one range such as 200-1300, or for several with commas between."""

    def __init__(self, label: str, about: str = "", *, several: bool = False) -> None:
        super().__init__(label=label, help_text=about, required=False)
        self.several = several

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        return ", ".join(f"{low}-{high}" for low, high in (value if self.several else [value]))

    def to_python(self, value: Any) -> Any:
        parts = [part for part in (value or "").split(",") if part.strip()]
        found = [re.fullmatch(r"\s*(\d{1,4})\s*(?:-|–|to)\s*(\d{1,4})\s*", p, re.A) for p in parts]
        ranges = [[int(each[1]), int(each[2])] for each in found if each]
        in_order = all(low <= high for low, high in ranges)
        if len(ranges) < len(parts) or not in_order or (len(ranges) > 1 and not self.several):
            raise forms.ValidationError("Write a range as 1-4, the lower bound first.")
        return ranges if self.several else next(iter(ranges), None)


def datalist_field(label: str, name: str, about: str) -> forms.CharField:
    """Return a text field that suggests the values of the page's `<name>-suggestions` list."""
    widget = forms.TextInput({"list": f"{name}-suggestions"})
    return forms.CharField(label=label, max_length=100, help_text=about, widget=widget)


class OwnColumnForm(forms.Form):
    """One column that a project adds to a form."""

    table = forms.ChoiceField(
        label="Form",
        choices=[
            ("", ""),
            (BOTH_EVENTS, "Both forms for fish"),
            *((table, FORMS[table].title) for table in TYPED_TABLES),
        ],
    )
    label = forms.CharField(max_length=100, required=False)
    kind = forms.ChoiceField(choices=[(kind, kind) for kind in get_args(Kind)], initial="text")
    choices = NameListField("Choices, with commas")
    unit = forms.CharField(max_length=20, required=False)
    name = forms.CharField(
        label="Name in files",
        max_length=40,
        required=False,
        widget=forms.TextInput({"placeholder": "From the label"}),
    )
    unique = forms.BooleanField(label="Flag a repeat", required=False)

    def clean(self) -> None:
        given = self.cleaned_data
        given["name"] = given.get("name") or slugify(given.get("label", "")).replace("-", "_")[:40]
        if not given["name"]:
            self.add_error("label", "Give the column a label.")


class FormSettingsForm(SectionedForm):
    """The settings that shape the field forms: species, limits, marks, gears and columns."""

    species = datalist_field("Species", "species", "Any species may be typed.")
    length_type = datalist_field("Length measured", "length_type", "Or type your own.")
    latin_name = forms.CharField(max_length=200, required=False, help_text="For the report.")
    species_code = forms.CharField(max_length=12, required=False, help_text="For the tag lab.")
    plausible__length_mm = RangeField(
        "Lengths (mm)", "A length outside these counts once accepted."
    )
    plausible__smallest_female_mm = count_field("Smallest female (mm)", required=True)
    plausible__freshwater_age = RangeField("Freshwater ages")
    plausible__ocean_age = RangeField("Ocean ages")
    plausible__length_by_ocean_age = RangeField(
        "Lengths by age (mm)", "For ocean age 1, 2 and so on, with commas.", several=True
    )
    tag_types = NameListField(
        "Other tag types", "Numbered tags beside spaghetti and t-bar, such as disc."
    )
    pit_tag_types = NameListField(
        "PIT tag types",
        "Chips that a reader scans, such as PIT or HDX. Crews get letter keys, and no code is "
        "guessed for them.",
    )
    second_mark = forms.CharField(
        max_length=100, required=False, help_text="Such as left ventral clip."
    )
    gears__marking = NameListField("Other marking gears", "With commas, such as tangle net, trap.")
    gears__recovery = NameListField("Other recovery gears", "With commas, such as weir, spear.")
    letters_in = forms.MultipleChoiceField(
        label="Letter keys for",
        choices=[("tag_number", "Tags"), ("scale_card", "Scale cards")],
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="A tablet otherwise shows its number pad.",
    )

    SECTIONS = {
        "The fish": ("species", "length_type", "latin_name"),
        "What is plausible": ("plausible",),
        "Marks and gears": ("tag_types", "pit_tag_types", "second_mark", "gears", "letters_in"),
    }

    def __init__(self, data: Any, protocol: Protocol) -> None:
        self.protocol, self.settings = protocol, protocol.as_json()
        shown = forms_under(protocol.changed(hidden=[]))
        #: For each form's title, its columns that can be hidden: their setting, and their label.
        self.hideable = {
            shown[table].title: [
                (f"{table}.{name}", column.label)
                for name, column in shown[table].columns.items()
                if may_hide(column) and column.entry not in (Entry.OFFICE, Entry.HEADER)
            ]
            for table in TYPED_TABLES
            if not shown[table].office
        }
        self.hideable_names = [name for columns in self.hideable.values() for name, _ in columns]
        initial = self.initial_from(self.settings)
        # Each type is shown in one of the two fields, though the setting `tag_types` has them all.
        initial["tag_types"] = [n for n in protocol.tag_types if n not in protocol.pit_tag_types]
        initial["hidden"] = [
            name for name in self.hideable_names if protocol.hides(*name.split("."))
        ]
        super().__init__(data, initial=initial)
        self.fields["hidden"] = forms.MultipleChoiceField(
            choices=[(name, name) for name in self.hideable_names], required=False
        )
        self.columns = build_formset(OwnColumnForm, data, "columns", self.settings["columns"])

    def is_valid(self) -> bool:
        return super().is_valid() & self.columns.is_valid()

    def hideable_by_form(self) -> Iterator[tuple[str, list[tuple[str, str]], bool]]:
        """Yield each form's title, its hideable columns, and whether any of them is hidden."""
        for title, columns in self.hideable.items():
            yield title, columns, any(name in self["hidden"].value() for name, _ in columns)

    def suggestions(self) -> dict[str, list[str]]:
        """Return the species and length types to suggest, by field name.

        A project that has already changed one from its default is not shown the others again.
        """
        species = [each.name for each in SPECIES] if self.protocol.species == CHINOOK else []
        usual = self.protocol.length_type == MID_EYE_TO_FORK
        return {"species": species, "length_type": [t.name for t in LENGTH_TYPES] if usual else []}

    def changed_settings(self) -> dict[str, Any]:
        """Return the top-level settings that this page edits, with their new values."""
        settings: dict[str, Any] = {"columns": self._columns()} | self.cleaned_data
        for name in self.cleaned_data:
            section, _, key = name.partition("__")
            if key:
                value = settings.pop(name)
                values = settings.setdefault(section, dict(self.settings[section]))
                if value is None:
                    values.pop(key, None)  # so that the species' default applies again
                elif name in self.changed_data:
                    values[key] = value
        settings["second_mark"] = settings["second_mark"] or UPPER_PUNCH
        return settings | self._tag_types() | {"hidden": self._hidden(settings["columns"])}

    def _tag_types(self) -> dict[str, list[str]]:
        """Return `tag_types` and `pit_tag_types`. A type named in both fields is a PIT type."""
        numbered, pit = (
            self.cleaned_data[name] if name in self.changed_data else self.initial[name]
            for name in ("tag_types", "pit_tag_types")
        )
        names = [*(name for name in numbered if fold(name) not in map(fold, pit)), *pit]
        # Their order decides their keys on the capture form, so the old ones keep their places.
        kept = [name for name in self.protocol.tag_types if name in names]
        return {"tag_types": [*kept, *(n for n in names if n not in kept)], "pit_tag_types": pit}

    def _columns(self) -> list[dict[str, Any]]:
        """Return the `columns` setting, keeping the details that the page does not show."""
        earlier = {(column["table"], column["name"]): column for column in self.settings["columns"]}
        columns = []
        for row in cleaned_rows(self.columns):
            for table in FISH if row["table"] == BOTH_EVENTS else [row["table"]]:
                was = earlier.get((table, row["name"]), {})
                column = was | {name: row[name] for name in OwnColumnForm.base_fields}
                if row["kind"] not in ("integer", "number"):
                    column.pop("plausible", None)
                if ", ".join(was.get("choices", ())) == ", ".join(row["choices"]):
                    column["choices"] = was.get("choices", [])  # one of them may hold a comma
                columns.append(column | {"table": table})
        return columns

    def _hidden(self, columns: list[dict[str, Any]]) -> list[str]:
        """Return the `hidden` setting, less any of the project's columns that were removed."""
        hidden = self.protocol.hidden
        if "hidden" in self.changed_data:
            shown_here = {
                *self.hideable_names,
                *(name.partition(".")[2] for name in self.hideable_names),
            }
            hidden = [*(n for n in hidden if n not in shown_here), *self.cleaned_data["hidden"]]

        def names(own: list[dict[str, Any]]) -> set[str]:
            return {name for c in own for name in (c["name"], f"{c['table']}.{c['name']}")}

        removed = names(self.settings["columns"]) - names(columns)
        return [name for name in hidden if name not in removed]

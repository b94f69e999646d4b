"""Formsets for the protocol's lists: sites, size classes and issued tags."""

from typing import Any

from django import forms
from django.forms import BaseFormSet, formset_factory

from fieldforms.errors import InputError
from fieldforms.protocol import Protocol, fold


class SiteForm(forms.Form):
    name = forms.CharField(max_length=100)
    events = forms.ChoiceField(
        label="Used for",
        choices=[("", ""), ("1", "Marking"), ("2", "Spawning ground"), ("12", "Both")],
    )
    gear = forms.ChoiceField(label="Marking gear", required=False)
    stratum = forms.CharField(label="Pooled into stratum", max_length=100, required=False)
    was = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, protocol: Protocol, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _add_choices(self.fields["gear"], ["", *protocol.marking_gears])


class SizeClassForm(forms.Form):
    name = forms.CharField(max_length=100)
    min_mm = forms.IntegerField(label="From (mm)", min_value=0)
    event = forms.TypedChoiceField(
        label="Estimated from",
        coerce=int,
        required=False,
        choices=[
            ("", "Its own recaptures"),
            (2, "Its share of event 2"),
            (1, "Its share of event 1"),
        ],
    )


class TagRangeForm(forms.Form):
    type = forms.ChoiceField(
        required=False, choices=[("", "Any"), ("S", "Spaghetti"), ("T", "T-bar")]
    )
    letters = forms.CharField(label="Prefix", max_length=12, required=False, strip=False)
    first = forms.IntegerField(min_value=0)
    last = forms.IntegerField(min_value=0)
    site = forms.ChoiceField(label="For site", required=False, choices=[("", "Any")])
    device = forms.CharField(label="For device", max_length=100, required=False)

    def __init__(self, *args: Any, protocol: Protocol, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        _add_choices(self.fields["type"], protocol.tag_types)
        _add_choices(self.fields["site"], [site.name for site in protocol.sites])
        prefixed = any(tags.prefix for tags in protocol.tags.issued)
        if not prefixed and "tag_number" not in protocol.letters_in:
            del self.fields["letters"]


def _add_choices(field: Any, names: list[str]) -> None:
    field.choices = [*field.choices, *((name, name) for name in names)]


class ProtocolLists:
    """The three formsets of the Protocol page, validated and saved together."""

    def __init__(self, data: Any, protocol: Protocol) -> None:
        self.protocol = protocol
        strata = protocol.strata.stratum_of
        sites = [
            site.model_dump()
            | {
                "events": "".join(map(str, sorted(site.events))),
                "was": site.name,
                "stratum": strata.get(site.name),
            }
            for site in protocol.sites
        ]
        classes = [
            size.model_dump() | {"event": size.from_fraction and size.from_fraction.event}
            for size in protocol.size_classes
        ]
        self.sites = build_formset(
            SiteForm, data, "sites", sites, extra=1 if sites else 3, protocol=protocol
        )
        self.size_classes = build_formset(SizeClassForm, data, "classes", classes)
        issued = [
            tags.model_dump()
            | {"letters": tags.prefix, "site": protocol.site_names.get(fold(tags.site or ""))}
            for tags in protocol.tags.issued
        ]
        self.tags = build_formset(TagRangeForm, data, "tags", issued, protocol=protocol)

    def is_valid(self) -> bool:
        return all([rows.is_valid() for rows in (self.sites, self.size_classes, self.tags)])  # noqa: C419

    def merged_into(self, settings: dict[str, Any]) -> dict[str, Any]:
        """Return `settings` with these lists in place, and each site's new name throughout."""
        sites = cleaned_rows(self.sites)
        renamed = {site["was"]: site["name"] for site in sites}
        recovery: dict[str, list[str]] = {}
        for site in (site for site in sites if site["stratum"]):
            recovery.setdefault(site["stratum"], []).append(site["name"])
        untested = [renamed[name] for name in self.protocol.strata.untested if name in renamed]
        issued = [
            {
                "type": t["type"] or None,
                "prefix": t.get("letters", ""),
                "first": t["first"],
                "last": t["last"],
                "site": renamed.get(t["site"], t["site"]) if t["site"] else None,
                "device": t["device"] or None,
            }
            for t in cleaned_rows(self.tags)
        ]
        if rate := settings.get("catch_rate"):
            rate["sites"] = [renamed.get(name, name) for name in rate["sites"]]
        if order := settings["strata"].get("order"):
            settings["strata"]["order"] = [renamed.get(name, name) for name in order]
        periods = settings["strata"]["recovery"]
        if periods and recovery:
            raise InputError("Recovery strata are periods or groups of sites, and not both.")
        if isinstance(shifts := settings["decisions"].get("length_shift_mm"), dict):
            kept = {renamed[name]: mm for name, mm in shifts.items() if name in renamed}
            settings["decisions"]["length_shift_mm"] = kept
        return settings | {
            "sites": [self._site(site) for site in sites],
            "size_classes": self._size_classes(),
            "strata": settings["strata"] | {"recovery": periods or recovery, "untested": untested},
            "tags": settings["tags"] | {"issued": issued},
        }

    def _site(self, row: dict[str, Any]) -> dict[str, Any]:
        # The old name stays a spelling, so that rows waiting on a device still find the site.
        earlier = [
            n
            for site in self.protocol.sites
            if site.name == row["was"]
            for n in (site.name, *site.spellings)
        ]
        return {
            "name": row["name"],
            "events": [int(event) for event in row["events"]],
            "gear": row["gear"] or None,
            "spellings": [name for name in earlier if fold(name) != fold(row["name"])],
        }

    def _size_classes(self) -> list[dict[str, Any]]:
        rows = sorted(cleaned_rows(self.size_classes), key=lambda row: row["min_mm"])
        estimated = [row["name"] for row in rows if not row["event"]]
        earlier = {size.name: size for size in self.protocol.size_classes}
        classes = []
        for row in rows:
            was = earlier.get(row["name"])
            kept = (
                [name for name in was.from_fraction.of if name in estimated]
                if was and was.from_fraction
                else []
            )
            classes.append(
                {
                    "name": row["name"],
                    "min_mm": row["min_mm"],
                    "min_ocean_age": was and was.min_ocean_age,
                    "from_fraction": {"of": kept or estimated, "event": row["event"]}
                    if row["event"]
                    else None,
                }
            )
        return classes


def build_formset(
    form: type[forms.Form],
    data: Any,
    prefix: str,
    initial: list[dict[str, Any]],
    extra: int = 1,
    **form_kwargs: Any,
) -> BaseFormSet[forms.Form]:
    """Return a formset with a row for each entry of a list, and `extra` blank rows."""
    rows = formset_factory(form, extra=extra, can_delete=True, can_delete_extra=False)
    return rows(data, prefix=prefix, initial=initial, form_kwargs=form_kwargs)


def cleaned_rows(rows: BaseFormSet[forms.Form]) -> list[dict[str, Any]]:
    """Return the cleaned data of a formset's rows, less those that are blank or deleted."""
    return [
        row.cleaned_data for row in rows if row.cleaned_data and not row.cleaned_data.get("DELETE")
    ]

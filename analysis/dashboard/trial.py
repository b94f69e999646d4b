"""The form for trying other size limits, strata, estimators and composition samples."""

import datetime as dt
import re
from typing import Any
from urllib.parse import urlencode

from django import forms
from django.forms.boundfield import BoundField

from analysis.formatting import sentence
from analysis.season import ESTIMATORS
from analysis.season.estimators import choosable_estimators
from fieldforms.errors import InputError
from fieldforms.protocol import Protocol, fold

RECOMMENDED = ("", "As the tests recommend")
SOURCES = [RECOMMENDED, *((s, sentence(s)) for s in ("event 1", "event 2", "both events"))]
MARKING = [("", "One stratum"), ("periods", "By period"), ("site", "By site"), ("gear", "By gear")]
SECTIONS = ("size_classes", "strata", "decisions")


def _methods() -> list[tuple[str, str]]:
    return [RECOMMENDED, *((name, ESTIMATORS[name].label) for name in choosable_estimators())]


def _normalise(settings: dict[str, Any]) -> dict[str, Any]:
    """Return a protocol's choices in a form that compares equal when they mean the same.

    The form may list sites in another order than the protocol does, or omit an empty setting.
    """
    strata, decisions = settings["strata"], settings["decisions"]
    recovery = strata["recovery"]
    if isinstance(recovery, dict):
        recovery = {name: set(sites) for name, sites in recovery.items()}
    return {
        "size_classes": [(size["name"], size["min_mm"]) for size in settings["size_classes"]],
        "marking": strata.get("marking") or None,
        "recovery": recovery or None,
        "order": strata.get("order") or None,
        "untested": set(strata["untested"]),
        "estimator": decisions.get("estimator"),
        "composition_from": decisions.get("composition_from"),
        "length_breaks": {name: mm for name, mm in decisions["length_breaks"].items() if mm},
        "stratify_by_sex": set(decisions["stratify_by_sex"]),
        "length_shift_mm": decisions.get("length_shift_mm"),
    }


class TrialForm(forms.Form):
    """A trial's choices, which start as the protocol's.

    Once the form is valid, `changes` holds the sections of the protocol that differ.
    """

    estimator = forms.ChoiceField(choices=_methods, required=False)
    composition_from = forms.ChoiceField(label="Age and sex from", choices=SOURCES, required=False)
    marking = forms.ChoiceField(label="Marking strata", choices=MARKING, required=False)
    first_days = forms.CharField(
        label="First day of each period",
        required=False,
        max_length=600,
        help_text="Month and day, as 06-11, 07-05.",
    )

    recovery_days = forms.CharField(
        label="First day of each recovery period",
        required=False,
        max_length=600,
        help_text="If blank, the recovery strata are the sites.",
    )
    order = forms.CharField(
        label="Order of sites, for pooling",
        required=False,
        widget=forms.Textarea({"rows": 4}),
        max_length=20_000,
        help_text="One a line. Where strata are too thin, only neighbours in this list are pooled.",
    )
    length_shift_mm = forms.IntegerField(
        label="Take off event-2 lengths, mm",
        required=False,
        min_value=-200,
        max_value=200,
        help_text="If its crews measure longer. 0 accepts the lengths as they are.",
    )

    def __init__(self, data: Any, *, protocol: Protocol) -> None:
        self.protocol = protocol
        self.changes: dict[str, Any] = {}
        strata, decisions = protocol.strata, protocol.decisions
        days = strata.marking if isinstance(strata.marking, list) else []
        shift, names = decisions.length_shift_mm, [site.name for site in protocol.sites]
        self._site_order = list(dict.fromkeys([*(strata.order or ()), *names]))
        initial = {
            "estimator": decisions.estimator,
            "composition_from": decisions.composition_from,
            "marking": "periods" if days else strata.marking,
            "first_days": self._format_days(days),
            "order": "\n".join(self._site_order),
            "recovery_days": self._format_days(strata.recovery_days),
            "length_shift_mm": None if isinstance(shift, dict) else shift,
        }
        super().__init__(data, initial=initial)
        for i, size in enumerate(protocol.size_classes):
            self.fields[f"min_mm_{i}"] = forms.IntegerField(
                label=f"Shortest {size.name} fish, mm", min_value=0, initial=size.min_mm
            )
            self.fields[f"breaks_{i}"] = forms.RegexField(
                r"^[0-9]{1,4}([, ]+[0-9]{1,4}){0,9}$",
                label=f"Split {size.name} fish at, mm",
                required=False,
                strip=True,
                disabled=bool(size.from_fraction),
                initial=", ".join(map(str, decisions.length_breaks.get(size.name, ()))),
                error_messages={"invalid": "Give lengths in millimetres, as 750, 850."},
            )
            self.fields[f"by_sex_{i}"] = forms.BooleanField(
                label=f"Split {size.name} fish by sex",
                required=False,
                disabled=bool(size.from_fraction),
                initial=size.name in decisions.stratify_by_sex,
            )
        groups = strata.stratum_of
        self._sites = [site.name for site in protocol.sites if 2 in site.events]
        for i, name in enumerate(self._sites):
            self.fields[f"group_{i}"] = forms.CharField(
                label=f"Stratum of {name}", required=False, max_length=100, initial=groups.get(name)
            )
            self.fields[f"untested_{i}"] = forms.BooleanField(
                label=f"Leave {name} out of the tests",
                required=False,
                initial=name in strata.untested or groups.get(name) in strata.untested,
            )
            self.fields[f"shift_{i}"] = forms.IntegerField(
                label=f"Take off lengths at {name}, mm",
                required=False,
                min_value=-200,
                max_value=200,
                initial=shift.get(name) if isinstance(shift, dict) else None,
            )

    def query_for_shift(self, shift: int | dict[str, int]) -> str:
        """Return the query string that tries this length correction and changes nothing else."""
        values = {name: self.get_initial_for_field(f, name) for name, f in self.fields.items()}
        by_site = shift if isinstance(shift, dict) else {}
        values |= {f"shift_{i}": by_site.get(name) for i, name in enumerate(self._sites)}
        values["length_shift_mm"] = None if by_site else shift
        return urlencode({n: v for n, v in values.items() if v is not None and v is not False})

    def class_rows(self) -> dict[str, list[BoundField]]:
        return {
            sentence(size.name): [self[f"{field}_{i}"] for field in ("min_mm", "breaks", "by_sex")]
            for i, size in enumerate(self.protocol.size_classes)
        }

    def site_rows(self) -> dict[str, list[BoundField]]:
        return {
            name: [self[f"{field}_{i}"] for field in ("group", "untested", "shift")]
            for i, name in enumerate(self._sites)
        }

    def clean_first_days(self) -> list[str]:
        days = self._parse_days(self.cleaned_data["first_days"])
        if self.cleaned_data.get("marking") == "periods" and not days:
            raise forms.ValidationError("Give the first day of each period.")
        return days

    def clean_order(self) -> list[str] | None:
        known = {fold(name): name for name in self._site_order}
        lines = [line for line in self.cleaned_data["order"].splitlines() if line.strip()]
        if unknown := [line.strip() for line in lines if fold(line) not in known]:
            raise forms.ValidationError(f'"{unknown[0]}" is not one of this season\'s sites.')
        order = list(dict.fromkeys([*(known[fold(line)] for line in lines), *self._site_order]))
        return self.protocol.strata.order if order == self._site_order else order

    def clean_recovery_days(self) -> list[str]:
        return self._parse_days(self.cleaned_data["recovery_days"])

    def _format_days(self, days: list[dt.date]) -> str:
        return ", ".join(f"{d:%m-%d}" if d.year == self.protocol.year else str(d) for d in days)

    def _parse_days(self, written: str) -> list[str]:
        days = set()
        for text in re.findall(r"[^\s,;]+", written):
            try:
                *_, year, month, date = self.protocol.year, *map(int, text.split("-", 2))
                days.add(dt.date(year, month, date))
            except (ValueError, OverflowError):
                raise forms.ValidationError(f'"{text}" is not a month and day, as 07-05.') from None
        return [each.isoformat() for each in sorted(days)]

    def clean(self) -> None:
        if self.errors:
            return
        was = self.protocol.as_json()
        sizes = [
            size | {"min_mm": self.cleaned_data[f"min_mm_{i}"]}
            for i, size in enumerate(was["size_classes"])
        ]
        try:
            now = self.protocol.changed(
                size_classes=sizes, strata=self._strata(), decisions=self._decisions()
            ).as_json()
        except InputError as error:
            raise forms.ValidationError(str(error)) from None
        if _normalise(was) != _normalise(now):
            self.changes = {name: now[name] for name in SECTIONS if now[name] != was[name]}

    def _strata(self) -> dict[str, Any]:
        given = self.cleaned_data
        recovery: dict[str, list[str]] = {}
        for i, name in enumerate(self._sites):
            if given[f"group_{i}"]:
                recovery.setdefault(given[f"group_{i}"], []).append(name)
        marking = given["first_days"] if given["marking"] == "periods" else given["marking"]
        untested = [name for i, name in enumerate(self._sites) if given[f"untested_{i}"]]
        if recovery and given["recovery_days"]:
            raise InputError("Recovery strata are periods or groups of sites, and not both.")
        strata = given["recovery_days"] or recovery
        return {
            "marking": marking or None,
            "recovery": strata,
            "untested": untested,
            "order": given["order"],
        }

    def _decisions(self) -> dict[str, Any]:
        given, sizes = self.cleaned_data, list(enumerate(self.protocol.size_classes))
        breaks = {s.name: re.findall(r"\d+", given[f"breaks_{i}"]) for i, s in sizes}
        breaks = {name: sorted({*map(int, each)}) for name, each in breaks.items() if each}
        by_sex = [size.name for i, size in sizes if given[f"by_sex_{i}"]]
        estimator = ESTIMATORS.get(given["estimator"])
        if (breaks or by_sex) and estimator and not estimator.allows_splits:
            raise InputError(
                f"{estimator.label} takes each class whole. Clear the splits, or leave the "
                "estimator as the tests recommend."
            )
        shift = given["length_shift_mm"]
        by_site = {name: given[f"shift_{i}"] for i, name in enumerate(self._sites)}
        if any(mm is not None for mm in by_site.values()):
            shift = {name: (shift or 0) if mm is None else mm for name, mm in by_site.items()}
        return {
            "length_shift_mm": shift,
            "estimator": given["estimator"] or None,
            "composition_from": given["composition_from"] or None,
            "length_breaks": breaks,
            "stratify_by_sex": by_sex,
            "reason": self.protocol.decisions.reason,
            "reasons": self.protocol.decisions.reasons,
        }

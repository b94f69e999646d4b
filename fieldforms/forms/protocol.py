"""The form for the single settings on the Protocol page."""

import datetime as dt
from typing import Any

from django import forms

from fieldforms.forms.seasons import time_zone_choices
from fieldforms.forms.sections import SectionedForm
from fieldforms.protocol import Protocol

GOALS = ("escapement_goal", "inriver_goal")


def count_field(label: str, *, required: bool = False, about: str = "") -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=0, required=required, help_text=about)


def date_field(label: str, about: str = "") -> forms.DateField:
    widget = forms.DateInput({"type": "date"})
    return forms.DateField(label=label, required=False, widget=widget, help_text=about)


def parse_dates(text: str) -> list[dt.date]:
    """Parse ISO dates separated by commas or spaces, and return them in order, each once."""
    return sorted({dt.date.fromisoformat(word) for word in text.replace(",", " ").split()})


class SettingsForm(SectionedForm):
    """The protocol's dates, goals, strata, objectives and rules for tags and heads."""

    timezone = forms.ChoiceField(label="Time zone", choices=time_zone_choices)
    starts = date_field("First day")
    ends = date_field("Last day")
    marking_ends = date_field(
        "Last day of marking", "Until then, no estimate is held against the goal."
    )
    about = forms.CharField(
        label="Note on the season", required=False, widget=forms.Textarea({"rows": 2})
    )
    escapement_goal_low = count_field("Escapement goal, from")
    escapement_goal_high = count_field("Escapement goal, to")
    inriver_goal_low = count_field("Inriver goal, from")
    inriver_goal_high = count_field("Inriver goal, to")
    goal_class = forms.CharField(
        label="Class of the goals", required=False, help_text="The largest, if blank."
    )
    peak_count = count_field("Peak survey count")
    size_by = forms.ChoiceField(
        label="Size classes go by",
        choices=[("length", "Length"), ("age", "Ocean age, or length if unaged")],
    )
    strata__marking = forms.CharField(
        label="Marking strata",
        required=False,
        help_text='Each period\'s first day, as 2026-06-11, 2026-07-05; or "site", or "gear".',
    )
    strata__recovery = forms.CharField(
        label="Recovery periods",
        required=False,
        help_text="Each period's first day, for a project with one recovery site. If blank, the "
        "strata are the sites.",
    )
    handling_delay_days = forms.FloatField(
        label="Handling delay (days)",
        required=False,
        min_value=0,
        max_value=60,
        help_text="How long marking holds a fish back. If blank, the Unuk River's 6.4.",
    )
    marks_tracked = count_field(
        "Marks tracked by radio", about="If some marked fish drop back or die."
    )
    marks_that_stayed = count_field("Of those, stayed in the river")
    objectives__relative_precision = forms.FloatField(
        label="Precision",
        required=False,
        min_value=0.01,
        max_value=0.99,
        help_text="0.25 is within 25%.",
    )
    objectives__confidence = forms.FloatField(label="At confidence", min_value=0.5, max_value=0.999)
    objectives__marks = count_field("Fish to mark")
    objectives__inspected = count_field("Fish to inspect")
    objectives__drifts_per_day = count_field("Drifts a day", required=True)
    objectives__hours_per_day = forms.FloatField(label="Hours a day", min_value=0, max_value=24)
    tags__spaghetti_from_mm = count_field(
        "Spaghetti tags from (mm)", about="T-bars below. Blank for no rule."
    )
    heads__take_under_mm = count_field("Take the head under (mm)", required=True)
    heads__take_if_wand_negative = forms.BooleanField(
        label="Or with no wand signal, in event 1", required=False
    )
    heads__take_if_spent = forms.BooleanField(
        label="Or spawned out or dead, in event 2", required=False
    )

    SECTIONS = {
        "Season": ("timezone", "starts", "ends", "marking_ends", "about"),
        "Goals": ("escapement_goal", "inriver_goal", "goal_class", "peak_count"),
        "Analysis": ("size_by", "strata", "handling_delay", "marks_"),
        "Objectives": ("objectives",),
        "Tags, and heads of adipose-clipped fish": ("tags", "heads"),
    }

    def __init__(self, data: Any, protocol: Protocol) -> None:
        self.settings = protocol.as_json()
        initial = self.initial_from(self.settings)
        for goal in GOALS:
            initial[f"{goal}_low"], initial[f"{goal}_high"] = self.settings.get(goal, (None, None))
        if isinstance(initial["strata__marking"], list):
            initial["strata__marking"] = ", ".join(initial["strata__marking"])
        initial["strata__recovery"] = ", ".join(map(str, protocol.strata.recovery_days))
        if radio := protocol.marks_stayed:
            initial |= {"marks_tracked": radio.tracked, "marks_that_stayed": radio.stayed}
        super().__init__(data, initial=initial)

    def clean_strata__marking(self) -> list[dt.date] | str | None:
        text: str = self.cleaned_data["strata__marking"].strip('" ').lower()
        if text in ("", "site", "gear"):
            return text or None
        try:
            return parse_dates(text)
        except ValueError:
            raise forms.ValidationError(
                'Give dates such as 2026-06-11, or "site", or "gear".'
            ) from None

    def clean_strata__recovery(self) -> list[dt.date]:
        try:
            return parse_dates(self.cleaned_data["strata__recovery"])
        except ValueError:
            raise forms.ValidationError("Give dates such as 2026-08-10.") from None

    def clean(self) -> None:
        tracked = self.cleaned_data.pop("marks_tracked", None)
        stayed = self.cleaned_data.pop("marks_that_stayed", None)
        if (tracked is None) != (stayed is None):
            self.add_error("marks_that_stayed", "Give both the tracked and those that stayed.")
        self.cleaned_data["marks_stayed"] = (
            None if tracked is None else {"stayed": stayed, "tracked": tracked}
        )
        for goal in GOALS:
            low, high = (self.cleaned_data.pop(f"{goal}_{end}", None) for end in ("low", "high"))
            if (low is None) != (high is None) or (low or 0) > (high or 0):
                self.add_error(f"{goal}_high", "Give both bounds, the lower first, or neither.")
            self.cleaned_data[goal] = None if low is None else (low, high)

    def changed_settings(self) -> dict[str, Any]:
        """Return all the protocol's settings, with this form's values in place."""
        settings = self.settings.copy()
        for name, value in self.cleaned_data.items():
            section, _, key = name.partition("__")
            settings[section] = settings[section] | {key: value} if key else value
        return settings | {"goal_class": settings["goal_class"] or None}

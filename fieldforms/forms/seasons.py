"""Forms for starting a project and a season."""

import zoneinfo
from typing import Any

from django import forms
from django.utils.text import slugify

from fieldforms.models import Project, Season
from fieldforms.protocol import Protocol, read_protocol
from fieldforms.species import (
    CHINOOK,
    LENGTH_TYPES,
    MID_EYE_TO_FORK,
    species_by_name,
    species_of_project,
)

# What was true of one year, and must not be carried into the next.
NOT_CARRIED_OVER = {"about", "decisions", "finished", "cwt_history", "peak_count", "starts", "ends"}
NOT_CARRIED_OVER |= {"marks_stayed"}


def time_zone_choices() -> list[tuple[str, str]]:
    return [
        (name, name)
        for name in sorted(zoneinfo.available_timezones())
        if "/" in name or name == "UTC"
    ]


class ProjectForm(forms.Form):
    name = forms.CharField(
        max_length=100, help_text="The river and then the species, as Taku River coho."
    )

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if Project.objects.filter(name__iexact=name).exists():
            raise forms.ValidationError("There is already a project of that name.")
        return name


class NewSeasonForm(forms.Form):
    year = forms.IntegerField(min_value=1900, max_value=2200)
    slug = forms.SlugField(
        label="Short name",
        max_length=60,
        required=False,
        help_text="Used in addresses and file names. Left blank, it is the river and the year.",
    )
    timezone = forms.ChoiceField(
        label="The river's time zone", choices=time_zone_choices, initial="America/Juneau"
    )

    def __init__(self, data: Any, *, project: Project, this_year: int) -> None:
        self.project = project
        self.last_season: Season | None = project.seasons.order_by("year", "pk").last()
        initial: dict[str, Any] = {"year": this_year}
        if self.last_season:
            initial = {
                "year": self.last_season.year + 1,
                "timezone": self.last_season.protocol.timezone,
            }
        super().__init__(data, initial=initial)
        self.species = species_of_project(project.name) or species_by_name(CHINOOK)
        if not self.last_season and self.species.name != CHINOOK:
            self.fields["length_type"] = forms.ChoiceField(
                label=f"Length measured on each {self.species.name}",
                choices=[(kind.name, kind.name) for kind in LENGTH_TYPES],
                required=False,
            )

    def clean_length_type(self) -> str:
        return self.cleaned_data["length_type"] or MID_EYE_TO_FORK

    def clean(self) -> None:
        """Ask before starting a second season of one year.

        The box's value is the year, so that a tick does not carry over to another year.
        """
        year = self.cleaned_data.get("year")
        existing = self.project.seasons.filter(year=year).last() if year else None
        if existing is None:
            return
        confirmed = self.data.get("second_season") == str(year)
        self.fields["second_season"] = forms.BooleanField(
            label=f"Start a second season of {year}",
            required=False,
            help_text="It needs a short name of its own. The Years page uses one season a year.",
            widget=forms.CheckboxInput({"value": year}, check_test=lambda _: confirmed),
        )
        if not confirmed:
            message = (
                f'This project already has a season of {year}, "{existing.slug}". Choose another '
                "year, or tick the box below to start a second."
            )
            self.add_error("year", forms.ValidationError(message, code="year_taken"))

    def protocol(self) -> Protocol:
        """Return the last season's protocol moved to the new year, or the species' default one."""
        year = self.cleaned_data["year"]
        classes = [{"name": n, "min_mm": mm} for n, mm in self.species.size_classes.items()]
        settings: dict[str, Any] = {"species": self.species.name, "size_classes": classes}
        if self.last_season:
            settings = self.last_season.protocol.as_json()
            settings = {
                name: value for name, value in settings.items() if name not in NOT_CARRIED_OVER
            }
            settings["tags"]["issued"] = []
            for name in "marking", "recovery":
                if isinstance(days := settings["strata"].get(name), list):
                    settings["strata"][name] = sorted({_in_year(day, year) for day in days})
            if "marking_ends" in settings:
                settings["marking_ends"] = _in_year(settings["marking_ends"], year)
        river = slugify(self.project.name).split("-")[0][:50] or "season"
        slug = self.cleaned_data["slug"] or f"{river}-{year}"
        return read_protocol(
            settings | self.cleaned_data | {"project": self.project.name, "slug": slug}
        )


def _in_year(day: str, year: int) -> str:
    """Move an ISO date to another year. 29 February becomes 1 March."""
    return f"{year}{day[4:]}".replace("-02-29", "-03-01")

"""The summaries and plans that a leader enters. A change adds a record, and none is deleted."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone

from fieldforms.models import Project

MAX_FISH = 10**9


def _count_field(
    label: str, about: str = ""
) -> "models.PositiveIntegerField[int | None, int | None]":
    return models.PositiveIntegerField(
        label, null=True, blank=True, help_text=about, validators=[MaxValueValidator(MAX_FISH)]
    )


def _amount_field(label: str, about: str = "") -> "models.FloatField[float | None, float | None]":
    limits = [MinValueValidator(0), MaxValueValidator(MAX_FISH)]
    return models.FloatField(label, null=True, blank=True, help_text=about, validators=limits)


class PastYear(models.Model):
    """One year in summary. Its figures are of the goal's size class, but `ages` is of all fish."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="past_years")
    year = models.PositiveSmallIntegerField(
        validators=[MinValueValidator(1900), MaxValueValidator(2200)]
    )
    inriver = _amount_field("Inriver estimate", "Before harvest.")
    se = _amount_field("Its standard error")
    harvest = _amount_field("Harvest", "Above the marking site.")
    peak_count = _count_field("Peak count")
    marked = _count_field("Marked (M)")
    inspected = _count_field("Inspected (C)")
    recaptured = _count_field("Recaptured (R)")
    goal_low = _count_field("Goal, from")
    goal_high = _count_field("Goal, to")
    survey_fish = _count_field("Fish at index tributaries", "For the catch-rate model.")
    survey_days = _count_field("Their survey days")
    mean_marking_date = models.DateField(null=True, blank=True)
    marking_sd_days = _amount_field("Its SD, in days", "The spread of the run, not the SE.")
    set_aside = models.BooleanField(
        "Set this estimate aside",
        default=False,
        help_text="It then calibrates nothing, and an expanded count is preferred to it.",
    )
    ages = models.JSONField(default=dict, blank=True, help_text="Fish, by European age.")
    cwt = models.JSONField(default=dict, blank=True, help_text="This year's counts, by brood.")
    source = models.CharField(max_length=500, blank=True, help_text="The report that it is from.")

    author = models.CharField(max_length=150, blank=True)
    saved_at = models.DateTimeField(default=timezone.now)
    withdrawn = models.BooleanField(default=False)
    current = models.BooleanField(default=True, help_text="False once a later record replaces it.")

    class Meta:
        ordering = ["year", "pk"]
        constraints = [
            models.UniqueConstraint(
                "project", "year", condition=models.Q(current=True), name="one_current_summary"
            )
        ]

    def __str__(self) -> str:
        return f"{self.project} {self.year}, in summary"

    def extras(self) -> list[str]:
        """Return labels for the data that the summary has besides an estimate and a count."""
        held = {
            "M, C and R": self.marked,
            "ages": self.ages,
            "catch rate": self.survey_days,
            "timing": self.mean_marking_date,
            "wire tags": self.cwt,
        }
        return [name for name, value in held.items() if value]


class Plan(models.Model):
    """The inputs of the planning page, as a leader saved them."""

    project = models.ForeignKey(Project, models.PROTECT, related_name="plans")
    inputs = models.JSONField(help_text="The values of `PlanForm`, by field.")
    author = models.CharField(max_length=150, blank=True)
    saved_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.project}, plan for {self.inputs.get('year')}"

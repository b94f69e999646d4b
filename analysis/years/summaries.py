"""Checking and storing a past year's summary."""

from typing import Any, Final

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction

from analysis.models import PastYear
from analysis.models.years import MAX_FISH
from fieldforms.models import Project

FIGURES = (
    *("inriver", "se", "harvest", "peak_count", "marked", "inspected", "recaptured"),
    *("goal_low", "goal_high", "survey_fish", "survey_days"),
    *("mean_marking_date", "marking_sd_days", "set_aside", "source"),
)
CWT_COUNTS: Final = ("examined", "clipped", "checked", "tagged")
BROOD_AGES = range(2, 9)  # years from a brood to its returns
MAX_SD_DAYS = 60


def summary_figures(summary: PastYear | None) -> dict[str, Any]:
    """Return a summary's figures by name. All are blank if it is missing or withdrawn."""
    source = PastYear() if summary is None or summary.withdrawn else summary
    return {name: getattr(source, name) for name in (*FIGURES, "ages", "cwt")}


def figures_as_text(figures: dict[str, Any]) -> dict[str, str]:
    """Return the figures that are not blank as text, with one entry for each age and brood."""
    flat = {name: value for name, value in figures.items() if name not in ("ages", "cwt")}
    flat |= {f"age {age}": fish for age, fish in figures.get("ages", {}).items()}
    for brood, counts in figures.get("cwt", {}).items():
        flat[f"brood {brood}"] = "/".join(str(counts[name]) for name in CWT_COUNTS)
    return {
        name: f"{value:.12g}" if isinstance(value, float) else str(value)
        for name, value in flat.items()
        if value is not None and value is not False and value != ""
    }


@transaction.atomic
def save_summary(
    *, project: Project, year: int, author: str, withdrawn: bool = False, **figures: Any
) -> bool:
    """Change some of a year's figures, or withdraw it, and return whether anything changed.

    Raises a ValidationError if the figures are invalid or inconsistent.
    """
    Project.objects.select_for_update(no_key=True).get(pk=project.pk)  # writers take turns
    last = project.past_years.filter(year=year, current=True).first()
    merged = summary_figures(last) | figures
    summary = PastYear(project=project, year=year, author=author, withdrawn=withdrawn, **merged)
    summary.clean_fields()
    if errors := _validation_errors(summary):
        raise ValidationError(errors)
    withdraws = withdrawn and last is not None and not last.withdrawn
    if summary_figures(summary) == summary_figures(last) and not withdraws:
        return False
    project.past_years.filter(year=year, current=True).update(current=False)
    summary.save()
    return True


def _validation_errors(summary: PastYear) -> dict[str, str]:
    """Return a message, by field, for each figure that is out of range or contradicts another."""
    errors = {}
    for part, whole, message in (
        ("harvest", "inriver", "The harvest cannot be more than the inriver estimate."),
        ("recaptured", "marked", "There cannot be more recaptures than marked fish."),
        ("recaptured", "inspected", "There cannot be more recaptures than inspected fish."),
        ("goal_low", "goal_high", "Give the goal's lower bound first."),
    ):
        small, large = getattr(summary, part), getattr(summary, whole)
        if small is not None and large is not None and small > large:
            errors[part] = message
    for pair, message in (
        (("goal_low", "goal_high"), "Give both ends of the goal, or neither."),
        (("survey_fish", "survey_days"), "Give both the fish and the survey days, or neither."),
    ):
        blank = [name for name in pair if getattr(summary, name) is None]
        if len(blank) == 1:
            errors[blank[0]] = message
    if summary.mean_marking_date and summary.mean_marking_date.year != summary.year:
        errors["mean_marking_date"] = f"That date is not in {summary.year}."
    if (summary.marking_sd_days or 0) > MAX_SD_DAYS:
        errors["marking_sd_days"] = f"No run has an SD of more than {MAX_SD_DAYS} days."
    if not all(0 <= fish <= MAX_FISH for fish in summary.ages.values()):
        errors[NON_FIELD_ERRORS] = f"The fish of an age must number from 0 to {MAX_FISH:,}."
    for brood, counts in summary.cwt.items():
        ordered = [counts[name] for name in CWT_COUNTS]
        if summary.year - int(brood) not in BROOD_AGES:
            errors[NON_FIELD_ERRORS] = f"The brood of {brood} cannot return in {summary.year}."
        elif ordered != sorted(ordered, reverse=True):
            errors[NON_FIELD_ERRORS] = (
                f"Brood {brood}: of examined, clipped, checked and tagged, none can be more than "
                "the one before."
            )
    return errors

"""Adding the figures of a table of past years to those that a project has."""

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction

from analysis.years.reading.figures import ParsedYears, read_years
from analysis.years.summaries import figures_as_text, save_summary, summary_figures
from fieldforms.errors import InputError
from fieldforms.models import Project


def load_summaries(
    *, project: Project, content: bytes, name: str, author: str, replace: bool = False
) -> int:
    """Add a file's figures to the project's years, and return how many years changed.

    A blank cell changes nothing, and a stored figure is overwritten only with `replace`. If there
    are errors, it raises an InputError that lists them all, and stores nothing.
    """
    read = read_years(content, name)
    return store_years(project=project, read=read, author=author, replace=replace)


@transaction.atomic
def store_years(*, project: Project, read: ParsedYears, author: str, replace: bool = False) -> int:
    """Store years that are already parsed, and return how many changed.

    This is the second half of `load_summaries`, for a caller that also shows how the file was read.
    """
    problems = list(read.problems)
    summaries = {summary.year: summary for summary in project.past_years.filter(current=True)}
    changed = 0
    for year, row in read.first_rows.items():
        figures, stored = dict(read.figures[year]), summary_figures(summaries.get(year))
        try:
            _reconcile_escapement(figures, stored)
            if not replace:
                _check_no_overwrite(figures, stored)
            nested = {key: stored[key] | figures.get(key, {}) for key in ("ages", "cwt")}
            changed += save_summary(project=project, year=year, author=author, **figures | nested)
        except ValidationError as error:
            for column, messages in error.message_dict.items():
                where = "" if column == NON_FIELD_ERRORS else f", {column}"
                problems.append(f"{read.name}, row {row}{where}: {messages[0]}")
    if problems:
        raise InputError.from_problems(problems)
    return changed


def _reconcile_escapement(figures: dict[str, Any], stored: dict[str, Any]) -> None:
    """Derive the inriver estimate from the escapement, or check that the two agree.

    The escapement is removed from `figures`, because it is not stored.
    """
    if (escapement := figures.pop("escapement", None)) is not None:
        implied = escapement + (figures.get("harvest", stored["harvest"]) or 0)
        if abs(figures.setdefault("inriver", implied) - implied) > 1:
            raise ValidationError(
                {"escapement": "It is not the inriver estimate less the harvest."}
            )


def _check_no_overwrite(figures: dict[str, Any], stored: dict[str, Any]) -> None:
    """Raise a ValidationError if the file would change a figure that is already stored."""
    old = figures_as_text(stored)
    differences = {
        column: f"{old[column]} is stored, and the file has {value}. Choose to replace stored "
        "figures if the file is right."
        for column, value in figures_as_text(figures).items()
        if column in old and old[column] != value
    }
    if differences:
        raise ValidationError(differences)

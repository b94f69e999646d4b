"""Adding the figures of a table of past years to those that a project has."""

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction

from analysis.years.reading.figures import YearsRead, read_years
from analysis.years.summaries import contents, in_text, save_summary
from fieldforms.errors import InputError
from fieldforms.models import Project


def load_summaries(
    *, project: Project, content: bytes, name: str, author: str, replace: bool = False
) -> int:
    """Add a file's figures to the project's years, and count the years that changed.

    A blank cell changes nothing, and a stored figure gives way only with `replace`. Any fault
    raises an InputError that names each, and then nothing is stored.
    """
    read = read_years(content, name)
    return store_years(project=project, read=read, author=author, replace=replace)


@transaction.atomic
def store_years(*, project: Project, read: YearsRead, author: str, replace: bool = False) -> int:
    """The second half of `load_summaries`, for a caller that also shows how the file was read."""
    problems = list(read.problems)
    stored = {summary.year: summary for summary in project.past_years.filter(current=True)}
    changed = 0
    for year, row in read.first_rows.items():
        figures, was = dict(read.figures[year]), contents(stored.get(year))
        try:
            _settle_escapement(figures, was)
            if not replace:
                _refuse_to_replace(figures, was)
            nested = {key: was[key] | figures.get(key, {}) for key in ("ages", "cwt")}
            changed += save_summary(project=project, year=year, author=author, **figures | nested)
        except ValidationError as error:
            for column, messages in error.message_dict.items():
                where = "" if column == NON_FIELD_ERRORS else f", {column}"
                problems.append(f"{read.name}, row {row}{where}: {messages[0]}")
    if problems:
        raise InputError.from_problems(problems)
    return changed


def _settle_escapement(figures: dict[str, Any], was: dict[str, Any]) -> None:
    """Escapement is not stored: it gives the inriver estimate, or is checked against it."""
    if (escapement := figures.pop("escapement", None)) is not None:
        implied = escapement + (figures.get("harvest", was["harvest"]) or 0)
        if abs(figures.setdefault("inriver", implied) - implied) > 1:
            raise ValidationError(
                {"escapement": "It is not the inriver estimate less the harvest."}
            )


def _refuse_to_replace(figures: dict[str, Any], was: dict[str, Any]) -> None:
    stored = in_text(was)
    differences = {
        column: f"{stored[column]} is stored, and the file has {value}. Choose to replace stored "
        "figures if the file is right."
        for column, value in in_text(figures).items()
        if column in stored and stored[column] != value
    }
    if differences:
        raise ValidationError(differences)

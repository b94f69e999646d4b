"""Past years from a table: a row for each year, and only the columns that are known."""

import datetime as dt
import re
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction

from analysis.years.summaries import CWT_COUNTS, FIGURES, contents, in_text, save_summary
from fieldforms.errors import InputError
from fieldforms.models import Project
from fieldforms.reading.dates import DAY_FIRST, MONTH_FIRST, written_date
from fieldforms.tables.grid import Grid, read_grid

AGE = re.compile(r"(?:age_?)?(\d)[.,](\d)")
COLUMNS = ("year", *FIGURES, "escapement", "brood_year", *CWT_COUNTS)
OTHER_NAMES = {
    **dict.fromkeys(("mark_recapture", "estimate", "inriver_estimate"), "inriver"),
    **dict.fromkeys(("remarks", "notes", "comment"), "source"),
}
# Columns for each gear or tributary are added up: marked_gillnet, kelsall_fish, kelsall_days.
PARTS = {"marked_.+": "marked", ".+_fish": "survey_fish", ".+_days": "survey_days"}
DECIMALS = ("inriver", "se", "harvest", "escapement", "marking_sd_days")
YES_OR_NO = {"y": True, "yes": True, "true": True, "n": False, "no": False, "false": False}


@transaction.atomic
def load_summaries(
    *, project: Project, content: bytes, name: str, author: str, replace: bool = False
) -> int:
    """Add a file's figures to the project's years, and count the years that changed.

    A blank cell changes nothing, and a stored figure gives way only with `replace`. Any fault
    raises an InputError that names each, and then nothing is stored.
    """
    years, problems = _read(read_grid(content, name), name)
    stored = {summary.year: summary for summary in project.past_years.filter(current=True)}
    changed = 0
    for year, (row, figures) in years.items():
        was = contents(stored.get(year))
        try:
            _settle_escapement(figures, was)
            if not replace:
                _refuse_to_replace(figures, was)
            nested = {key: was[key] | figures.get(key, {}) for key in ("ages", "cwt")}
            changed += save_summary(project=project, year=year, author=author, **figures | nested)
        except ValidationError as error:
            for column, messages in error.message_dict.items():
                where = "" if column == NON_FIELD_ERRORS else f", {column}"
                problems.append(f"{name}, row {row}{where}: {messages[0]}")
    if problems:
        raise InputError.listing(problems)
    return changed


def _read(grid: Grid, name: str) -> tuple[dict[int, tuple[int, dict[str, Any]]], list[str]]:
    """Each year's first row number and figures, and what is wrong with any row."""
    top = next((i for i, row in enumerate(grid) if "year" in map(str.casefold, row)), None)
    if top is None:
        raise InputError(f'{name} has no column headed "year".')
    headings = grid[top]
    columns = _columns(headings, f"{name}, row {top + 1}")
    years: dict[int, tuple[int, dict[str, Any]]] = {}
    problems = []
    for number, row in enumerate(grid[top + 1 :], top + 2):
        if not any(row) or row == headings:
            continue
        try:
            figures = _figures(row, headings, columns)
            year = figures.pop("year")
            if repeated := set(in_text(figures)) & set(in_text(years.get(year, (0, {}))[1])):
                raise InputError(f"{min(repeated)}: {year} has this in an earlier row too.")
        except InputError as error:
            problems.append(f"{name}, row {number}, {error}")
            continue
        merged = years.setdefault(year, (number, {}))[1]
        merged |= figures | {k: merged.get(k, {}) | figures.get(k, {}) for k in ("ages", "cwt")}
    if not years and not problems:
        raise InputError(f"{name} has headings, but no years.")
    return years, problems


def _columns(headings: list[str], where: str) -> list[str]:
    keys = [re.sub(r"[\s-]+", "_", heading.casefold()) for heading in headings]
    columns = []
    for heading, key in zip(headings, keys, strict=True):
        column = OTHER_NAMES.get(key, key)
        whole = next((total for part, total in PARTS.items() if re.fullmatch(part, key)), None)
        if age := AGE.fullmatch(key):
            column = f"{age[1]}.{age[2]}"
        elif key and column not in COLUMNS:
            if whole is None:
                raise InputError(
                    f'{where}: there is no column "{heading}". Use {", ".join(COLUMNS)}, or an '
                    "age such as 1.3."
                )
            column = whole
        is_part = column != key and column in PARTS.values()
        if key and (keys.count(key) > 1 or (column in keys if is_part else column in columns)):
            raise InputError(f'{where}: "{heading}" gives {column} a second time.')
        columns.append(column)
    return columns


def _figures(row: list[str], headings: list[str], columns: list[str]) -> dict[str, Any]:
    figures: dict[str, Any] = {}
    for position, text in enumerate(row):
        if not text or text.upper() in ("NA", "N/A", "-", "–"):
            continue
        if position >= len(columns) or not (column := columns[position]):
            raise InputError(f'column {position + 1}: "{text[:40]}" is under no heading.')
        try:
            value = _value(column, text)
        except ValueError as error:
            raise InputError(f'{headings[position]}: "{text[:40]}" is not {error}.') from None
        if AGE.fullmatch(column):
            figures.setdefault("ages", {})[column] = value
        else:
            figures[column] = figures[column] + value if column in figures else value
    if not 1900 <= figures.get("year", 0) <= 2200:
        raise InputError("year: each row needs a year, such as 2006.")
    counts = {name: figures.pop(name) for name in ("brood_year", *CWT_COUNTS) if name in figures}
    if counts and len(counts) <= len(CWT_COUNTS):
        raise InputError(f"brood_year: give it together with {', '.join(CWT_COUNTS)}.")
    if counts:
        brood = counts.pop("brood_year")
        figures["cwt"] = {str(brood): counts}
    return figures


def _value(column: str, text: str) -> Any:
    """Raises a ValueError that says what the text should have been."""
    if column == "source":
        return text
    if column == "set_aside":
        if text.casefold() not in YES_OR_NO:
            raise ValueError("Y or N")
        return YES_OR_NO[text.casefold()]
    if column == "mean_marking_date":
        return _date(text)
    # Half the world writes 5,645 as 5.645, so that form is too doubtful to read either way.
    grouped_by_point = re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text)
    if grouped_by_point or not re.fullmatch(
        r"(\d{1,9}|[1-9]\d{0,2}(,\d{3}){1,2})(\.\d+)?([eE]\+0\d)?", text
    ):
        raise ValueError("a plain number, such as 5645 or 7.5")
    number = float(text.replace(",", ""))
    if column in DECIMALS or AGE.fullmatch(column):
        return number
    if not number.is_integer():
        raise ValueError("a whole number")
    return int(number)


def _date(text: str) -> dt.date:
    written = written_date(text, 2000)
    if written is None or written.year is None:
        raise ValueError("a date such as 2006-07-09")
    assessments = {written.date(written.year, order) for order in (MONTH_FIRST, DAY_FIRST)}
    dates = [date for date in assessments if date]
    if len(dates) != 1:
        raise ValueError("a date that can be read only one way, such as 2006-07-09")
    return dates[0]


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

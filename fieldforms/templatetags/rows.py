"""Rows and cells in words."""

import datetime as dt
from typing import Any

from django import template
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString

from fieldforms.columns import Cell, Cells, known
from fieldforms.models import FORMS
from fieldforms.weeks import statistical_week

register = template.Library()
register.filter("statistical_week", statistical_week)


@register.filter
def row_in_words(cells: Cells) -> str:
    """As a crew points to it: "Spawning ground, 20 Aug, km 10+, fish 14, F, 815 mm"."""
    parts = [FORMS[cells["table"]].title]
    if known(cells.get("date")):
        day = dt.date.fromisoformat(cells["date"])
        parts.append(f"{day.day} {day:%b}")
    wording = {
        "site": "{}",
        "fish_number": "fish {}",
        "sex": "{}",
        "length_mm": "{} mm",
        "tag_number": "tag {}",
    }
    parts += [
        words.format(cells[name]) for name, words in wording.items() if known(cells.get(name))
    ]
    return ", ".join(parts)


@register.filter
def cell(value: Cell) -> SafeString:
    if value is None:
        return format_html('<span class="muted">{}</span>', "blank")
    return conditional_escape(
        {True: "yes", False: "no"}[value] if isinstance(value, bool) else str(value)
    )


@register.filter
def label(column: str, table: str) -> str:
    columns = FORMS[table].columns
    return columns[column].label if column in columns else column.capitalize()


@register.filter
def at(mapping: dict[str, Any], key: str) -> Any:
    return mapping.get(key)


@register.filter
def in_words(code: str) -> str:
    return code.replace("_", " ").capitalize()

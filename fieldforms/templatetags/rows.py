"""Template filters and tags that show rows and cells."""

from typing import Any

from django import template
from django.utils.html import conditional_escape, format_html
from django.utils.safestring import SafeString

from fieldforms.columns import Cell
from fieldforms.models import FORMS
from fieldforms.models.wording import describe_row
from fieldforms.protocol.design import statistical_week

register = template.Library()
register.filter("statistical_week", statistical_week)
register.filter("describe_row", describe_row)


@register.filter
def cell(value: Cell) -> SafeString:
    """Render a cell's value, with "blank" for None and "yes" or "no" for a boolean."""
    if value is None:
        return format_html('<span class="muted">{}</span>', "blank")
    return conditional_escape(
        {True: "yes", False: "no"}[value] if isinstance(value, bool) else str(value)
    )


@register.simple_tag(takes_context=True)
def label(context: template.Context, column: str, table: str, *, lower: bool = False) -> str:
    """Return the label of a table's column under the protocol of the page's season."""
    words = FORMS[table].under(context["season"].protocol).label_of(column)
    return words.lower() if lower else words


@register.filter
def at(mapping: dict[str, Any], key: str) -> Any:
    """Return the value at a key of a mapping, or None."""
    return mapping.get(key)


@register.filter
def format_code(code: str) -> str:
    """Format a code such as "tag_lost" as "Tag lost"."""
    return code.replace("_", " ").capitalize()

"""The `items` filter, which every template has without loading it."""

from collections.abc import Iterable, Mapping
from typing import Any

from django import template

register = template.Library()


@register.filter
def items(mapping: Mapping[Any, Any] | None) -> Iterable[tuple[Any, Any]]:
    """Return a mapping's keys and values.

    A template's `mapping.items` looks for a key of that name first, and users name many keys.
    """
    return mapping.items() if mapping else ()

"""A protocol from a script's settings, which may be fewer and freer than a stored season's.

A notebook has no use for a slug, may want 50 replicates, and may hold a goal in floats. So the
limits of `read_protocol` do not apply here. The fields, defaults and species are the same.
"""

import datetime as dt
from collections.abc import Mapping
from types import UnionType
from typing import Any, TypeVar, Union, cast, get_args, get_origin

from fieldforms.errors import InputError
from fieldforms.protocol.auxiliary import (
    CatchRateYear,
    EarlierCwtCounts,
    Fecundity,
)
from fieldforms.protocol.design import Site, SizeClass, SizeFraction
from fieldforms.protocol.form_settings import with_defaults
from fieldforms.protocol.season import Protocol
from fieldforms.protocol.setting_types import Section

AnySection = TypeVar("AnySection", bound=Section)

# What a stored protocol must give, and a script may leave out.
_PLACEHOLDERS: dict[type[Section], dict[str, Any]] = {
    Protocol: {"slug": "", "project": "", "year": 0, "size_classes": [{"name": "all"}]},
    SizeClass: {"min_mm": 0},
    SizeFraction: {"of": []},
    Site: {"events": []},
    Fecundity: {"intercept": 0, "slope": 0},
    CatchRateYear: {"year": -1},
    EarlierCwtCounts: {"examined": 0, "clipped": 0, "checked": 0, "tagged": 0},
}


def read_partial_protocol(settings: Mapping[str, Any]) -> Protocol:
    """Build a protocol from the settings that are given, ignoring blank and unknown ones."""
    settings = with_defaults(_without_blanks(settings))
    if classes := settings.get("size_classes"):
        settings["size_classes"] = sorted(classes, key=lambda size: size.get("min_mm", 0))
    if history := settings.get("catch_rate", {}).get("history"):
        settings["catch_rate"]["history"] = [year for year in history if "estimate" in year]
    return _build(Protocol, settings, "")


def _without_blanks(value: Any) -> Any:
    """Return a copy of nested settings, without those that are None, "" or an empty list."""
    if isinstance(value, Mapping):
        inner = {name: _without_blanks(each) for name, each in value.items() if each is not None}
        return {n: each for n, each in inner.items() if not isinstance(each, str | list) or each}
    return [*map(_without_blanks, value)] if isinstance(value, list | tuple) else value


def _build(section: type[AnySection], given: Mapping[str, Any], where: str) -> AnySection:
    settings, values = _PLACEHOLDERS.get(section, {}) | dict(given), {}
    for name, field in section.model_fields.items():
        if name in settings:
            values[name] = _convert(field.annotation, settings[name], f"{where}{name}")
        elif field.is_required():
            raise InputError(f"{where}{name}: this setting is needed.")
    return cast(AnySection, section.model_construct(**values))


def _convert(kind: Any, value: Any, where: str) -> Any:
    """Make the sections and dates that a field's type calls for. Leave other values as they are."""
    options = get_args(kind) if get_origin(kind) in (Union, UnionType) else (kind,)
    for option in options:
        if option is dt.date:
            return _date(value, where)
        if get_origin(option) is list and isinstance(value, list):
            (inner,) = get_args(option)
            items = [_convert(inner, each, f"{where}.{n}") for n, each in enumerate(value, 1)]
            return sorted(set(items)) if inner is dt.date else items
        if get_origin(option) is None and isinstance(option, type) and issubclass(option, Section):
            if not isinstance(value, Mapping):
                raise InputError(f"{where}: give a table of settings, not {value!r}.")
            absent = not value and type(None) in options
            return None if absent else _build(option, value, f"{where}.")
    return value


def _date(value: object, where: str) -> dt.date:
    try:
        return dt.date.fromisoformat(str(value)[:10])
    except ValueError:
        raise InputError(f'{where}: "{value}" is not a date such as 2006-07-05.') from None

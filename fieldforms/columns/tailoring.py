"""Fitting a form's declared columns to one project's protocol."""

import string
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from fieldforms.columns.base import Column, Entry
from fieldforms.columns.codes import Choice, Code, YesNo
from fieldforms.columns.names import Text
from fieldforms.columns.quantities import Integer, Number
from fieldforms.protocol import fold
from fieldforms.protocol.form_settings import MARKING_GEARS, UPPER_PUNCH, FormSettings, OwnColumn

Columns = dict[str, Column]

#: What the cells that are named for Chinook are called in a study of another species.
NAMES_FOR_OTHER_SPECIES = {
    "chinook": "catch",
    "large_chinook": "large_catch",
    "medium_chinook": "medium_catch",
    "small_chinook": "small_catch",
    "chin_examined": "examined",
    "chin_clipped": "clipped",
}
# Each of these means nothing without another column, and is hidden when that one is.
HIDDEN_WITH = dict.fromkeys(("wand_head", "wand_back", "cinch_strap", "flesh"), "adipose_clip")
HIDDEN_WITH |= {"scale_column": "scale_card", "tag_type": "tag_number"}
# Without these a fish could not be counted, or a row could not be placed.
ALWAYS_SHOWN = {
    "gear",
    "length_mm",
    "fate",
    "scale_column",
    "comment",
    "done",
    *NAMES_FOR_OTHER_SPECIES,
}


def tailor_columns(table: str, declared: Columns, settings: FormSettings) -> Columns:
    """Return a form's columns as these settings have them, keyed by the names of their cells.

    A project's own columns come just before the comment.
    """
    columns = dict(declared)
    for step in _length_changes, _gear_changes, _mark_changes, _keyboard_changes, _species_changes:
        for name, changes in list(step(table, columns, settings)):
            if name in columns:
                columns[name] = replace(columns[name], **changes)
    comment = columns.pop("comment")
    own = [_build_own_column(column) for column in settings.columns if column.table == table]
    return _apply_hidden(table, {c.name: c for c in (*columns.values(), *own, comment)}, settings)


def may_hide(column: Column) -> bool:
    """Return whether a protocol is allowed to hide this column."""
    return not (
        column.required or column.name in ALWAYS_SHOWN | {*NAMES_FOR_OTHER_SPECIES.values()}
    )


Changes = Iterator[tuple[str, dict[str, Any]]]


def _length_changes(table: str, columns: Columns, settings: FormSettings) -> Changes:
    length = settings.length
    yield (
        "length_mm",
        {
            "plausible": settings.plausible.length_mm,
            "about": f"{_capitalize_first(length.span)}, to the nearest 5 mm.",
        },
    )


def _gear_changes(table: str, columns: Columns, settings: FormSettings) -> Changes:
    gears = settings.gears
    if isinstance(gear := columns.get("gear"), Code):
        own = gears.recovery if table == "spawning_ground" else gears.marking
        yield "gear", {"choices": _build_choices(own, gear.choices)}
    if river_km := columns.get("river_km"):
        others = (name for name in gears.marking if name not in MARKING_GEARS)
        yield "river_km", {"gears": (*river_km.gears, *others)}


def _mark_changes(table: str, columns: Columns, settings: FormSettings) -> Changes:
    if isinstance(tag_type := columns.get("tag_type"), Code):
        yield "tag_type", {"choices": _build_choices(settings.tag_types, tag_type.choices)}
    if (mark := settings.second_mark) != UPPER_PUNCH:
        label = (
            _capitalize_first(mark) if table == "captures" else f"{_capitalize_first(mark)} present"
        )
        about = "The second mark, which shows a marked fish that has lost its tag."
        yield "upper_punch", {"label": label, "heading": _capitalize_first(mark), "about": about}
        about = f"Any event-1 mark. If blank, the tag, {mark} and axillary clip decide."
        yield "marked", {"about": about}


def _keyboard_changes(table: str, columns: Columns, settings: FormSettings) -> Changes:
    for name in settings.letters_in:
        yield name, {"letters": True}
    if settings.pit_tag_types:
        yield "tag_number", {"letters": True}


def _species_changes(table: str, columns: Columns, settings: FormSettings) -> Changes:
    if settings.is_chinook:
        return
    species, unused = settings.species, {"hidden": True, "entry": Entry.OFFICE, "about": ""}
    for size in "", "large", "medium", "small":
        name, what = f"{size}_chinook".lstrip("_"), f"{size} {species}".strip()
        yield name, _count_of(what) | {"heading": _capitalize_first(what)}
    if table == "set_net_shifts" and species in ("chum", "pink", "sockeye", "coho"):
        yield species, unused | {"label": f"Bycatch of {species}", "heading": "", "count_of": ""}
    # The tag lab divides only Chinook into jacks and adults.
    for count in "examined", "clipped":
        yield f"chin_{count}", _count_of(f"{species} {count}") | {"about": ""}
        yield f"jack_{count}", unused
    code = settings.species_code or species[:24]
    yield "species_code", {"choices": (Choice(code, species, "s"),)}
    for stored_as, name in NAMES_FOR_OTHER_SPECIES.items():
        yield stored_as, {"name": name}


def _build_own_column(own: OwnColumn) -> Column:
    shared: dict[str, Any] = own.model_dump(include={"name", "about", "unit", "unique"})
    label = own.label or _capitalize_first(own.name.replace("_", " "))
    match own.kind:
        case "integer":
            return Integer(label, plausible=_without_trailing_zeros(own.plausible), **shared)
        case "number":
            return Number(label, plausible=_without_trailing_zeros(own.plausible), **shared)
        case "choice":
            return Code(label, _build_choices(own.choices), **shared)
        case "yes/no":
            return YesNo(label, **shared)
    return Text(label, **shared)


def _without_trailing_zeros(limits: tuple[float, float] | None) -> tuple[float, float] | None:
    """Return whole limits as ints, since a device would not print their ".0" in its flag."""
    if limits is None:
        return None
    low, high = (int(limit) if limit == int(limit) else limit for limit in limits)
    return low, high


def _build_choices(names: Iterable[str], usual: tuple[Choice, ...] = ()) -> tuple[Choice, ...]:
    """Return the usual choices, followed by one for each new name.

    A new choice's key is the first of its letters that is free, or else any free key.
    """
    choices = list(usual)
    keys = string.digits + string.ascii_lowercase.replace("x", "")
    for name in names:
        if not any(fold(name) in (fold(c.code), fold(c.label)) for c in choices):
            free = set(keys) - {choice.key for choice in choices}
            choices.append(Choice(name, name, next(k for k in name.lower() + keys if k in free)))
    return tuple(choices)


def _apply_hidden(table: str, columns: Columns, settings: FormSettings) -> Columns:
    """Mark the hidden columns, and drop them from the conditions on which others are asked."""
    hidden = {n for n, c in columns.items() if settings.hides(table, n) and may_hide(c)}
    hidden |= {name for name, parent in HIDDEN_WITH.items() if parent in hidden and name in columns}
    if not hidden:
        return columns
    if "upper_punch" in hidden and "marked" in columns:
        # Something must say that a fish with no tag was looked at, or it would not count.
        hidden.discard("marked")
        asked_if: dict[str, str | bool] = {"tag_number": False}
        about = "Any event-1 mark."
        columns["marked"] = replace(
            columns["marked"], entry=Entry.ASKED, asked_if=asked_if, about=about
        )
    for name, column in columns.items():
        if name in hidden:
            columns[name] = replace(column, hidden=True, entry=Entry.OFFICE, asked_if=None)
        elif column.asked_if:
            conditions = dict(column.asked_if)
            if "tag_type" in hidden and conditions.get("tag_type") is False:
                conditions["tag_number"] = False  # the number now shows that there is a tag
            kept = {other: value for other, value in conditions.items() if other not in hidden}
            columns[name] = replace(column, asked_if=kept or None)
    return columns


def _count_of(what: str) -> dict[str, str]:
    return {"label": f"Count of {what}", "count_of": what}


def _capitalize_first(words: str) -> str:
    return words[:1].upper() + words[1:]

"""Validating a protocol's form settings, and converting stored cells when those change."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from fieldforms.columns import Cell, Cells, Column
from fieldforms.columns.parts import IMPORT_ONLY_COLUMNS
from fieldforms.columns.tailoring import NAMES_FOR_OTHER_SPECIES, may_hide
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Season, SeasonForm, forms_under
from fieldforms.protocol import fold
from fieldforms.protocol.form_settings import FormSettings, OwnGears
from fieldforms.sync import Sender, Submission, record_all

# Names that mean one thing on whichever form they are met: to a row, a check or the importer.
RESERVED_NAMES = {
    *IMPORT_ONLY_COLUMNS,
    *("revision", "season_revision", "table", "position", "slug", "flags", "row", "self"),
    *("remarks", "held", "looked", "unchecked", "constructor", "drift_number"),
    *("date", "site", "gear", "fish_number", "sex", "length_mm", "size_class", "age", "age_error"),
    *("tag_number", "tag_type", "fate", "marked", "marked_at", "upper_punch", "axillary_clip"),
    *("lower_punch", "lower_punch_present", "adipose_clip", "wand_head", "cinch_strap"),
    *("head_number", "scale_card", "scale_column", "time"),
    *NAMES_FOR_OTHER_SPECIES.values(),
}


def validate_form_settings(settings: FormSettings, *, source: str = "") -> None:
    """Raise an InputError if the protocol's columns or PIT tag types do not fit the forms.

    A project's own column needs a known table and a free name, a hidden column must exist and be
    one that the form can do without, and a PIT tag type must be one of the tag types.
    """
    if problem := next(_problems(settings), None):
        raise InputError(f"{source}, {problem}" if source else problem)


def _problems(settings: FormSettings) -> Iterator[str]:
    for own in settings.columns:
        if own.table not in FORMS:
            yield f'columns, {own.name}: "{own.table}" is not one of {", ".join(FORMS)}.'
        elif own.name in RESERVED_NAMES or own.name in FORMS[own.table].columns:
            yield f'columns: the name "{own.name}" is taken. Choose another, as own_{own.name}.'
    for name in settings.pit_tag_types:
        if name not in settings.tag_types:
            yield f'pit_tag_types: "{name}" is not in tag_types. List it there too.'
    forms = forms_under(settings).values()
    for setting in settings.hidden:
        table, _, name = setting.rpartition(".")
        columns = [f.columns[name] for f in forms if name in f.columns and table in ("", f.table)]
        if not columns:
            yield f'hidden: there is no column "{setting}".'
        elif not any(map(may_hide, columns)):
            yield f'hidden: "{setting}" cannot be hidden, since the form needs it.'


def settings_to_admit(ours: FormSettings, theirs: FormSettings) -> dict[str, Any]:
    """Return the settings that must change to accept another protocol's rows.

    They are ours, extended with its columns, choices, gears and tag types.
    """

    def union(names: list[str], others: list[str]) -> list[str]:
        return [*names, *(name for name in others if fold(name) not in map(fold, names))]

    columns = {(column.table, column.name): column for column in ours.columns}
    for other in theirs.columns:
        column = columns.setdefault((other.table, other.name), other)
        if column.kind == "choice":
            choices = union(column.choices, other.choices)
            columns[other.table, other.name] = column.model_copy(update={"choices": choices})
    tag_types = union(ours.tag_types, theirs.tag_types)
    # A type that we already have stays what we say it is.
    new_pit_types = [
        name for name in tag_types[len(ours.tag_types) :] if name in theirs.pit_tag_types
    ]
    settings = {
        "columns": list(columns.values()),
        "gears": OwnGears(
            marking=union(ours.gears.marking, theirs.gears.marking),
            recovery=union(ours.gears.recovery, theirs.gears.recovery),
        ),
        "tag_types": tag_types,
        "pit_tag_types": [*ours.pit_tag_types, *new_pit_types],
    }
    return {name: value for name, value in settings.items() if value != getattr(ours, name)}


def resend_renamed_rows(season: Season, was: FormSettings) -> None:
    """Make devices fetch again the rows whose cells a change of species has renamed."""
    for model in FORMS.values():
        if model.under(was).renamed != model.under(season.protocol).renamed:
            model.of(season).update(season_revision=season.revision)


def convert_stored_cells(season: Season, was: FormSettings, author: str) -> None:
    """Convert stored cells to their columns' new kinds and spellings, by ordinary edits.

    Raises an InputError if a cell would be lost. Void rows count, since they can come back.
    """
    edits = []
    for table, model in FORMS.items():
        before, form = model.under(was), model.under(season.protocol)
        changed = [c for c in before.columns.values() if _needs_conversion(c, form)]
        for row in model.of(season).cells(form=before) if changed else ():
            filled = (column for column in changed if row[column.name] is not None)
            cells = {c.name: _convert_cell(c, row[c.name], form, season) for c in filled}
            if fields := {name: cell for name, cell in cells.items() if cell != row[name]}:
                edits.append(_submission(table, row, fields))
    record_all(season, edits, Sender(name=author, source="protocol"))


def _needs_conversion(column: Column, form: SeasonForm) -> bool:
    """Return whether `form` has dropped a column, changed its kind or removed a choice."""
    now = form.columns.get(form.aliases.get(column.name, column.name))
    if now is None or type(now) is not type(column):
        return True
    return not set(getattr(column, "labels", ())) <= set(getattr(now, "labels", ()))


def _convert_cell(column: Column, cell: Cell, form: SeasonForm, season: Season) -> Cell:
    """Return a cell as its column in `form` now reads it, or raise an InputError."""
    where = f"{column.label} on the form {form.title}"
    if column.name not in form.columns:
        raise InputError(f"{where} cannot be removed, since rows have it. Hide it instead.")
    try:
        return form.columns[column.name].parse(cell, season.protocol)
    except InputError as error:
        if (form.table, column.name) == ("cwt_heads", "species_code"):
            return None  # it is worked out from the fish, when the day is confirmed again
        raise InputError(
            f"{where} cannot change so, since a row would no longer fit. {error}"
        ) from None


def _submission(table: str, row: Cells, fields: Cells) -> Submission:
    return Submission(table=table, id=UUID(row["id"]), base_revision=row["revision"], fields=fields)

"""Whether a protocol's columns fit the forms, and what becomes of stored cells when they change."""

from collections.abc import Iterator
from typing import Any
from uuid import UUID

from fieldforms.columns import Cell, Cells, Column
from fieldforms.columns.parts import PARTS
from fieldforms.columns.tailoring import FOR_OTHER_SPECIES, may_hide
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Season, SeasonForm, forms_under
from fieldforms.protocol import fold
from fieldforms.protocol.form_settings import FormSettings, OwnGears
from fieldforms.sync import Sender, Submission, record_all

# Names that mean one thing on whichever form they are met: to a row, a check or the importer.
RESERVED = {
    *PARTS,
    *("revision", "season_revision", "table", "position", "slug", "flags", "row", "self"),
    *("remarks", "held", "looked", "unchecked", "constructor", "drift_number"),
    *("date", "site", "gear", "fish_number", "sex", "length_mm", "size_class", "age", "age_error"),
    *("tag_number", "tag_type", "fate", "marked", "marked_at", "upper_punch", "axillary_clip"),
    *("lower_punch", "lower_punch_present", "adipose_clip", "wand_head", "cinch_strap"),
    *("head_number", "scale_card", "scale_column", "time"),
    *FOR_OTHER_SPECIES.values(),
}


def check_columns(settings: FormSettings, *, source: str = "") -> None:
    """Refuse a column of a project's own that has no place, and a hidden one that is needed."""
    if problem := next(_problems(settings), None):
        raise InputError(f"{source}, {problem}" if source else problem)


def _problems(settings: FormSettings) -> Iterator[str]:
    for own in settings.columns:
        if own.table not in FORMS:
            yield f'columns, {own.name}: "{own.table}" is not one of {", ".join(FORMS)}.'
        elif own.name in RESERVED or own.name in FORMS[own.table].columns:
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
    """Those of our settings that must grow to admit their columns, choices, gears and tag types."""

    def joined(names: list[str], others: list[str]) -> list[str]:
        return [*names, *(name for name in others if fold(name) not in map(fold, names))]

    columns = {(column.table, column.name): column for column in ours.columns}
    for other in theirs.columns:
        column = columns.setdefault((other.table, other.name), other)
        if column.kind == "choice":
            choices = joined(column.choices, other.choices)
            columns[other.table, other.name] = column.model_copy(update={"choices": choices})
    tag_types = joined(ours.tag_types, theirs.tag_types)
    # A type that we already have stays what we say it is.
    new_pit_types = [
        name for name in tag_types[len(ours.tag_types) :] if name in theirs.pit_tag_types
    ]
    settings = {
        "columns": list(columns.values()),
        "gears": OwnGears(
            marking=joined(ours.gears.marking, theirs.gears.marking),
            recovery=joined(ours.gears.recovery, theirs.gears.recovery),
        ),
        "tag_types": tag_types,
        "pit_tag_types": [*ours.pit_tag_types, *new_pit_types],
    }
    return {name: value for name, value in settings.items() if value != getattr(ours, name)}


def resend_renamed(season: Season, was: FormSettings) -> None:
    """Have devices fetch again the rows whose cells a new species has renamed."""
    for model in FORMS.values():
        if model.under(was).renamed != model.under(season.protocol).renamed:
            model.of(season).update(season_revision=season.revision)


def refit_rows(season: Season, was: FormSettings, author: str) -> None:
    """Bring stored cells to their columns' new kinds and spellings, by edits like any other.

    Raises an InputError if a cell would be lost. Void rows count, since they can come back.
    """
    edits = []
    for table, model in FORMS.items():
        before, form = model.under(was), model.under(season.protocol)
        changed = [c for c in before.columns.values() if _reads_otherwise(c, form)]
        for row in model.of(season).cells(form=before) if changed else ():
            filled = (column for column in changed if row[column.name] is not None)
            cells = {c.name: _refitted(c, row[c.name], form, season) for c in filled}
            if fields := {name: cell for name, cell in cells.items() if cell != row[name]}:
                edits.append(_edit(table, row, fields))
    record_all(season, edits, Sender(name=author, source="protocol"))


def _reads_otherwise(column: Column, form: SeasonForm) -> bool:
    now = form.columns.get(form.aliases.get(column.name, column.name))
    if now is None or type(now) is not type(column):
        return True
    return not set(getattr(column, "labels", ())) <= set(getattr(now, "labels", ()))


def _refitted(column: Column, cell: Cell, form: SeasonForm, season: Season) -> Cell:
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


def _edit(table: str, row: Cells, fields: Cells) -> Submission:
    return Submission(table=table, id=UUID(row["id"]), base_revision=row["revision"], fields=fields)

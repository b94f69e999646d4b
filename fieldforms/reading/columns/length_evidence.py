"""Choose a sheet's column of lengths, where there may be several measures and units."""

from fieldforms.reading.columns import heading_patterns
from fieldforms.reading.columns.column_values import LENGTHS
from fieldforms.reading.columns.file_columns import FileColumn, TableColumns


def map_length(table: TableColumns) -> None:
    """Assign the best column of lengths, or ask if its measure or unit is uncertain."""
    if table.column_read_as(*LENGTHS):
        return
    named = [
        c
        for c in table.unmapped()
        if c.heading_matches(heading_patterns.LENGTH)
        and not c.heading_matches(heading_patterns.NOT_LENGTH)
    ]
    found = [column for column in named if column.values.length_target]
    if not found:
        return
    # The project's own measure comes first, then a heading that names none, then the fullest.
    own = table.form.settings.length_type
    ranks: dict[str | None, int] = {own: 0, None: 1}
    column = min(found, key=lambda c: (ranks.get(_measure_named(c), 2), -c.values.filled))
    measure, stated = _measure_named(column), _unit_named(column)
    unit = column.values.length_target or "length_mm"
    if "length_mm" not in (stated, unit):
        unit = stated  # a small salmon in centimetres is a large one in inches
    alike = [
        other
        for other in found
        if other is not column
        and (_measure_named(other), other.values.length_target) == (measure, unit)
    ]
    if measure not in ranks:
        prompt = (
            f'The column "{column.heading}" is {measure} length, and the protocol\'s length_type '
            f"is {own}. Change that, or say that the size classes hold for this length too."
        )
        table.ask(column, prompt, unit)
    elif any(_share_a_fish(other, column) for other in alike):
        table.ask_with_examples(column, "is one of several that may hold the lengths", unit)
    elif unit != stated:
        table.ask_with_examples(column, "is not in the unit that its heading implies", unit)
    else:
        for part in column, *alike:  # as with a column for males and one for females
            table.assign(part, unit)


def _measure_named(column: FileColumn) -> str | None:
    return next(
        (
            name
            for name, words in heading_patterns.MEASURES.items()
            if column.heading_matches(words)
        ),
        None,
    )


def _unit_named(column: FileColumn) -> str:
    named = (
        target
        for target, words in heading_patterns.LENGTH_UNITS.items()
        if column.heading_matches(words)
    )
    return next(named, "length_mm")


def _share_a_fish(column: FileColumn, other: FileColumn) -> bool:
    return any(map(all, zip(column.values.cells, other.values.cells, strict=True)))

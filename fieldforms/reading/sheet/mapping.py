"""Decide the target of each column of a table, from a person's answer or else from the evidence."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from itertools import islice

from xlsxwriter.utility import xl_col_to_name

from fieldforms.columns.base import quoted
from fieldforms.errors import InputError
from fieldforms.models import FISH, Capture, SeasonForm
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.cells.values import BLANK_TEXT, parse_cell
from fieldforms.reading.columns import column_questions, evidence, heading_patterns
from fieldforms.reading.columns.column_values import ColumnValues
from fieldforms.reading.columns.file_columns import FileColumn, TableColumns
from fieldforms.reading.findings import IN_COMMENT, LEAVE_OUT, NO_TARGET, Findings
from fieldforms.reading.headings import (
    heading_key,
    heading_stem,
    is_derived,
    match_heading,
    targets,
)
from fieldforms.reading.sheet.header_rows import find_table_parts
from fieldforms.tables.grid import Grid

LABS = ("scale_ages", "head_results")
UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)


def recognise(heading: str, form: SeasonForm, findings: Findings) -> str | None:
    """Return a heading's target, from an answer or else from its spelling."""
    key = f"column:{form.table}:{heading_key(heading)}"
    chosen = findings.answers.get(key) or findings.confirmed.get(key)
    return chosen if chosen in targets(form) else match_heading(heading, form)


def list_columns(
    grid: Grid, headings: list[str], rows: Sequence[int], form: SeasonForm, findings: Findings
) -> list[FileColumn]:
    """Return the columns under a header, each with the target from its heading or an answer."""
    width = max([len(headings), *(len(grid[number - 1]) for number in rows)])
    # A title or a total has no values to judge by.
    data = [n for n in rows if width == 1 or len(grid[n - 1]) - grid[n - 1].count("") > 1]
    columns, seen, possible = [], Counter[str](), (*NO_TARGET, *targets(form))
    for index in range(width):
        written = headings[index] if index < len(headings) else ""
        heading = written or f"Column {xl_col_to_name(index)}"
        seen[key := heading_key(heading)] += 1
        cells = (row[index] for n in rows if len(row := grid[n - 1]) > index and row[index])
        samples, values = (
            list(dict.fromkeys(islice(cells, 30)))[:4],
            ColumnValues(grid, data, index),
        )
        column = FileColumn(
            form=form,
            name=key if seen[key] == 1 else f"{key} {seen[key]}",
            heading=heading,
            target=_initial_target(written, samples, form),
            samples=samples,
            values=values,
            all_values=values,
        )
        findings.headings[column.name] = heading if seen[key] == 1 else f"{heading} [{seen[key]}]"
        if (answer := findings.answers.get(column.key)) in possible:
            column.target, column.chosen = answer, True
        elif (answer := findings.confirmed.get(column.key)) in possible:
            column.confirmed, column.target = answer != column.target or column.is_unread, answer
        if column.chosen or (column.confirmed and not column.is_unread):
            findings.chosen[column.key] = column.target
        columns.append(column)
    return columns


def map_columns(table: TableColumns, *, site_is_stated: bool) -> None:
    """Give each target to one column, and add a note for each column that has none."""
    is_fish = table.form.table in FISH
    _resolve_duplicates(table)
    if is_fish and table.unmapped():
        evidence.map_by_heading_and_values(table, site_is_stated=site_is_stated)
    _map_by_stem(table)
    _ask_about_misspellings(table)
    if is_fish and table.unmapped():
        evidence.map_by_values(table, site_is_stated=site_is_stated)
    if is_fish:
        column_questions.check_columns(table)
    for target, fate in (IN_COMMENT, "kept in the comment"), (LEAVE_OUT, "left out"):
        if unread := [quoted(c.heading) for c in table.unsettled() if c.target == target]:
            table.findings.note(f"Columns {fate}: {', '.join(unread)}.")


def copy_mapping(columns: list[FileColumn], others: list[FileColumn]) -> None:
    """Copy the settled targets of one event's columns (`others`) to the other event's.

    In a sheet of both events, what is settled or asked for one form holds for the other.
    """
    same = {"caught_before": "marked", "given_mark": "marked", "marked": "caught_before"}
    for column, other in zip(columns, others, strict=False):
        column.values, column.all_values = other.values, other.all_values
        possible = (*targets(column.form), *NO_TARGET)
        target = other.target if other.target in possible else same.get(other.target)
        if (other.chosen or other.judged or other.confirmed) and target and not column.chosen:
            column.target, column.judged = target, True


def possible_tags(
    grid: Grid, form: SeasonForm, sites: Sites, answers: Mapping[str, str]
) -> set[str]:
    """Look ahead at a sheet, and return its tags, or else whatever in it could be tags."""
    findings, tags = Findings(answers), set[str]()
    _, parts = find_table_parts(grid, lambda h: recognise(h, form, findings), findings)
    for part in parts:
        columns = list_columns(grid, part.headings, part.rows, form, findings)
        map_columns(TableColumns(columns, form, 1, sites, findings), site_is_stated=True)
        named = [column for column in columns if column.target == "tag_number"]
        others = (c for c in columns if c.target == IN_COMMENT and not c.values.are_row_numbers)
        tags = tags.union(*(column.values.tags for column in named or others))
    return tags


def _initial_target(heading: str, samples: list[str], form: SeasonForm) -> str:
    target = match_heading(heading, form)
    if target == "id" and samples and not any(map(UUID.fullmatch, samples)):
        return IN_COMMENT  # somebody else's serial number
    wordy = samples and not any(
        BLANK_TEXT.fullmatch(s) or any(map(str.isdigit, s)) for s in samples
    )
    if target == "fish_number" and heading != target and wordy:
        return IN_COMMENT  # "Fish" may as well be the species
    # A lab's file repeats what it was told of each fish.
    fish = Capture.under(form.settings)
    repeated = form.table in LABS and match_heading(heading, fish) not in (None, "age")
    return target or (LEAVE_OUT if is_derived(heading) or repeated else IN_COMMENT)


def _readable_share(column: FileColumn, target: str, table: TableColumns) -> float:
    """Return the share of a column's cells that could be parsed as this target."""
    if target == "site":
        return column.values.are_names

    def reads(text: str) -> bool:
        try:
            parse_cell(text, table.form.columns[target], table.sites.protocol, None)
        except InputError:
            return False
        return True

    return column.values.share(reads) if target in table.form.columns else 0


def _resolve_duplicates(table: TableColumns) -> None:
    """Keep the best of the columns that share a target, and move the rest to the comment."""
    for target in {column.target for column in table} - {*NO_TARGET, "comment"}:
        rivals = [column for column in table if column.target == target]
        if len(rivals) == 1:
            continue
        best, *others = sorted(
            rivals,
            key=lambda c: (
                not c.chosen,
                not c.confirmed,
                not c.has_exact_name,
                -_readable_share(c, target, table),
            ),
        )
        for column in others:
            either = target == "tag_number" and table.free_targets("alternate_tag")
            column.target, column.confirmed = IN_COMMENT, False
            if either and (column.chosen or (column.is_twin_of(best) and not best.chosen)):
                table.assign(column, "alternate_tag")
            elif column.samples and not column.chosen and column.words == best.words:
                table.ask(column, f"Two columns are headed {quoted(column.heading)}.", target)
    recovery = [c for c in table if c.target in ("recovery_date", "recovery_site")]
    if len(recovery) == 1:  # a recovery needs both
        recovery[0].target = IN_COMMENT


def _map_by_stem(table: TableColumns) -> None:
    """Assign columns whose headings have a database's suffix, as "CrewName" or "ConditionCD"."""
    for column in table.unmapped():
        target = match_heading(heading_stem(column.heading), table.form) or "site"
        free = target != "site" and table.free_targets(target)
        if free and _readable_share(column, target, table) >= 0.5:
            table.assign(column, target)


def _ask_about_misspellings(table: TableColumns) -> None:
    for column in table.unmapped():
        absent = {
            heading_key(name): name for name in table.form.columns if table.free_targets(name)
        }
        close = get_close_matches(column.name, absent, 1, cutoff=0.8)
        if not close or column.target != IN_COMMENT or column.name == f"un{close[0]}":
            continue
        if table.form.table in FISH and _readable_share(column, absent[close[0]], table) < 0.5:
            continue  # its values will tell more
        # The mapping page shows the columns, so there we ask only about a typo in a sheet of fish.
        typo = table.form.table in FISH and close[0] not in column.name
        if table.form.table in FISH and not typo and column.heading_matches(heading_patterns.TAG):
            continue  # a tag's colour is not the fish's
        if typo or not table.findings.attended:
            name, heading = absent[close[0]], quoted(column.heading)
            table.ask(column, f"This form has no column {heading}. Is it {name}?", name)

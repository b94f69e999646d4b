"""What each column of a table is read as: a person's choice, or else what the evidence shows."""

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
from fieldforms.reading.cells.values import NOTHING, plain
from fieldforms.reading.columns import column_questions, evidence, heading_patterns
from fieldforms.reading.columns.column_values import ColumnValues
from fieldforms.reading.columns.file_columns import FileColumn, TableColumns
from fieldforms.reading.findings import IN_COMMENT, LEAVE_OUT, NO_TARGET, Findings
from fieldforms.reading.headings import guess, heading_key, is_derived, stem, targets
from fieldforms.reading.sheet.header_rows import TablePart, find_table_parts
from fieldforms.tables.grid import Grid

LABS = ("scale_ages", "head_results")
UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)


def recognise(heading: str, form: SeasonForm, findings: Findings) -> str | None:
    chosen = findings.answers.get(f"column:{form.table}:{heading_key(heading)}")
    return chosen if chosen in targets(form) else guess(heading, form)


def list_columns(
    grid: Grid, part: TablePart, rows: Sequence[int], form: SeasonForm, findings: Findings
) -> list[FileColumn]:
    """Each column, as its heading or an answer has it. `rows` are all those under such a header."""
    width = max([len(part.headings), *(len(grid[number - 1]) for number in rows)])
    columns, seen = [], Counter[str]()
    for place in range(width):
        written = part.headings[place] if place < len(part.headings) else ""
        heading = written or f"Column {xl_col_to_name(place)}"
        seen[key := heading_key(heading)] += 1
        cells = (row[place] for n in rows if len(row := grid[n - 1]) > place and row[place])
        samples = list(dict.fromkeys(islice(cells, 30)))[:4]
        column = FileColumn(
            form=form,
            name=key if seen[key] == 1 else f"{key} {seen[key]}",
            heading=heading,
            target=_guess(written, samples, form),
            samples=samples,
            values=ColumnValues(grid, rows, place),
        )
        findings.headings[column.name] = heading if seen[key] == 1 else f"{heading} [{seen[key]}]"
        if (answer := findings.answers.get(column.key)) in (*NO_TARGET, *targets(form)):
            column.target, column.chosen = answer, True
            findings.chosen[column.key] = answer
        columns.append(column)
    return columns


def map_columns(
    columns: list[FileColumn],
    header_row: int,
    sites: Sites,
    findings: Findings,
    *,
    site_is_stated: bool,
) -> None:
    """Give each target to one column, and account for the columns that have none."""
    form = columns[0].form
    table = TableColumns(columns, form, header_row or 1, sites, findings)
    _one_column_each(table)
    if form.table in FISH and table.open_to_doubt():
        evidence.place_by_heading_and_values(table, site_is_stated=site_is_stated)
    _by_stem(table)
    _misspelt(table)
    if form.table in FISH and table.open_to_doubt():
        evidence.place_by_values(table, site_is_stated=site_is_stated)
        column_questions.hold_headings_to_their_values(table)
        column_questions.ask_about_the_rest(table)
    for column in table.open_to_doubt():
        heading = quoted(column.heading)
        if column.target == LEAVE_OUT:
            findings.note(f"The column {heading} follows from other data, and is left out.")
        elif column.target == IN_COMMENT:
            findings.note(f"The column {heading} is none of the form's. It is kept in the comment.")


def as_in_the_other_event(columns: list[FileColumn], others: list[FileColumn]) -> None:
    """In a sheet of both events, what is settled or asked for one form holds for the other."""
    same = {"caught_before": "marked", "given_mark": "marked", "marked": "caught_before"}
    for column, other in zip(columns, others, strict=False):
        possible = (*targets(column.form), *NO_TARGET)
        target = other.target if other.target in possible else same.get(other.target)
        if (other.chosen or other.judged) and target and not column.chosen:
            column.target, column.judged = target, True


def possible_tags(
    grid: Grid, form: SeasonForm, sites: Sites, answers: Mapping[str, str]
) -> set[str]:
    """A look ahead at a sheet: its tags, or else whatever in it could be tags."""
    findings, tags = Findings(answers), set[str]()
    _, parts = find_table_parts(grid, lambda h: recognise(h, form, findings), findings)
    for part in parts:
        columns = list_columns(grid, part, part.rows, form, findings)
        map_columns(columns, part.header_row, sites, findings, site_is_stated=True)
        named = [column for column in columns if column.target == "tag_number"]
        others = (c for c in columns if c.target == IN_COMMENT and not c.values.number_the_rows)
        tags = tags.union(*(column.values.tags for column in named or others))
    return tags


def _guess(heading: str, samples: list[str], form: SeasonForm) -> str:
    target = guess(heading, form)
    if target == "id" and samples and not any(map(UUID.fullmatch, samples)):
        return IN_COMMENT  # somebody else's serial number
    wordy = samples and not any(NOTHING.fullmatch(s) or any(map(str.isdigit, s)) for s in samples)
    if target == "fish_number" and heading != target and wordy:
        return IN_COMMENT  # "Fish" may as well be the species
    # A lab's file repeats what it was told of each fish.
    fish = Capture.under(form.settings)
    repeated = form.table in LABS and guess(heading, fish) not in (None, "age")
    return target or (LEAVE_OUT if is_derived(heading) or repeated else IN_COMMENT)


def _readable(column: FileColumn, target: str, table: TableColumns) -> float:
    """The share of its cells that could be read as that."""
    if target == "site":
        return column.values.are_names

    def reads(text: str) -> bool:
        try:
            plain(text, table.form.columns[target], table.sites.protocol, None)
        except InputError:
            return False
        return True

    return column.values.share(reads) if target in table.form.columns else 0


def _one_column_each(table: TableColumns) -> None:
    for target in {column.target for column in table} - {*NO_TARGET, "comment"}:
        rivals = [column for column in table if column.target == target]
        if len(rivals) == 1:
            continue
        rivals.sort(key=lambda c: (not c.chosen, not c.has_our_name, -_readable(c, target, table)))
        for column in rivals[1:]:
            same = heading_key(column.heading) == heading_key(rivals[0].heading)
            if column.samples and same and not table.findings.attended:
                table.ask(column, f"Two columns are headed {quoted(column.heading)}.", None)
            column.target = IN_COMMENT
    recovery = [c for c in table if c.target in ("recovery_date", "recovery_site")]
    if len(recovery) == 1:  # a recovery needs both
        recovery[0].target = IN_COMMENT


def _by_stem(table: TableColumns) -> None:
    """A database calls the crew "CrewName", and the condition "ConditionCD"."""
    for column in table.unplaced():
        target = table.free(guess(stem(column.heading), table.form) or "")
        if target and target != "site" and _readable(column, target, table) >= 0.5:
            table.place(column, target)


def _misspelt(table: TableColumns) -> None:
    for column in table.unplaced():
        absent = {heading_key(name): name for name in table.form.columns if table.free(name)}
        close = get_close_matches(column.name, absent, 1, cutoff=0.8)
        if not close or column.target != IN_COMMENT or column.name == f"un{close[0]}":
            continue
        if table.form.table in FISH and _readable(column, absent[close[0]], table) < 0.5:
            continue  # its values will tell more
        # A person sees the columns, and so is asked only of a slip in a sheet of fish.
        slip = table.form.table in FISH and close[0] not in column.name
        if table.form.table in FISH and not slip and column.says(heading_patterns.TAG):
            continue  # a tag's colour is not the fish's
        if slip or not table.findings.attended:
            name, heading = absent[close[0]], quoted(column.heading)
            table.ask(column, f"This form has no column {heading}. Is it {name}?", name)

"""What each column of a table is read as: a person's choice, or else a guess."""

import re
from collections import Counter
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import islice

from xlsxwriter.utility import xl_col_to_name

from fieldforms.columns.base import quoted
from fieldforms.models import Capture, SeasonForm
from fieldforms.reading.findings import IN_COMMENT, LEAVE_OUT, Findings, ImportQuestion
from fieldforms.reading.header_rows import TablePart
from fieldforms.reading.headings import guess, heading_key, is_derived, targets
from fieldforms.tables.grid import Grid

LABS = ("scale_ages", "head_results")
UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", re.IGNORECASE)


@dataclass(kw_only=True)
class FileColumn:
    form: SeasonForm
    key: str  # of the answer that would change its target
    heading: str
    target: str  # one of the form's `targets`, or IN_COMMENT or LEAVE_OUT
    chosen: bool
    samples: list[str]


def recognise(heading: str, form: SeasonForm, findings: Findings) -> str | None:
    chosen = findings.answers.get(_key(form, heading_key(heading)))
    return chosen if chosen in targets(form) else guess(heading, form)


def map_columns(
    grid: Grid, part: TablePart, form: SeasonForm, findings: Findings
) -> list[FileColumn]:
    width = max([len(part.headings), *(len(grid[number - 1]) for number in part.rows)])
    columns, seen = [], Counter[str]()
    for place in range(width):
        written = part.headings[place] if place < len(part.headings) else ""
        heading = written or f"Column {xl_col_to_name(place)}"
        name = heading_key(heading)
        seen[name] += 1
        key = _key(form, name if seen[name] == 1 else f"{name} {seen[name]}")
        cells = (row[place] for n in part.rows if len(row := grid[n - 1]) > place and row[place])
        samples = list(dict.fromkeys(islice(cells, 30)))[:4]
        answer = findings.answers.get(key, "")
        chosen = answer in (IN_COMMENT, LEAVE_OUT, *targets(form))
        target = answer if chosen else _guess(written, samples, form)
        columns.append(
            FileColumn(
                form=form, key=key, heading=heading, target=target, chosen=chosen, samples=samples
            )
        )
    _settle(columns, part, findings)
    return columns


def _key(form: SeasonForm, name: str) -> str:
    return f"column:{form.table}:{name}"


def _guess(heading: str, samples: list[str], form: SeasonForm) -> str:
    target = guess(heading, form)
    if target == "id" and samples and not any(map(UUID.fullmatch, samples)):
        return IN_COMMENT  # somebody else's serial number
    # A lab's file repeats what it was told of each fish.
    fish = Capture.under(form.settings)
    repeated = form.table in LABS and guess(heading, fish) not in (
        None,
        "age",
    )
    return target or (LEAVE_OUT if is_derived(heading) or repeated else IN_COMMENT)


def _settle(columns: list[FileColumn], part: TablePart, findings: Findings) -> None:
    """Give each target to one column, and account for the columns that have none."""
    taken: dict[str, FileColumn] = {}
    for column in sorted(columns, key=lambda c: (not c.chosen, c.heading != c.target)):
        if column.target in (IN_COMMENT, LEAVE_OUT, "comment"):
            continue
        if (first := taken.setdefault(column.target, column)) is not column:
            if column.samples and heading_key(column.heading) == heading_key(first.heading):
                _stop(f"Two columns are headed {quoted(column.heading)}.", column, part, findings)
            column.target = IN_COMMENT
    recovery = [taken[name] for name in ("recovery_date", "recovery_site") if name in taken]
    if len(recovery) == 1:  # a recovery needs both
        recovery[0].target = IN_COMMENT
    for column in (c for c in columns if c.samples and not c.chosen):
        heading = quoted(column.heading)
        if column.target == LEAVE_OUT:
            findings.note(f"The column {heading} follows from other data, and is left out.")
        elif column.target == IN_COMMENT:
            findings.note(f"The column {heading} is none of the form's. It is kept in the comment.")
            absent = {heading_key(n): n for n in column.form.columns if n not in taken}
            if close := get_close_matches(heading_key(column.heading), absent, 1, cutoff=0.8):
                advice = f"This form has no column {heading}. Is it {absent[close[0]]}?"
                _stop(advice, column, part, findings)


def _stop(cause: str, column: FileColumn, part: TablePart, findings: Findings) -> None:
    """A person sees the columns and can correct them. A command cannot go on."""
    if not findings.attended:
        findings.ask(ImportQuestion(key=f"doubt:{column.key}", text=cause), [part.header_row])

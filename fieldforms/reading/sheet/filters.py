"""Filter out the rows of other species, projects or years."""

import re
from collections import Counter
from collections.abc import Sequence

from fieldforms.columns.base import quoted
from fieldforms.models import FISH
from fieldforms.protocol import Protocol, fold
from fieldforms.reading.cells.dates import parse_written_date
from fieldforms.reading.cells.values import BLANK_TEXT, RowsByText, fold_unicode
from fieldforms.reading.columns.file_columns import FileColumn
from fieldforms.reading.columns.species_column import (
    is_project_species,
    is_species_column,
    species_named_in,
)
from fieldforms.reading.findings import EVERY_VALUE, LEAVE_OUT, NO_TARGET, Findings, ImportQuestion

BLANK = "(blank)"
MAX_OPTIONS = 200
PROJECT_HEADING = r"^(project|study|population)( name| title)?$"


def filtered_out_rows(
    columns: list[FileColumn], rows: Sequence[int], protocol: Protocol, findings: Findings
) -> dict[int, str]:
    """Return the reason for each row that a filter drops, by row number.

    Each filter sees only the rows that the previous ones kept.
    """
    dropped: dict[int, str] = {}
    asked_for = [c for c in columns if findings.answers.get(f"keep:{c.name}")]
    others = [c for c in columns if c not in asked_for and c.target in NO_TARGET and c.samples]
    suspects = [c for c in others if is_species_column(c) or _is_project(c)]
    for column in asked_for + sorted(suspects, key=lambda column: not column.values.are_names):
        spellings: dict[str, str] = {}
        value_of = {
            text: spellings.setdefault(fold_unicode(text), " ".join(text.split())[:100])
            for text, _ in column.values.counts.most_common()
        }
        cells = zip(rows, column.values.cells, strict=True)
        values = {n: value_of.get(text, BLANK) for n, text in cells if n not in dropped}
        counts = Counter(values.values())
        ours = _matching_values(column, list(counts), protocol)
        if column not in asked_for and not _is_mixed(column, counts, ours):
            continue
        kept = _ask_which_to_keep(column, counts, ours, findings)
        reason = f"Not among the values of {quoted(column.heading)} to keep"
        dropped |= {n: reason for n, value in values.items() if fold_unicode(value) not in kept}
    return dropped


def _is_project(column: FileColumn) -> bool:
    return column.form.table in FISH and column.heading_matches(PROJECT_HEADING)


def _matching_values(column: FileColumn, values: list[str], protocol: Protocol) -> list[str]:
    """Return the values that name this project or its species."""
    if _is_project(column):
        words = set(re.findall(r"\w+", fold(protocol.project))) - {"river", "creek", "lake"}
        shared = {value: len(words & set(re.findall(r"\w+", fold(value)))) for value in values}
        most = max(shared.values(), default=0)
        return [value for value in values if shared[value] == most > 0]
    return [value for value in values if is_project_species(value, protocol)]


def _is_mixed(column: FileColumn, counts: Counter[str], ours: list[str]) -> bool:
    values = [value for value in counts if value != BLANK]
    if _is_project(column):
        return len(values) > 1
    others = [value for value in values if value not in ours]
    return bool(others) and (len(values) > 1 or species_named_in(others[0]) is not None)


def _ask_which_to_keep(
    column: FileColumn, counts: Counter[str], ours: list[str], findings: Findings
) -> set[str]:
    """Ask which of a column's values to keep, and return them folded.

    While there is no answer, the likely values are kept, or else the commonest.
    """
    common = dict(counts.most_common(MAX_OPTIONS))
    listed = ", ".join(f"{value} ({n:,})" for value, n in list(common.items())[:6])
    if not ours and is_species_column(column):  # then the commonest that is no other species
        ours = [value for value in common if value != BLANK and not species_named_in(value)][:1]
    likely = [value for value in common if value in ours or (ours and value == BLANK)]
    question = ImportQuestion(
        key=f"keep:{column.name}",
        text=f"Which rows are this season's, by the column {quoted(column.heading)}?",
        cause=f"The column {quoted(column.heading)} holds {listed}. Which are this season's?",
        options={value: f"{value} ({n:,})" for value, n in common.items()},
        several=True,
        suggestion="\n".join(likely),
    )
    answer, everything = findings.ask(question), set(map(fold_unicode, counts))
    kept = set(
        map(fold_unicode, (answer or question.suggestion or next(iter(common), "")).split("\n"))
    )
    if answer and answer != EVERY_VALUE and counts and not kept & everything:
        findings.refuse(question.key, f"No row has {quoted(answer)} there. {question.cause}")
    return kept if kept & everything else everything


def filtered_out_dates(rows: RowsByText, protocol: Protocol, findings: Findings) -> set[str]:
    """Ask about dates in other years, and return the texts of those to leave out."""
    season = range(protocol.first_day.year, protocol.last_day.year + 1)
    dates = {
        text: parse_written_date(text, protocol.year)
        for text in rows
        if not BLANK_TEXT.fullmatch(text)
    }
    years = {text: date.year for text, date in dates.items() if date}
    others = {text: year for text, year in years.items() if year and year not in season}
    found = sorted(set(others.values()))
    if not found or (set(years.values()) == {found[0]} and found[0] > season[-1]):
        return set()  # `DateColumn` asks about one later year, which a spreadsheet adds itself
    listed = ", ".join(map(str, found)) if len(found) < 5 else f"{found[0]} to {found[-1]}"
    question = ImportQuestion(
        key="other years",
        text=f"Some dates are in other years ({listed}), and the season is {protocol.year}. "
        "Do those rows belong to it?",
        options={LEAVE_OUT: "No: leave them out", "keep": "Yes: keep them, with a flag"},
        suggestion=LEAVE_OUT,
        column="date",
    )
    answer = findings.ask(question, [number for text in others for number in rows[text]])
    return set() if answer == "keep" else set(others)

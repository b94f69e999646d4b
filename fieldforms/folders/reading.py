"""Read a season folder: season.toml, and one table for each form.

An archive is such a folder, zipped.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path, PurePosixPath

from fieldforms.columns import Cells
from fieldforms.db.gc import relaxed_gc
from fieldforms.errors import MAX_PROBLEMS_SHOWN, InputError
from fieldforms.folders.files import CHECKSUMS, PROTOCOL, SeasonFiles
from fieldforms.folders.history import accepted_lengths, has_history
from fieldforms.models import FORMS, SeasonForm
from fieldforms.protocol import Protocol
from fieldforms.protocol.toml import from_toml, import_blocks
from fieldforms.reading.answers import SHEET, read_answers, suggested_toml_block
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.findings import FileRow, Findings, ImportQuestion, format_row_numbers
from fieldforms.reading.headings import heading_key, match_heading
from fieldforms.reading.rows.date_column import DATE_ORDER
from fieldforms.reading.rows.reader import read_sheet, tags_in
from fieldforms.reading.sheet.header_rows import header_score
from fieldforms.reading.sheet.mapping import possible_tags
from fieldforms.services.form_changes import validate_form_settings
from fieldforms.tables.grid import Grid, decode, encoding_note, read_sheets

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
ALSO_IN_AN_ARCHIVE = ("asl.csv", "season.xlsx", "README.txt")
MAX_CELLS_NAMED = 5  # a question about more cells than this gets one message
HOW_TO_ANSWER = "To answer, check these lines and paste them at the end of season.toml:"


@dataclass(frozen=True)
class SeasonFolder:
    """A season folder or archive that has been read and checked."""

    protocol: Protocol  # with the sites that the rows name
    rows: dict[str, list[FileRow]]
    files: SeasonFiles | None = None  # if they are an archive's, unaltered, with its history
    notes: list[str] = field(default_factory=list)  # each rule applied, and each row left out
    answers: dict[str, dict[str, str]] = field(default_factory=dict)  # of season.toml, by table

    @property
    def archive(self) -> SeasonFiles | None:
        """Return its files if they include a history of exactly these rows, or else None."""
        return self.files if self.files and has_history(self.files) else None

    @cached_property
    def tables(self) -> dict[str, list[Cells]]:
        """Return the rows by table, as the analysis reads them."""
        tables = {table: [row.cells for row in rows] for table, rows in self.rows.items()}
        if self.files and (accepted := accepted_lengths(self.files)):
            tables["accepted_lengths"] = accepted
        return tables


@relaxed_gc()
def read_folder(path: Path) -> SeasonFolder:
    """Read and check a folder or an archive, or raise an InputError that says what to answer."""
    files = SeasonFiles(path)
    protocol_name = next(name for name in files.names if name.lower() == PROTOCOL)
    text = re.sub(r"\r\n?", "\n", decode(files.read(protocol_name), PROTOCOL))
    sites = Sites(from_toml(text))
    validate_form_settings(sites.protocol, source=PROTOCOL)
    answers = read_answers(import_blocks(text), sites.protocol)
    names, notes = _form_files(files)
    read = _FormFiles(files, names, sites, answers).read_all()

    rows: dict[str, list[FileRow]] = {}
    problems: list[str] = []
    for table, findings in read.items():
        problems += _problems(names[table], findings)
        notes += _notes(names[table], findings)
        for each, found in findings.rows.items():
            rows.setdefault(each, []).extend(found)
    if problems:
        blocks = [
            block for t in read if (block := suggested_toml_block(t, read[t], MAX_PROBLEMS_SHOWN))
        ]
        advice = ["", HOW_TO_ANSWER, "", *blocks] if blocks else []
        raise InputError("\n".join([str(InputError.from_problems(problems)), *advice]).rstrip())
    if (altered := files.altered()) and files.zipped:
        raise InputError(
            f"{path}: {altered[0]} is missing or is not as it was archived. If that is meant, "
            "unzip the archive and use the folder."
        )
    if altered := [
        n for n in altered if n in (PROTOCOL, *names.values()) or n.startswith("history/")
    ]:
        notes.append(f"{altered[0]} differs from {CHECKSUMS}, so the history does not come along.")
    elif has_history(files) and (
        altered := [names.get(t, t) for t in rows if not all(r.cells.get("id") for r in rows[t])]
    ):
        notes.append(f"{altered[0]} has a row with no id, so the history does not come along.")
    return SeasonFolder(sites.with_new_sites(), rows, None if altered else files, notes, answers)


def _form_files(files: SeasonFiles) -> tuple[dict[str, str], list[str]]:
    """Return the name of each form's file, and a note for each table that matches no form."""
    tables = {heading_key(table): table for table in FORMS}
    names: dict[str, str] = {}
    notes = []
    for name in files.names:
        file = PurePosixPath(name)
        if "/" in name or name[0] in ".~" or file.suffix.lower() not in SUFFIXES:
            continue
        if table := tables.get(heading_key(file.stem)):
            if names.setdefault(table, name) != name:
                raise InputError(f"{names[table]} and {name} are both {table}. Keep one of them.")
        elif name not in ALSO_IN_AN_ARCHIVE and file.suffix.lower() != ".txt":
            notes.append(f"{name} is not read, since no form has that name.")
    return {table: names[table] for table in FORMS if table in names}, notes


@dataclass
class _FormFiles:
    """The forms' files, which are read together because each is evidence for the others."""

    files: SeasonFiles
    names: dict[str, str]
    sites: Sites
    answers: dict[str, dict[str, str]]
    found: dict[str, Findings] = field(default_factory=dict)
    date_orders: set[str] = field(default_factory=set)

    def read_all(self) -> dict[str, Findings]:
        for table in self.names:
            self.found[table] = self._read(table, {})
        # One file's dates may show the order of day and month that another's leave open.
        if len(self.date_orders) == 1:
            (order,) = self.date_orders
            for table, findings in self.found.items():
                if any(question.key == DATE_ORDER for question in findings.open_questions):
                    self.found[table] = self._read(table, {DATE_ORDER: order})
                    self.found[table].note(f"Dates are read {order}, as in the other files.")
        # The findings refer back to this, and such a cycle would keep every row in memory.
        found, self.found = self.found, {}
        return found

    def _read(self, table: str, more: dict[str, str]) -> Findings:
        name, form = self.names[table], FORMS[table].under(self.sites.protocol)
        answers = self.answers.get(table, {}) | more
        findings = Findings(answers, tags_of=self._tags_of, folder_tables=self.names)
        if not (grid := self._grid(form, findings)):
            return findings
        sheet = read_sheet(grid, form, self.sites, findings)
        if not sheet.parts[0].header_row and not findings.chosen:
            columns = ", ".join(list(form.columns)[:4])
            raise InputError(f"{name}, row 1: there is no header. Name the columns, as {columns}.")
        for key in findings.answers:
            kind, heading = key.partition(":")[0], key.rpartition(":")[2]
            if kind in ("column", "keep") and heading not in findings.headings:
                raise InputError(f'season.toml, import, {kind}: {name} has no column "{heading}".')
        if not sheet.targets(table) & form.columns.keys() and not findings.open_questions:
            headings = ", ".join(sheet.parts[0].headings[:12])
            raise InputError(f"{name}: none of these is a column of its form: {headings}.")
        self.date_orders |= {sheet.date_order} if sheet.date_order else set()
        return findings

    def _grid(self, form: SeasonForm, findings: Findings) -> Grid:
        name = self.names[form.table]
        content = self.files.read(name)
        sheets = read_sheets(content, name)
        if note := encoding_note(content):
            findings.note(note)
        if not sheets:
            findings.note("It is empty.")
            return []
        title = _choose_sheet(form, sheets, findings)
        if others := [other for other in sheets if other != title]:
            findings.note(f"These sheets are not read: {', '.join(others)}.")
        return sheets[title] if title is not None else []

    def _tags_of(self, table: str) -> set[str]:
        tags = tags_in(row for each in self.found.values() for row in each.rows.get(table, ()))
        if table in self.found or table not in self.names:
            return tags
        form, answers = FORMS[table].under(self.sites.protocol), self.answers.get(table, {})
        grid = self._grid(form, Findings(answers))
        return tags | possible_tags(grid, form, self.sites, answers) if grid else tags


def _choose_sheet(form: SeasonForm, sheets: dict[str, Grid], findings: Findings) -> str | None:
    """Return the sheet with the form's name, or else the only one with its columns, or ask."""
    table, recognise = form.table, partial(match_heading, form=form)
    named = [title for title in sheets if heading_key(title) == heading_key(table)]
    headed = [
        t for t, grid in sheets.items() if any(header_score(r, recognise) > 1 for r in grid[:20])
    ]
    fitting = named or headed or list(sheets)
    if len(sheets) == 1 or (len(fitting) == 1 and SHEET not in findings.answers):
        return fitting[0]
    question = ImportQuestion(
        key=SHEET,
        text=f'It has several sheets. Say which to read, or name it "{table}".',
        options={title: title for title in sheets},
    )
    return findings.ask(question)


def _problems(name: str, findings: Findings) -> Iterator[str]:
    for question in sorted(findings.open_questions, key=lambda q: min(q.rows, default=0)):
        whole = question.rows, question.refusal or question.cause or question.text
        cells = [] if question.refusal else question.cells
        for rows, cause in [whole] if len(cells) > MAX_CELLS_NAMED else cells or [whole]:
            where = [name, rows and format_row_numbers(rows), question.column]
            yield f"{', '.join(map(str, filter(None, where)))}: {cause}"


def _notes(name: str, findings: Findings) -> Iterator[str]:
    for reason, rows in findings.left_out_by_reason().items():
        yield f"{name}, {format_row_numbers([row.number for row in rows])}: left out. {reason}."
    for note, numbers in findings.notes.items():
        yield f"{name}, {format_row_numbers(numbers)}: {note}" if numbers else f"{name}: {note}"

"""The season folder: season.toml, and one table per form. An archive is such a folder, zipped."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path, PurePosixPath

from fieldforms.collecting import collecting_seldom
from fieldforms.columns import Cells
from fieldforms.errors import InputError
from fieldforms.folders.files import CHECKSUMS, PROTOCOL, SeasonFiles
from fieldforms.folders.history import accepted_lengths, has_history
from fieldforms.form_changes import check_columns
from fieldforms.models import FORMS, SeasonForm
from fieldforms.protocol import Protocol
from fieldforms.protocol_text import from_toml
from fieldforms.reading.column_parser import DATE_ORDER
from fieldforms.reading.findings import FileRow, Findings, rows_in_words
from fieldforms.reading.header_rows import score
from fieldforms.reading.headings import guess, heading_key
from fieldforms.reading.rows import read_sheet
from fieldforms.reading.sites import Sites
from fieldforms.tables.grid import Grid, decode, encoding_note, read_sheets

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
ALSO_IN_AN_ARCHIVE = ("asl.csv", "season.xlsx", "README.txt")


@dataclass(frozen=True)
class SeasonFolder:
    protocol: Protocol  # with the sites that the rows name
    rows: dict[str, list[FileRow]]
    files: SeasonFiles | None = None  # if they are an archive's, unaltered, with its history
    notes: list[str] = field(default_factory=list)  # each rule applied, and each row left out

    @property
    def archive(self) -> SeasonFiles | None:
        """Its files, if they have a history that tells of these very rows."""
        return self.files if self.files and has_history(self.files) else None

    @cached_property
    def tables(self) -> dict[str, list[Cells]]:
        """What the analysis reads."""
        tables = {table: [row.cells for row in rows] for table, rows in self.rows.items()}
        if self.files and (accepted := accepted_lengths(self.files)):
            tables["accepted_lengths"] = accepted
        return tables


@collecting_seldom()
def read_folder(path: Path) -> SeasonFolder:
    """Read and check a folder or an archive, or raise an InputError that names each bad cell."""
    files = SeasonFiles(path)
    protocol_name = next(name for name in files.names if name.lower() == PROTOCOL)
    sites = Sites(from_toml(re.sub(r"\r\n?", "\n", decode(files.read(protocol_name), PROTOCOL))))
    check_columns(sites.protocol, source=PROTOCOL)
    names, notes = _form_files(files)
    read = {table: _read(files, name, table, sites, {}) for table, name in names.items()}
    # One file's dates may show the order of day and month that another's leave open.
    if len(orders := {order for _, order in read.values() if order}) == 1:
        (order,) = orders
        for table in [table for table in read if DATE_ORDER in read[table][0].questions]:
            read[table] = _read(files, names[table], table, sites, {DATE_ORDER: order})
            read[table][0].note(f"Dates are read {order}, as in the other files.")

    rows: dict[str, list[FileRow]] = {}
    problems: list[str] = []
    for table, (findings, _) in read.items():
        problems += _problems(names[table], findings)
        notes += _notes(names[table], findings)
        for each, found in findings.rows.items():
            rows.setdefault(each, []).extend(found)
    if problems:
        raise InputError.listing(problems)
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
    return SeasonFolder(sites.with_new_sites(), rows, None if altered else files, notes)


def _form_files(files: SeasonFiles) -> tuple[dict[str, str], list[str]]:
    """Each form's file, and a note for each table that is no form's."""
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


def _read(
    files: SeasonFiles, name: str, table: str, sites: Sites, answers: dict[str, str]
) -> tuple[Findings, str | None]:
    """What a file holds, and the order of day and month that it shows."""
    findings, content = Findings(answers), files.read(name)
    sheets = read_sheets(content, name)
    if note := encoding_note(content):
        findings.note(note)
    if not sheets:
        findings.note("It is empty.")
        return findings, None
    form = FORMS[table].under(sites.protocol)
    title = _sheet_of(form, sheets, name)
    if others := [other for other in sheets if other != title]:
        findings.note(f"These sheets are not read: {', '.join(others)}.")
    sheet = read_sheet(sheets[title], form, sites, findings)
    if not sheet.targets(table) & form.columns.keys():
        columns = ", ".join(list(form.columns)[:4])
        raise InputError(f"{name}, row 1: there is no header. Name the columns, as {columns}.")
    return findings, sheet.date_order


def _sheet_of(form: SeasonForm, sheets: dict[str, Grid], name: str) -> str:
    """The sheet with the form's name, or else the only one with its columns."""
    table, recognise = form.table, partial(guess, form=form)
    named = [title for title in sheets if heading_key(title) == heading_key(table)]
    headed = [t for t, grid in sheets.items() if any(score(r, recognise) > 1 for r in grid[:20])]
    fitting = named or headed or list(sheets)
    if len(fitting) > 1:
        raise InputError(f'{name} has several sheets. Name the one to read "{table}".')
    return fitting[0]


def _problems(name: str, findings: Findings) -> Iterator[str]:
    cells = [
        (row, question) for question in findings.open_questions for row in question.rows or [1]
    ]
    for row, question in sorted(cells, key=lambda cell: cell[0]):
        where = ", ".join(filter(None, [name, f"row {row}", question.column]))
        yield f"{where}: {question.refusal or question.cause or question.text}"


def _notes(name: str, findings: Findings) -> Iterator[str]:
    for reason, rows in findings.left_out_by_reason().items():
        yield f"{name}, {rows_in_words([row.number for row in rows])}: left out. {reason}."
    for note, numbers in findings.notes.items():
        yield f"{name}, {rows_in_words(numbers)}: {note}" if numbers else f"{name}: {note}"

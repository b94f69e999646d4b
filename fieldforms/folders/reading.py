"""Read a season folder: season.toml, and the files of each form.

An archive is such a folder, zipped.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path, PurePosixPath

from fieldforms.columns import Cells
from fieldforms.columns.base import quoted
from fieldforms.db.gc import relaxed_gc
from fieldforms.errors import MAX_PROBLEMS_SHOWN, InputError
from fieldforms.folders.files import CHECKSUMS, PROTOCOL, SeasonFiles
from fieldforms.folders.history import accepted_lengths, has_history
from fieldforms.models import FISH, FORMS, SeasonForm
from fieldforms.protocol import Protocol
from fieldforms.protocol.toml import from_toml, import_blocks
from fieldforms.reading.answers import (
    HEADING_KINDS,
    SHEET,
    Answers,
    read_answers,
    split_key,
    suggested_toml_block,
)
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.columns.column_values import value_key
from fieldforms.reading.findings import (
    EVERY_VALUE,
    FileRow,
    Findings,
    ImportQuestion,
    format_row_numbers,
)
from fieldforms.reading.headings import heading_key, match_heading
from fieldforms.reading.rows.date_column import DATE_ORDER
from fieldforms.reading.rows.reader import read_sheet
from fieldforms.reading.rows.tags import tags_in
from fieldforms.reading.sheet.header_rows import header_score
from fieldforms.reading.sheet.mapping import possible_tags
from fieldforms.services.form_changes import validate_form_settings
from fieldforms.tables.grid import Grid, decode, encoding_note, read_sheets

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
ALSO_IN_AN_ARCHIVE = ("asl.csv", "season.xlsx", "README.txt")
FISH_COLUMNS = {"sex", "length_mm", "size_class", "tag_number", "marked", "fate", "upper_punch"}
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
    summary: list[str] = field(default_factory=list)  # only what may mean that a count is wrong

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


@dataclass
class _Table:
    """A file, or one sheet of a workbook, with what was read from it."""

    table: str
    file: str
    label: str  # the file's name, and the sheet's if several are read
    findings: Findings


@relaxed_gc()
def read_folder(path: Path) -> SeasonFolder:
    """Read and check a folder or an archive, or raise an InputError that says what to answer."""
    files = SeasonFiles(path)
    protocol_name = next(name for name in files.names if name.lower() == PROTOCOL)
    text = re.sub(r"\r\n?", "\n", decode(files.read(protocol_name), PROTOCOL))
    sites = Sites(from_toml(text))
    validate_form_settings(sites.protocol, source=PROTOCOL)
    answers = read_answers(import_blocks(text), sites.protocol)
    names, warnings = _form_files(files)
    read = _FormFiles(files, names, sites, answers).read_all()
    _refuse_open_questions(read)

    rows: dict[str, list[FileRow]] = {}
    for each in read:
        for table, found in each.findings.rows.items():
            rows.setdefault(table, []).extend(found)
    if (altered := files.altered()) and files.zipped:
        raise InputError(
            f"{path}: {altered[0]} is missing or is not as it was archived. If that is meant, "
            "unzip the archive and use the folder."
        )
    used = (PROTOCOL, *(each.file for each in read))
    if altered := [name for name in altered if name in used or name.startswith("history/")]:
        warnings.append(
            f"{altered[0]} differs from {CHECKSUMS}, so the history does not come along."
        )
    elif has_history(files) and (
        altered := [
            e.file for e in read if not all(r.cells.get("id") for r in rows.get(e.table, ()))
        ]
    ):
        warnings.append(f"{altered[0]} has a row with no id, so the history does not come along.")
    return SeasonFolder(
        sites.with_new_sites(),
        rows,
        None if altered else files,
        notes=[*warnings, *(note for each in read for note in _notes(each.label, each.findings))],
        answers={table: given for (table, file), given in answers.items() if not file},
        summary=[*(line for each in read for line in _unread(each.label, each.findings)), *warnings]
        + [line for each in read for line in _warnings(each.label, each.findings)],
    )


def _refuse_open_questions(read: list[_Table]) -> None:
    if not (problems := [line for each in read for line in _problems(each.label, each.findings)]):
        return
    files = Counter(each.table for each in read)
    blocks = (
        suggested_toml_block(
            e.table, e.label * (files[e.table] > 1), e.findings, MAX_PROBLEMS_SHOWN
        )
        for e in read
    )
    lines = [str(InputError.from_problems(problems)), "", HOW_TO_ANSWER, "", *filter(None, blocks)]
    raise InputError("\n".join(lines).rstrip())


def _form_files(files: SeasonFiles) -> tuple[dict[str, list[str]], list[str]]:
    """Return the names of each form's files, and a note for each table that matches no form."""
    tables = {heading_key(table): table for table in FORMS}
    names: dict[str, list[str]] = {table: [] for table in FORMS}
    notes = []
    for file in sorted(map(PurePosixPath, files.names), key=lambda file: (len(file.parts), file)):
        if any(part[0] in ".~" for part in file.parts) or file.suffix.lower() not in SUFFIXES:
            continue
        name, at_top = str(file), len(file.parts) == 1
        if table := tables.get(heading_key(file.stem if at_top else file.parts[0])):
            if at_top and names[table]:
                raise InputError(
                    f"{names[table][0]} and {name} are both {table}. Keep one of them, or if they "
                    f"hold different rows, put both in a subfolder named {table}."
                )
            if len(file.parts) > 2:
                notes.append(
                    f"{name} is not read. Move it up into {file.parts[0]} if it should be."
                )
            elif file.stem.lower() != "readme":
                names[table].append(name)
        elif at_top and name not in ALSO_IN_AN_ARCHIVE and file.suffix.lower() != ".txt":
            notes.append(f"{name} is not read, since no form has that name.")
    return {table: names[table] for table in FORMS if names[table]}, notes


@dataclass
class _FormFiles:
    """The forms' files, which are read together because each is evidence for the others."""

    files: SeasonFiles
    names: dict[str, list[str]]
    sites: Sites
    answers: Answers
    found: dict[str, list[_Table]] = field(default_factory=dict)
    date_orders: set[str] = field(default_factory=set)

    def read_all(self) -> list[_Table]:
        for table in self.names:
            self._read_table(table, {})
        # One file's dates may show the order of day and month that another's leave open.
        for table in self.names if len(self.date_orders) == 1 else ():
            asked = (q.key for each in self.found[table] for q in each.findings.open_questions)
            if DATE_ORDER in asked:
                self._read_table(table, {DATE_ORDER: (order := min(self.date_orders))})
                self.found[table][0].findings.note(
                    f"Dates are read {order}, as in the other files."
                )
        # The findings refer back to this, and such a cycle would keep every row in memory.
        found, self.found = [each for table in self.found.values() for each in table], {}
        self._check_answers(found)
        return found

    def _read_table(self, table: str, more: dict[str, str]) -> None:
        self.found.pop(table, None)
        form, found = FORMS[table].under(self.sites.protocol), list[_Table]()
        for each, grid in self._grids(form, more):
            findings = each.findings
            findings.siblings = [row for e in found for row in e.findings.rows.get(table, ())]
            found.append(each)
            if not grid:
                continue
            sheet = read_sheet(grid, form, self.sites, findings)
            how = 'Or say what each is in an [[import]] block, as column."{}" = "date".'
            if len(found) > 1:
                _check_for_a_copy(each, found[:-1])
            if each.findings is not findings:
                continue
            if not sheet.parts[0].header_row and not findings.chosen:
                columns = ", ".join(list(form.columns)[:4])
                raise InputError(
                    f"{each.label}, row 1: there is no header. Name the columns, as {columns}. "
                    + how.format("Column A")
                )
            if not sheet.targets(table) & form.columns.keys() and not findings.open_questions:
                headings = sheet.parts[0].headings[:12]
                raise InputError(
                    f"{each.label}: none of these is a column of its form: {', '.join(headings)}. "
                    f"Rename them. {how.format(next(iter(headings), 'Column A'))}"
                )
            self.date_orders |= {sheet.date_order} if sheet.date_order else set()
        self.found[table] = found

    def _grids(self, form: SeasonForm, more: dict[str, str]) -> Iterator[tuple[_Table, Grid]]:
        """Yield each sheet to read as a form. A file with none, or several, has an empty grid."""

        def start(name: str, label: str) -> _Table:
            scopes = [more, *(self.answers.get((form.table, f), {}) for f in ("", name, label))]
            answers = {key: answer for scope in scopes for key, answer in scope.items() if answer}
            findings = Findings(answers, tags_of=self._tags_of, folder_tables=self.names)
            return _Table(form.table, name, label, findings)

        for name in self.names[form.table]:
            whole, content = start(name, name), self.files.read(name)
            sheets = read_sheets(content, name)
            if not sheets:
                whole.findings.warnings.append("It is empty.")
            elif note := encoding_note(content):
                whole.findings.note(note)
            titles = _choose_sheets(form, sheets, whole.findings)
            if others := [other for other in sheets if other not in titles]:
                whole.findings.warnings.append(f"These sheets are not read: {', '.join(others)}.")
            yield whole, sheets[titles[0]] if len(titles) == 1 else []
            for title in titles if len(titles) > 1 else ():
                yield start(name, f"{name}, {title}"), sheets[title]

    def _tags_of(self, table: str) -> set[str]:
        found = (each.findings.rows for tables in self.found.values() for each in tables)
        tags = tags_in(row for rows in found for row in rows.get(table, ()))
        if table in self.found or table not in self.names:
            return tags
        form = FORMS[table].under(self.sites.protocol)
        ahead = ((grid, each.findings.answers) for each, grid in self._grids(form, {}) if grid)
        return tags.union(*(possible_tags(grid, form, self.sites, given) for grid, given in ahead))

    def _check_answers(self, found: list[_Table]) -> None:
        """Refuse an answer for a file or a column that is not there, as it may be misspelt."""
        for (table, file), answers in self.answers.items():
            meant = [e for e in found if e.table == table and file in ("", e.file, e.label)]
            if file and not meant:
                files = ", ".join(self.names.get(table, ())) or "none"
                raise InputError(
                    f'season.toml, import: {table} has no file "{file}". It has {files}.'
                )
            headings = {name for each in meant for name in each.findings.headings}
            met = {value for each in meant for value in each.findings.values_met}
            for key, answer in answers.items() if headings else ():
                kind, names = split_key(key)
                where = f"season.toml, import, {kind}"
                if kind in HEADING_KINDS and (name := names[kind == "column"]) not in headings:
                    raise InputError(f'{where}: {meant[0].label} has no column "{name}".')
                texts = answer.split("\n") if kind == "keep" else names[1:]
                if (
                    kind in ("keep", "value")
                    and answer not in ("", EVERY_VALUE)
                    and met.isdisjoint((name, value_key(text)) for text in texts)
                ):
                    unmet = f'{where}: No row has {quoted(texts[0])} there, under "{name}".'
                    if kind == "keep":
                        raise InputError(f"{unmet} Correct it, or every row would be left out.")
                    meant[0].findings.warnings.append(unmet)


def _choose_sheets(form: SeasonForm, sheets: dict[str, Grid], findings: Findings) -> list[str]:
    """Return the sheet with the form's name, or else the only one with its columns, or ask."""
    table, recognise = form.table, partial(match_heading, form=form)
    named = [title for title in sheets if heading_key(title) == heading_key(table)]
    headed = [
        t for t, grid in sheets.items() if any(header_score(r, recognise) > 1 for r in grid[:20])
    ]
    fitting, given = named or headed or list(sheets), findings.answers.get(SHEET, "")
    if len(sheets) < 2 or (len(fitting) == 1 and not given):
        return fitting[:1]
    if sheets.keys() >= set(given.split("\n")):
        return list(dict.fromkeys(given.split("\n")))
    question = ImportQuestion(
        key=SHEET,
        text=f'It has several sheets. List those to read, or name one "{table}".',
        options=dict.fromkeys([EVERY_VALUE, *sheets], ""),
    )
    return (headed or list(sheets)) if findings.ask(question) else []


def _check_for_a_copy(file: _Table, earlier: list[_Table]) -> None:
    """Warn of a file that has the same run of fish as another of its form.

    Beside a file with the form's own name, it is taken for a raw sheet behind that, and not read.
    """
    rows = file.findings.rows.get(file.table, [])
    beside = "/" not in earlier[0].file and earlier[0].file != file.file
    copied = next((e for e in earlier if _overlap(rows, e.findings.rows.get(file.table, []))), None)
    has_fish = file.table not in FISH or any(row.cells.keys() & FISH_COLUMNS for row in rows)
    if beside and (copied is earlier[0] or not has_fish):
        why = f"its rows are in {earlier[0].file} too" if copied else "it has no fish"
        headings, file.findings = file.findings.headings, Findings()
        file.findings.headings = headings
        file.findings.warnings.append(f"It is not read, since {why}.")
    elif copied:
        file.findings.warnings.append(
            f"It seems to repeat the fish of {copied.label}, and they are counted twice. If so, "
            "remove one of the two."
        )


def _overlap(rows: list[FileRow], others: list[FileRow]) -> bool:
    """Return whether half of one file's fish are in another, in the same order."""
    run = 2 if max(len(rows), len(others)) <= 300 else 3  # long enough not to recur by chance
    runs = []
    for each in rows, others:
        fish = [tuple(map(row.cells.get, ("date", "length_mm", "tag_number"))) for row in each]
        runs.append(set(zip(*(fish[start:] for start in range(run)), strict=False)))
    return len(runs[0] & runs[1]) >= max(4, min(map(len, runs)) / 2)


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
    yield from _unread(name, findings)
    yield from (f"{name}: {warning}" for warning in findings.warnings)


def _unread(name: str, findings: Findings) -> Iterator[str]:
    """Yield a line for each unread column with a few values, and one for all that have only one."""
    for heading, counts in findings.unread.items():
        if len(counts) > 1:
            values = ", ".join(f"{text[:30]} ({rows:,})" for text, rows in counts.most_common())
            yield f"{name}: {quoted(heading)} is not read. It holds {values}."
    if same := [
        f"{h} = {min(counts)[:30]}" for h, counts in findings.unread.items() if len(counts) == 1
    ]:
        yield f"{name}: not read, and the same on every row: {'; '.join(same)}."


def _warnings(name: str, findings: Findings) -> Iterator[str]:
    yield from (f"{name}: {warning}" for warning in dict.fromkeys(findings.warnings))
    reasons = Counter(row.reason for row in findings.left_out if row.text)
    if reasons:
        listed = "; ".join(
            f"{why[0].lower()}{why[1:]} ({n:,})" for why, n in reasons.most_common(3)
        )
        more = "; and others" if len(reasons) > 3 else ""
        yield f"{name}: rows left out: {listed}{more}."

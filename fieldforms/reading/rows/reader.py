"""The one reader, for uploads, pasted cells and season folders alike."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from fieldforms.columns import Cells, SiteName, tag_key
from fieldforms.errors import InputError
from fieldforms.models import FISH, SeasonForm
from fieldforms.reading.cells import fish_values
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.cells.values import ParsedCell, ParsedCells, Rows
from fieldforms.reading.findings import LEAVE_OUT, NEW, FileRow, Findings, ImportQuestion
from fieldforms.reading.headings import COLUMN_OF
from fieldforms.reading.rows import fish_rows
from fieldforms.reading.rows.column_parser import ColumnParser
from fieldforms.reading.rows.identity import content_of, key_of
from fieldforms.reading.rows.missing_columns import HELD, fill_in
from fieldforms.reading.sheet.lines import Sheet, SheetLine
from fieldforms.tables.grid import Grid


def read_sheet(grid: Grid, form: SeasonForm, sites: Sites, findings: Findings) -> Sheet:
    """Put a grid's rows into `findings`, with every question, note and row left out."""
    sheet = Sheet(grid, form, sites, findings)
    for table in sorted(sheet.lines):  # captures first, for their tags
        fill_in(sheet.forms[table], sheet)
        rows = _read_lines(sheet.forms[table], sheet)
        if table in FISH:
            rows = _as_fish(rows, table, sheet)
        findings.rows[table] = _once_each(rows, table, sheet)
    if form.table in FISH and not findings.open_questions:
        fish_rows.ask_if_most_have_no_class(findings.rows[form.table], sites.protocol, findings)
    return sheet


def tags_in(rows: Iterable[FileRow]) -> set[str]:
    return {tag_key(tag) for row in rows if (tag := row.cells.get("tag_number"))} - {""}


def _as_fish(rows: list[FileRow], table: str, sheet: Sheet) -> list[FileRow]:
    findings = sheet.findings
    marks = (*fish_rows.MARKS, "given_mark", "without_mark", "second_tag")
    our_names = all(
        column.has_our_name
        for column in sheet.columns.values()
        if column.form.table == table and column.target in marks
    )

    tables = {*findings.beside, *sheet.lines}

    def released() -> set[str]:
        return findings.tags_of("captures") | tags_in(findings.rows.get("captures", ()))

    if table == "spawning_ground":
        fish_rows.set_aside_foreign_tags(rows, released, findings)
        if sheet.heading_of(table, "tag_number") not in ("", "tag_number"):
            fish_rows.ask_about_another_series(rows, released(), findings)
        fish_rows.ask_about_tag_loss_in_comments(rows, findings)
        fish_rows.marks_from_tags(
            rows, findings, our_names=our_names, with_event_1="captures" in tables
        )
    else:
        fish_rows.ask_about_deaths_in_comments(rows, findings)
        if not our_names:
            fish_rows.marks_without_tags(rows, findings)
        could_say = sheet.targets(table) & {*marks, "fate", "tag_number"}
        if "spawning_ground" in findings.beside and not could_say:
            fish_rows.ask_if_all_were_marked(rows, findings)
    return fish_rows.one_row_a_fish(rows, sheet) if "fish_count" in sheet.targets(table) else rows


def _read_lines(form: SeasonForm, sheet: Sheet) -> list[FileRow]:
    lines, findings = sheet.lines[form.table], sheet.findings
    texts: dict[str, Rows] = defaultdict(lambda: defaultdict(list))
    for line in lines:
        for target, text in line.texts.items():
            texts[target][text].append(line.number)
    texts.pop(HELD, None)
    parser = ColumnParser(form, sheet, texts)
    parsed_cells = {target: parser.parsed_cells(target) for target in texts}
    for target, by_text in parsed_cells.items():
        is_site = isinstance(form.columns.get(target), SiteName)
        for text, parsed in by_text.items():
            if isinstance(parsed, ParsedCell) and parsed.note:
                findings.note(parsed.note, *texts[target][text])
            if isinstance(parsed, ParsedCell) and is_site:
                event = 1 if target == "marked_at" else form.stage or (2 if form.office else None)
                sheet.sites.used(str(parsed.cells[target]), event)
    present = {COLUMN_OF.get(target, target) for target in sheet.targets(form.table)}
    blank = {name: None for name in form.columns if name in present}
    # The texts that fill their own cell and do no more, as nearly all do.
    simple = {
        target: {
            text: parsed.cells[target]
            for text, parsed in by_text.items()
            if isinstance(parsed, ParsedCell) and parsed.cells.keys() == {target}
            if not parsed.remark
        }
        for target, by_text in parsed_cells.items()
    }
    rows = []
    for line in lines:
        if cells := _cells(line, blank, simple, parsed_cells, form, sheet):
            rows.append(FileRow(line.number, cells))
        line.texts.clear()  # a large file is not held twice
    return rows


def _cells(
    line: SheetLine,
    blank: Cells,
    simple: dict[str, Cells],
    parsed_cells: dict[str, ParsedCells],
    form: SeasonForm,
    sheet: Sheet,
) -> Cells | None:
    cells, remarks = blank.copy(), []
    implied: Cells = {}
    for target, text in line.texts.items():
        try:
            cells[target] = simple[target][text]
            continue
        except KeyError:
            parsed = text if target == HELD else parsed_cells[target][text]
        if not isinstance(parsed, ParsedCell):
            if parsed == LEAVE_OUT:
                sheet.leave_out(line.number, "Left out as you asked")
            return None
        for name, cell in parsed.cells.items():
            (cells if name == target else implied)[name] = cell
        if parsed.remark:
            remarks.append(parsed.remark)
    parts = cells.pop("freshwater_age", ""), cells.pop("ocean_age", "")
    if any(parts):
        implied["age"] = ".".join(part or "R" for part in parts)
    if form.table in FISH and cells.get("comment") and "id" not in cells:
        found = fish_values.in_comment(cells["comment"])
        if found and not cells.get("cinch_strap"):
            implied |= {name: cell for name, cell in found.items() if name in form.columns}
            sheet.findings.note("A cinch strap is taken from the comment.", line.number)
    # What a column says for itself stands against what another implies.
    for name, cell in implied.items():
        if cells.get(name) is None:
            cells[name] = cell
    if "R" not in (cells.get("age") or "R"):
        cells.setdefault("age_error", None)  # a whole age replaces an earlier failed reading
    if remarks:
        comment = "; ".join(filter(None, [cells.get("comment"), *remarks]))
        with suppress(InputError):
            return cells | {"comment": form.columns["comment"].parse(comment, sheet.sites.protocol)}
        cause = "What is kept in the comment makes it too long. Leave out a column."
        sheet.findings.ask(ImportQuestion(key="long comment", text=cause), [line.number])
    return cells


def _once_each(rows: list[FileRow], table: str, sheet: Sheet) -> list[FileRow]:
    """A shift or a scale that is printed twice is still one. Two fish alike are two fish."""
    kept, findings = [], sheet.findings
    first: dict[str, int] = {}
    for row in rows:
        if row_id := row.cells.get("id"):
            if first.setdefault(row_id, row.number) != row.number:
                question = ImportQuestion(
                    key="copied ids",
                    text="These rows have the id of a row above. What are they?",
                    options={
                        NEW: "New rows, made by copying",
                        LEAVE_OUT: "Repeats: leave them out",
                    },
                    column="id",
                    cause=f"Row {first[row_id]} has this id too. Leave it blank for a new row.",
                )
                del row.cells["id"]
                if findings.ask(question, [row.number]) != NEW:
                    sheet.leave_out(row.number, "A repeated id")
                    continue
        elif table not in FISH and key_of(table, row.cells):
            original = first.setdefault(content_of(row.cells), row.number)
            if original != row.number:
                reason = f"Printed twice, and counted once as row {original}"
                sheet.leave_out(row.number, reason)
                continue
        kept.append(row)
    return kept

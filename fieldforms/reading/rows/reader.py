"""The reader's entry point, shared by uploads, pasted cells and season folders."""

from collections import defaultdict
from contextlib import suppress

from fieldforms.columns import Cells, SiteName
from fieldforms.errors import InputError
from fieldforms.models import FISH, SeasonForm
from fieldforms.models.common import COMMENT
from fieldforms.reading.cells import fish_values
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.cells.values import ParsedCell, ParsedCells, RowsByText
from fieldforms.reading.findings import LEAVE_OUT, NEW, FileRow, Findings, ImportQuestion
from fieldforms.reading.headings import COLUMN_OF_PART
from fieldforms.reading.rows import fish_rows, tags
from fieldforms.reading.rows.column_parser import ColumnParser
from fieldforms.reading.rows.date_column import drop_other_years
from fieldforms.reading.rows.identity import canonical_text, natural_key
from fieldforms.reading.rows.missing_columns import HELD, fill_missing
from fieldforms.reading.sheet.lines import AS_ASKED, Sheet, SheetLine
from fieldforms.tables.grid import Grid


def read_sheet(grid: Grid, form: SeasonForm, sites: Sites, findings: Findings) -> Sheet:
    """Put a grid's rows into `findings`, with every question, note and row left out."""
    sheet = Sheet(grid, form, sites, findings)
    drop_other_years(sheet)
    for table in sorted(sheet.lines):  # captures first, for their tags
        fill_missing(sheet.forms[table], sheet)
        if table in FISH:
            tags.assemble_tags(sheet.forms[table], sheet)
        rows = _read_lines(sheet.forms[table], sheet)
        if table in FISH:
            rows = _apply_fish_rules(rows, table, sheet)
        findings.rows[table] = _deduplicate(rows, table, sheet)
    if form.table in FISH and not findings.open_questions:
        fish_rows.ask_if_most_have_no_class(findings.rows[form.table], sites.protocol, findings)
    return sheet


def _apply_fish_rules(rows: list[FileRow], table: str, sheet: Sheet) -> list[FileRow]:
    findings, marks = sheet.findings, (*tags.MARKS, "given_mark", "without_mark", "second_tag")
    columns = [column for column in sheet.columns.values() if column.form.table == table]
    exact_names = all(column.has_exact_name for column in columns if column.target in marks)
    tags.ask_about_repeats(rows, table, sheet)
    if table == "spawning_ground":
        tags.ask_whose_tags(rows, sheet)
        with_event_1 = "captures" in (*findings.folder_tables, *sheet.lines)
        fish_rows.settle_unmarked_fish(
            rows, findings, exact_names=exact_names, with_event_1=with_event_1
        )
    else:
        fish_rows.mark_untagged_captures(rows, findings, exact_names=exact_names)
        could_say = sheet.targets(table) & {*marks, "fate", "tag_number"}
        matters = "spawning_ground" in findings.folder_tables or findings.attended
        if matters and not could_say and not any(row.cells.get("fate") == "marked" for row in rows):
            fish_rows.ask_if_all_were_marked(rows, findings)
    counted = any("fish_count" in row.cells for row in rows)
    return fish_rows.expand_counts(rows, sheet, table) if counted else rows


def _read_lines(form: SeasonForm, sheet: Sheet) -> list[FileRow]:
    lines, findings = sheet.lines[form.table], sheet.findings
    texts: dict[str, RowsByText] = defaultdict(lambda: defaultdict(list))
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
                sheet.sites.record_use(str(parsed.cells[target]), event)
    present = {COLUMN_OF_PART.get(target, target) for target in sheet.targets(form.table)}
    blank = {name: None for name in form.columns if name in present}
    # A fast path for texts that only fill their own cell, as nearly all do.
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
        if cells := _row_cells(line, blank, simple, parsed_cells, form, sheet):
            rows.append(FileRow(line.number, cells))
        line.texts.clear()  # a large file is not held twice
    return rows


def _row_cells(
    line: SheetLine,
    blank: Cells,
    simple: dict[str, Cells],
    parsed_cells: dict[str, ParsedCells],
    form: SeasonForm,
    sheet: Sheet,
) -> Cells | None:
    """Assemble one line's cells, or return None if it is left out or waits for an answer."""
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
                sheet.leave_out(line.number, AS_ASKED)
            return None
        for name, cell in parsed.cells.items():
            (cells if name == target else implied)[name] = cell
        if parsed.remark:
            remarks.append(parsed.remark)
    parts = cells.pop("freshwater_age", ""), cells.pop("ocean_age", "")
    if any(parts):
        implied["age"] = ".".join(part or "R" for part in parts)
    if form.table in FISH and cells.get("comment") and "id" not in cells:
        found = fish_values.cells_from_comment(cells["comment"])
        if found and not cells.get("cinch_strap"):
            implied |= {name: cell for name, cell in found.items() if name in form.columns}
            sheet.findings.note("A cinch strap is taken from the comment.", line.number)
    # A column's own value wins over one that another column implies.
    for name, cell in implied.items():
        if cells.get(name) is None:
            cells[name] = cell
    if "R" not in (cells.get("age") or "R"):
        cells.setdefault("age_error", None)  # a whole age replaces an earlier failed reading
    if remarks:
        comment = "; ".join(filter(None, [cells.get("comment"), *remarks]))
        with suppress(InputError):
            return cells | {"comment": form.columns["comment"].parse(comment, sheet.sites.protocol)}
        question = ImportQuestion(
            key="long comments",
            text="What is kept in the comment makes it too long. Leave out a column, or cut it.",
            options={"cut": "Cut the comment short"},
        )
        if sheet.findings.ask(question, [line.number]):
            cells["comment"] = comment[: COMMENT.longest].strip()
    return cells


def _deduplicate(rows: list[FileRow], table: str, sheet: Sheet) -> list[FileRow]:
    """Drop repeated rows, and ask about repeated ids.

    A shift or a scale that is printed twice is still one. Two identical fish are two fish.
    """
    kept, findings = [], sheet.findings
    first = {row.cells["id"]: -row.number for row in findings.siblings if row.cells.get("id")}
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
                    cause=f"Row {abs(first[row_id])}{' of another file' * (first[row_id] < 0)} has "
                    "this id too. Leave it blank for a new row.",
                )
                del row.cells["id"]
                if findings.ask(question, [row.number]) != NEW:
                    sheet.leave_out(row.number, "A repeated id")
                    continue
        elif table not in FISH and natural_key(table, row.cells):
            original = first.setdefault(canonical_text(row.cells), row.number)
            if original != row.number:
                reason = f"Printed twice, and counted once as row {original}"
                sheet.leave_out(row.number, reason)
                continue
        kept.append(row)
    return kept

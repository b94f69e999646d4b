"""The reader's entry point, shared by uploads, pasted cells and season folders."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from fieldforms.columns import Cells, SiteName, tag_key
from fieldforms.errors import InputError
from fieldforms.models import FISH, SeasonForm
from fieldforms.reading.cells import fish_values
from fieldforms.reading.cells.sites import Sites
from fieldforms.reading.cells.values import ParsedCell, ParsedCells, RowsByText
from fieldforms.reading.findings import LEAVE_OUT, NEW, FileRow, Findings, ImportQuestion
from fieldforms.reading.headings import COLUMN_OF_PART
from fieldforms.reading.rows import fish_rows
from fieldforms.reading.rows.column_parser import ColumnParser
from fieldforms.reading.rows.identity import canonical_text, natural_key
from fieldforms.reading.rows.missing_columns import HELD, fill_missing
from fieldforms.reading.sheet.lines import Sheet, SheetLine
from fieldforms.tables.grid import Grid


def read_sheet(grid: Grid, form: SeasonForm, sites: Sites, findings: Findings) -> Sheet:
    """Put a grid's rows into `findings`, with every question, note and row left out."""
    sheet = Sheet(grid, form, sites, findings)
    for table in sorted(sheet.lines):  # captures first, for their tags
        fill_missing(sheet.forms[table], sheet)
        rows = _read_lines(sheet.forms[table], sheet)
        if table in FISH:
            rows = _apply_fish_rules(rows, table, sheet)
        findings.rows[table] = _deduplicate(rows, table, sheet)
    if form.table in FISH and not findings.open_questions:
        fish_rows.ask_if_most_have_no_class(findings.rows[form.table], sites.protocol, findings)
    return sheet


def tags_in(rows: Iterable[FileRow]) -> set[str]:
    """Return the keys of the tags in these rows."""
    return {tag_key(tag) for row in rows if (tag := row.cells.get("tag_number"))} - {""}


def _apply_fish_rules(rows: list[FileRow], table: str, sheet: Sheet) -> list[FileRow]:
    findings = sheet.findings
    marks = (*fish_rows.MARKS, "given_mark", "without_mark", "second_tag")
    exact_names = all(
        column.has_exact_name
        for column in sheet.columns.values()
        if column.form.table == table and column.target in marks
    )

    tables = {*findings.folder_tables, *sheet.lines}

    def released() -> set[str]:
        return findings.tags_of("captures") | tags_in(findings.rows.get("captures", ()))

    if table == "spawning_ground":
        fish_rows.set_aside_foreign_tags(rows, released, findings)
        if sheet.heading_of(table, "tag_number") not in ("", "tag_number"):
            fish_rows.ask_about_another_series(rows, released(), findings)
        fish_rows.ask_about_tag_loss_in_comments(rows, findings)
        fish_rows.settle_unmarked_fish(
            rows, findings, exact_names=exact_names, with_event_1="captures" in tables
        )
    else:
        fish_rows.ask_about_deaths_in_comments(rows, findings)
        if not exact_names:
            fish_rows.mark_untagged_captures(rows, findings)
        could_say = sheet.targets(table) & {*marks, "fate", "tag_number"}
        if "spawning_ground" in findings.folder_tables and not could_say:
            fish_rows.ask_if_all_were_marked(rows, findings)
    return fish_rows.expand_counts(rows, sheet) if "fish_count" in sheet.targets(table) else rows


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
        cause = "What is kept in the comment makes it too long. Leave out a column."
        sheet.findings.ask(ImportQuestion(key="long comment", text=cause), [line.number])
    return cells


def _deduplicate(rows: list[FileRow], table: str, sheet: Sheet) -> list[FileRow]:
    """Drop repeated rows, and ask about repeated ids.

    A shift or a scale that is printed twice is still one. Two identical fish are two fish.
    """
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
        elif table not in FISH and natural_key(table, row.cells):
            original = first.setdefault(canonical_text(row.cells), row.number)
            if original != row.number:
                reason = f"Printed twice, and counted once as row {original}"
                sheet.leave_out(row.number, reason)
                continue
        kept.append(row)
    return kept

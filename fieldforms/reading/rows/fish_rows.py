"""Rules that need a whole row of fish: how many fish it is, and whether they count as marked."""

from fieldforms.columns import Cells, known
from fieldforms.columns.base import quoted
from fieldforms.protocol import Protocol
from fieldforms.reading.cells.fish_values import (
    GIVEN_MARK,
    LOOKED,
    UNCHECKED,
)
from fieldforms.reading.findings import MAX_STRAY_ROWS, NO_TARGET, FileRow, Findings, ImportQuestion
from fieldforms.reading.rows.tags import MARKS, read_as_batch_mark
from fieldforms.reading.sheet.lines import Sheet
from fieldforms.tables import limits


def expand_counts(rows: list[FileRow], sheet: Sheet, table: str) -> list[FileRow]:
    """Return one row for each fish, repeating a row that has a count."""
    findings, fish = sheet.findings, list[FileRow]()
    if sum(row.cells.get("fish_count") or 1 for row in rows) > limits.MAX_ROWS:
        columns = sheet.columns.values()
        column = max(columns, key=lambda column: column.target == "fish_count")
        text = f"The counts come to over {limits.MAX_ROWS:,} fish. Is this the right column?"
        findings.questions[column.key] = ImportQuestion(
            key=column.key, text=text, options=NO_TARGET
        )
        return fish
    tagged = ImportQuestion(
        key="tagged counts",
        text="A row with a tag number is one fish, and its count says more.",
        options={"one": "Each is one fish", "batch": "It is a batch mark, on that many fish"},
        column="fish_count",
    )
    for row in rows:
        count = row.cells.pop("fish_count", 1)
        if count > 1 and known(row.cells.get("tag_number")):
            if findings.ask(tagged, [row.number]) == "batch":
                read_as_batch_mark(row.cells, table)
            else:
                count = 1
        if count == 1:
            fish.append(row)
        elif count == 0:
            sheet.leave_out(row.number, "A count of 0")
        else:
            findings.note("A row with a count is read as that many fish.", row.number)
            unnumbered = {
                name: None for name in ("fish_number", "scale_column") if name in row.cells
            }
            fish += [FileRow(row.number, row.cells | unnumbered) for _ in range(count)]
    return fish


def mark_untagged_captures(rows: list[FileRow], findings: Findings, *, exact_names: bool) -> None:
    """Set the fate to "marked" for each capture that has a mark and no tag or fate.

    On our form a fish with no tag is marked only if its fate says so. Other sheets have no fate.
    """
    for row in rows:
        cells = row.cells
        given = cells.pop(GIVEN_MARK, None) or (not exact_names and "Y" in map(cells.get, MARKS))
        if given and not any(known(cells.get(n)) for n in ("tag_number", "fate", "cinch_strap")):
            cells["fate"] = "marked"
            findings.note("A fish with a mark and no tag is read as marked.", row.number)


def ask_if_all_were_marked(rows: list[FileRow], findings: Findings) -> None:
    """Ask whether every fish was marked, for captures with no column of tags or marks.

    A list of releases may have no column for the mark, since every fish got it.
    """
    rows = [row for row in rows if "id" not in row.cells and not row.cells.get("fate")]
    if not rows:
        return
    unread = ", ".join(quoted(heading) for heading, n in findings.unread.items() if len(n) > 1)
    question = ImportQuestion(
        key="all marked",
        text="No column is read as a tag or a mark, so no fish would count as marked. Were all?",
        cause="No column is read as a tag or a mark, so no fish would count as marked. Were all?"
        + (unread and f' If one of {unread} says which, answer that it is "given_mark" instead.'),
        options={"yes": "Yes, every one was marked", "no": "No: store them as unmarked"},
        waits=True,
    )
    if findings.ask(question, [row.number for row in rows]) == "yes":
        for row in rows:
            row.cells["fate"] = "marked"


def settle_unmarked_fish(
    rows: list[FileRow], findings: Findings, *, exact_names: bool, with_event_1: bool
) -> None:
    """Decide whether event-2 fish with no record of a mark were inspected and found unmarked.

    A fish counts as inspected only if someone looked for marks, and old sheets do not say.
    """
    says_unmarked = any(row.cells.get(name) == "N" for row in rows for name in MARKS[:2])
    silent = []
    for row in rows:
        cells = row.cells
        looked = cells.pop(LOOKED, None)
        if cells.pop(UNCHECKED, None) and not _shows_a_mark(cells):
            cells |= {name: None for name in MARKS if name in cells}
            findings.note("A fish that was not checked does not count as inspected.", row.number)
            continue
        if "id" in cells or any(cells.get(name) for name in (*MARKS, "tag_number")):
            continue
        if looked:
            cells["marked"] = "N"
            findings.note("A fish written down with no tag is read as unmarked.", row.number)
        elif looked is None:
            silent.append(row)
    # Beside fish that are written down as unmarked, a few blanks are fish that nobody checked.
    if not silent or (says_unmarked and (exact_names or len(silent) * 2 <= len(rows))):
        return
    shown = any(_shows_a_mark(row.cells) for row in rows)
    could_show = shown or "tag_number" in silent[0].cells
    # A few samples have no estimate to bear on.
    samples = not (says_unmarked or could_show or with_event_1) and len(silent) <= MAX_STRAY_ROWS
    question = ImportQuestion(
        key="untagged",
        text="Were the fish without a tag checked for marks? Nothing in the file says.",
        options={
            "yes": "Yes, and they were unmarked",
            "no": "No, or unknown: keep them out of the estimate",
        },
        presumed="yes" if shown and not says_unmarked else None,
        unattended_answer="no" if samples else None,
        waits=True,
    )
    numbers = [row.number for row in silent]
    if findings.ask(question, numbers) == "yes":
        for row in silent:
            row.cells["marked"] = "N"
        findings.note("A fish with no word of a mark is read as unmarked.", *numbers)
    else:
        findings.note("A fish with no word of a mark does not count as inspected.", *numbers)


def _shows_a_mark(cells: Cells) -> bool:
    return known(cells.get("tag_number")) or "Y" in map(cells.get, MARKS)


def ask_if_most_have_no_class(rows: list[FileRow], protocol: Protocol, findings: Findings) -> None:
    """Ask whether the lengths were missed, if most fish are in no size class."""
    shortest = protocol.size_classes[0].min_mm
    if len(protocol.size_classes) == 1 and not shortest:
        return  # it holds every fish, measured or not
    instead = ("size_class", "age", "scale_card") if protocol.size_by == "age" else ("size_class",)
    unclassed = [
        row.number
        for row in rows
        if not (isinstance(length := row.cells.get("length_mm"), int) and length >= shortest)
        if "id" not in row.cells and not any(known(row.cells.get(name)) for name in instead)
    ]
    if len(unclassed) > MAX_STRAY_ROWS and len(unclassed) * 2 > len(rows):
        question = ImportQuestion(
            key="no class",
            text=f"{len(unclassed):,} of {len(rows):,} fish are in no size class, and would not "
            f"count. Is a column of lengths, from {shortest} mm up, missing or misread?",
            options={"keep": "No: store them as they are"},
            column="length_mm",
        )
        findings.ask(question, unclassed)

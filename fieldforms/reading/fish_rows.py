"""What only a whole row of fish can say: how many fish it is, and whether they count as marked."""

from collections.abc import Callable

from fieldforms.columns import Cells, known, tag_key
from fieldforms.protocol import Protocol
from fieldforms.reading.findings import FileRow, Findings, ImportQuestion
from fieldforms.reading.fish_values import GIVEN_MARK, LOOKED
from fieldforms.reading.lines import Sheet
from fieldforms.tables import limits

MARKS = ("marked", "upper_punch", "axillary_clip")
FEWEST_UNCLASSED = 6  # fewer are a slip that the preview shows, and not a column misread


def one_row_a_fish(rows: list[FileRow], sheet: Sheet) -> list[FileRow]:
    """A row with a count becomes that many rows."""
    findings, fish = sheet.findings, list[FileRow]()
    for row in rows:
        count = row.cells.pop("fish_count", 1)
        if count == 1:
            fish.append(row)
        elif count == 0:
            findings.leave_out(row.number, "A count of 0", sheet.grid[row.number - 1])
        elif known(row.cells.get("tag_number")) or len(fish) + count > limits.MOST_ROWS:
            cause = (
                "A row with a tag number is one fish, and its count says more."
                if known(row.cells.get("tag_number"))
                else f"The counts come to over {limits.MOST_ROWS:,} fish. Is this the right column?"
            )
            findings.ask(ImportQuestion(key=f"count:{cause}", text=cause), [row.number])
        else:
            findings.note("A row with a count is read as that many fish.", row.number)
            unnumbered = {
                name: None for name in ("fish_number", "scale_column") if name in row.cells
            }
            fish += [FileRow(row.number, row.cells | unnumbered) for _ in range(count)]
    return fish


def marks_without_tags(rows: list[FileRow], findings: Findings) -> None:
    """On our form a fish with no tag is marked only if its fate says so. Other sheets have none."""
    for row in rows:
        cells = row.cells
        given = cells.pop(GIVEN_MARK, None) or "Y" in map(cells.get, MARKS)
        if given and not any(known(cells.get(n)) for n in ("tag_number", "fate", "cinch_strap")):
            cells["fate"] = "marked"
            findings.note("A fish with a mark and no tag is read as marked.", row.number)


def set_aside_foreign_tags(
    rows: list[FileRow], released: Callable[[], set[str]], findings: Findings
) -> None:
    """A fish that is written down as no recapture may carry the tag of another study."""
    denied = [
        row
        for row in rows
        if row.cells.get("marked") == "N" and known(row.cells.get("tag_number"))
        if "id" not in row.cells and "Y" not in map(row.cells.get, MARKS)
    ]
    ours = released() if denied else set()
    if denied and not ours:
        question = ImportQuestion(
            key="unmarked with a tag",
            text="Some fish have a tag and are written down as unmarked. Whose tags are they?",
            options={"theirs": "Another study's: unmarked", "ours": "This season's: recaptures"},
            suggestion="theirs",
        )
        if findings.ask(question, [row.number for row in denied]) == "ours":
            return
    for row in denied:
        cells = row.cells
        if tag_key(cells["tag_number"]) in ours:
            said = "A fish written down as unmarked has one of this season's tags: a recapture."
        else:
            said = "A fish written down as unmarked has another study's tag, kept in the comment."
            remarks = [cells.get("comment"), f"Tag of another study: {cells['tag_number']}"]
            cells |= {"tag_number": None, "comment": "; ".join(filter(None, remarks))}
        findings.note(said, row.number)


def marks_from_tags(rows: list[FileRow], findings: Findings, *, our_names: bool) -> None:
    """A fish counts as inspected only if someone looked for marks, and old sheets do not say."""
    has_marks = any(row.cells.get(name) == "N" for row in rows for name in MARKS[:2])
    silent = []
    for row in rows:
        cells = row.cells
        looked = cells.pop(LOOKED, None)
        if "id" in cells or any(cells.get(name) for name in (*MARKS, "tag_number")):
            continue
        if looked:
            cells["marked"] = "N"
            findings.note("A fish written down with no tag is read as unmarked.", row.number)
        elif looked is None:
            silent.append(row)
    # Beside fish that are written down as unmarked, a few blanks are fish that nobody checked.
    if not silent or (has_marks and (our_names or len(silent) * 2 <= len(rows))):
        return
    shown = any(_shows_a_mark(row.cells) for row in rows)
    question = ImportQuestion(
        key="untagged",
        text="Nothing says whether the fish without a tag were checked for marks. Were they?",
        options={
            "yes": "Yes, and they were unmarked",
            "no": "No, or unknown: keep them out of the estimate",
        },
        rule=None if has_marks else "yes" if shown else "no",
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
    if len(unclassed) >= FEWEST_UNCLASSED and len(unclassed) * 2 > len(rows):
        question = ImportQuestion(
            key="no class",
            text=f"{len(unclassed):,} of {len(rows):,} fish are in no size class, and would not "
            f"count. Is a column of lengths, from {shortest} mm up, missing or misread?",
            options={"keep": "No: store them as they are"},
            column="length_mm",
        )
        findings.ask(question, unclassed)

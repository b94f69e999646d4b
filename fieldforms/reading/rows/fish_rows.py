"""Rules that need a whole row of fish: how many fish it is, and whether they count as marked."""

from collections.abc import Callable

from fieldforms.columns import Cells, known, tag_key
from fieldforms.columns.base import quoted
from fieldforms.protocol import Protocol
from fieldforms.reading.cells.fish_values import (
    GIVEN_MARK,
    LOOKED,
    UNCHECKED,
    mentions_death,
    mentions_lost_tag,
)
from fieldforms.reading.columns.column_values import MIN_EVIDENCE
from fieldforms.reading.findings import MAX_STRAY_ROWS, FileRow, Findings, ImportQuestion
from fieldforms.reading.sheet.lines import Sheet
from fieldforms.tables import limits

MARKS = ("marked", "upper_punch", "axillary_clip")
WHOSE_TAGS = {"theirs": "Another study's: unmarked", "ours": "This season's: recaptures"}


def expand_counts(rows: list[FileRow], sheet: Sheet) -> list[FileRow]:
    """Return one row for each fish, repeating a row that has a count."""
    findings, fish = sheet.findings, list[FileRow]()
    for row in rows:
        count = row.cells.pop("fish_count", 1)
        if count == 1:
            fish.append(row)
        elif count == 0:
            sheet.leave_out(row.number, "A count of 0")
        elif known(row.cells.get("tag_number")):
            cause = "A row with a tag number is one fish, and its count says more."
            findings.ask(ImportQuestion(key="count:tagged", text=cause), [row.number])
        elif len(fish) + count > limits.MAX_ROWS:
            cause = f"The counts come to over {limits.MAX_ROWS:,} fish. Is this the right column?"
            findings.ask(ImportQuestion(key="count:too many", text=cause), [row.number])
        else:
            findings.note("A row with a count is read as that many fish.", row.number)
            unnumbered = {
                name: None for name in ("fish_number", "scale_column") if name in row.cells
            }
            fish += [FileRow(row.number, row.cells | unnumbered) for _ in range(count)]
    return fish


def mark_untagged_captures(rows: list[FileRow], findings: Findings) -> None:
    """Set the fate to "marked" for each capture that has a mark and no tag or fate.

    On our form a fish with no tag is marked only if its fate says so. Other sheets have no fate.
    """
    for row in rows:
        cells = row.cells
        given = cells.pop(GIVEN_MARK, None) or "Y" in map(cells.get, MARKS)
        if given and not any(known(cells.get(n)) for n in ("tag_number", "fate", "cinch_strap")):
            cells["fate"] = "marked"
            findings.note("A fish with a mark and no tag is read as marked.", row.number)


def set_aside_foreign_tags(
    rows: list[FileRow], released: Callable[[], set[str]], findings: Findings
) -> None:
    """Move another study's tag into the comment, for fish that are recorded as unmarked.

    `released` returns the keys of this season's tags. If there are none, a person is asked.
    """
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
            options=WHOSE_TAGS,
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
            _move_tag_to_comment(cells)
        findings.note(said, row.number)


def _move_tag_to_comment(cells: Cells) -> None:
    remarks = [cells.get("comment"), f"Tag of another study: {cells['tag_number']}"]
    cells |= {"tag_number": None, "comment": "; ".join(filter(None, remarks))}


def ask_about_another_series(rows: list[FileRow], ours: set[str], findings: Findings) -> None:
    """Ask whether tags outside the range that this season released are another study's.

    One stray number is a typo, and is flagged. Several beyond all of ours may be a study's.
    """
    tagged = [(tag_key(tag), row) for row in rows if (tag := row.cells.get("tag_number"))]
    if not any(key in ours for key, _ in tagged):
        return
    span = [(len(key), key) for key in ours]
    first, last = min(span), max(span)
    outside = [
        row
        for key, row in tagged
        if key and "?" not in key and not first <= (len(key), key) <= last
        if "id" not in row.cells and "Y" not in map(row.cells.get, MARKS)
    ]
    if len(outside) < MIN_EVIDENCE:
        return
    question = ImportQuestion(
        key="never released",
        text=f"Tags such as {outside[0].cells['tag_number']} are outside the series that this "
        "season released. Whose are they?",
        options=WHOSE_TAGS,
        suggestion="theirs",
    )
    if findings.ask(question, [row.number for row in outside]) == "theirs":
        for row in outside:
            _move_tag_to_comment(row.cells)
            row.cells[LOOKED] = True


def ask_about_tag_loss_in_comments(rows: list[FileRow], findings: Findings) -> None:
    """Ask whether fish whose comments mention a lost tag are recaptures.

    A sheet with no column for a second mark has only its comments to show a lost tag.
    """
    found = _rows_with_comment(rows, mentions_lost_tag, (*MARKS, "tag_number"))
    if _ask_about_comments(
        found, "tag loss in comments", "Are they recaptures that lost a tag?", findings
    ):
        for row in found:
            row.cells["marked"] = "Y"


def ask_about_deaths_in_comments(rows: list[FileRow], findings: Findings) -> None:
    """Ask whether tagged fish whose comments mention a death died at marking."""
    found = _rows_with_comment(rows, mentions_death, ("fate",))
    found = [row for row in found if known(row.cells.get("tag_number"))]
    if _ask_about_comments(
        found, "deaths in comments", "Did these tagged fish die at marking?", findings
    ):
        for row in found:
            row.cells["fate"] = "died"


def _rows_with_comment(
    rows: list[FileRow], mentions: Callable[[str], bool], unless: tuple[str, ...]
) -> list[FileRow]:
    """Return the rows whose comment passes a test, unless they have an id or an `unless` cell."""
    comments = set(filter(mentions, {row.cells.get("comment") or "" for row in rows}))
    found = [row for row in rows if row.cells.get("comment") in comments] if comments else []
    return [row for row in found if not any(map(row.cells.get, ("id", *unless)))]


def _ask_about_comments(rows: list[FileRow], key: str, prompt: str, findings: Findings) -> bool:
    if not rows:
        return False
    question = ImportQuestion(
        key=key,
        text=f"There are comments such as {quoted(rows[0].cells['comment'])}. {prompt}",
        options={"yes": "Yes", "no": "No, or unknown"},
        suggestion="yes",
    )
    return findings.ask(question, [row.number for row in rows]) == "yes"


def ask_if_all_were_marked(rows: list[FileRow], findings: Findings) -> None:
    """Ask whether every fish was marked, for captures with no column of tags or marks.

    A list of releases may have no column for the mark, since every fish got it.
    """
    rows = [row for row in rows if "id" not in row.cells and not row.cells.get("fate")]
    if not rows:
        return
    question = ImportQuestion(
        key="all marked",
        text="No column is read as a tag or a mark, so no fish would count as marked. Were all?",
        options={"yes": "Yes, every one was marked", "no": "No: store them as unmarked"},
        suggestion="yes",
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
    default = None
    if shown and not says_unmarked:
        default = "yes"
    elif not (says_unmarked or could_show or with_event_1) and len(silent) <= MAX_STRAY_ROWS:
        default = "no"  # a few samples, with no estimate to bear on
    question = ImportQuestion(
        key="untagged",
        text="Nothing says whether the fish without a tag were checked for marks. Were they?",
        options={
            "yes": "Yes, and they were unmarked",
            "no": "No, or unknown: keep them out of the estimate",
        },
        suggestion="yes" if could_show and not says_unmarked else "",
        unattended_answer=default,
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

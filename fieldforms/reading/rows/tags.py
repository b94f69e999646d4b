"""Put each fish's tag together, and check what the tags come to, whatever their heading was."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise

from fieldforms.columns import Cells, known, tag_key
from fieldforms.columns.base import quoted
from fieldforms.columns.names import COLOURS
from fieldforms.errors import InputError
from fieldforms.models import SeasonForm
from fieldforms.reading.cells.fish_values import LOOKED, is_serial_number
from fieldforms.reading.cells.values import BLANK_TEXT, normalize_serial
from fieldforms.reading.columns.column_values import MIN_EVIDENCE
from fieldforms.reading.columns.file_columns import REMARKS
from fieldforms.reading.findings import FileRow, ImportQuestion
from fieldforms.reading.sheet.lines import Sheet

MARKS = ("marked", "upper_punch", "axillary_clip")
TAG_WORDS, NO_WORDS = "tag words", "(none)"
WORD = re.compile(r"(?<![^\s#:(])[^\W\d][^\d\s#:()]*(?![^\s#:()])")  # that stands apart
NAMES_FOR_A_TAG = re.compile(r"floy|spag\w*|pit|anchor|t-?bar|dis[ck]|tag|no\.|num\w*\.?|id|code")
WHOSE_TAGS = {"theirs": "Another study's: unmarked", "ours": "This season's: recaptures"}
NUMBERED = re.compile(r"(.*?)(\d+)")
MACHINE_READ = 10  # characters, from which a tag is one that no person copies


def tags_in(rows: Iterable[FileRow]) -> set[str]:
    """Return the keys of the tags in these rows."""
    return {tag_key(tag) for row in rows if (tag := row.cells.get("tag_number"))} - {""}


def assemble_tags(form: SeasonForm, sheet: Sheet) -> None:
    """Take each tag from whichever column has it, without its fixed words and with its prefix."""
    lines = [line.texts for line in sheet.lines[form.table]]
    for texts in (texts for texts in lines if "alternate_tag" in texts):
        own, other = texts.get("tag_number", "-"), texts.pop("alternate_tag")
        if BLANK_TEXT.fullmatch(own) or (is_serial_number(other) and not is_serial_number(own)):
            texts["tag_number"] = other
        elif is_serial_number(other) and other != own:
            texts[REMARKS] = "; ".join(filter(None, [texts.get(REMARKS), f"Second tag: {other}"]))
    written = {
        texts["tag_number"] for texts in lines if "tag_number" in texts and "id" not in texts
    }
    bare = _without_fixed_words(written, form, sheet)
    for texts in lines if bare else (texts for texts in lines if "tag_prefix" in texts):
        prefix, text = texts.pop("tag_prefix", "-"), str(texts.get("tag_number", ""))
        tag = bare.get(text, text)
        if is_serial_number(tag) and not BLANK_TEXT.fullmatch(prefix):
            spaced = f"{prefix} {normalize_serial(tag).lstrip('0')}"
            tag = spaced if _is_tag(spaced, form, sheet) else re.sub(r"[\s-]+", "-", spaced)
        if tag:
            texts["tag_number"] = tag


def _is_tag(text: str, form: SeasonForm, sheet: Sheet) -> bool:
    with suppress(InputError):
        return bool(form.columns["tag_number"].parse(normalize_serial(text), sheet.sites.protocol))
    return False


def _without_fixed_words(written: set[str], form: SeasonForm, sheet: Sheet) -> dict[str, str]:
    """Return the bare tag for each text, if most have the same words or someone names them."""
    answers, numbered = sheet.findings.answers, sorted(filter(is_serial_number, written))
    wordy = [text for text in numbered if WORD.search(text) and not _is_tag(text, form, sheet)]
    words = Counter(word for text in wordy for word in dict.fromkeys(WORD.findall(text.casefold())))
    names = [word for word in words if NAMES_FOR_A_TAG.fullmatch(word)]
    fixed = [
        w
        for w in words
        if w in names or (words[w] == len(wordy) > 1 and not re.fullmatch(COLOURS, w))
    ]
    coloured = any(re.fullmatch(COLOURS, word) for word in words)
    usual = (fixed or coloured) and len(wordy) * 2 > len(numbered)
    answered_otherwise = f"unreadable:{form.table}:tag_number" in answers
    if not (answers.get(TAG_WORDS) or (usual and not answered_otherwise)):
        return {}
    question = ImportQuestion(
        key=TAG_WORDS,
        text="Which words around the tag numbers are to be removed?",
        cause=f"Tags such as {quoted(next(iter(wordy), ''))} have words around their numbers.",
        options={NO_WORDS: "None"},
        write_in="These words",
        suggestion=" ".join(fixed),
        presumed=(" ".join(fixed) or NO_WORDS) if fixed == names else None,
        column="tag_number",
    )
    chosen = re.split(r"[\s#:]+", sheet.findings.ask(question) or NO_WORDS)
    either = "|".join(map(re.escape, sorted(filter(None, chosen), key=len, reverse=True))) or "#"
    pattern = re.compile(rf"(?<![a-z])({either})(?![a-z])|[#:()]", re.IGNORECASE)
    bare = {text: " ".join(pattern.sub(" ", text).split()).strip("-") for text in numbered}
    bare = {text: re.sub(rf"(?i)^(\d+) ({COLOURS})$", r"\2 \1", tag) for text, tag in bare.items()}
    return {text: tag for text, tag in bare.items() if tag != text and _is_tag(tag, form, sheet)}


def read_as_batch_mark(cells: Cells, table: str) -> None:
    """Make a fish a marked one whose code, which other fish have too, is only in its comment."""
    _move_tag_to_comment(cells, "Batch mark")
    cells |= {"fate": cells.get("fate") or "marked"} if table == "captures" else {"marked": "Y"}


def _move_tag_to_comment(cells: Cells, label: str = "Tag of another study") -> None:
    remarks = [cells.get("comment"), f"{label}: {cells['tag_number']}"]
    cells |= {"tag_number": None, "comment": "; ".join(filter(None, remarks))}


def ask_about_repeats(rows: list[FileRow], table: str, sheet: Sheet) -> None:
    """Ask whether rows that share a tag are one fish, if many do.

    Fish are caught again, so a command refuses only if the rows plainly are not one fish.
    """
    first: dict[str, Cells] = {}
    repeats: Counter[str] = Counter()
    compared = unlike = 0
    for cells in (row.cells for row in (*sheet.findings.siblings, *rows)):
        key = tag_key(cells.get("tag_number"))
        again = cells.get("fate") == "recapture" or cells.get("lower_punch_present") == "Y"
        if (
            key
            and not ("?" in key or again or "id" in cells)
            and first.setdefault(key, cells) is not cells
        ):
            repeats[key] += 1
            compared += all(isinstance(each.get("length_mm"), int) for each in (cells, first[key]))
            unlike += _are_unlike(cells, first[key])
    if not repeats:
        return
    (commonest, most), total = repeats.most_common(1)[0], repeats.total()
    share, rounded = total / (total + len(first)), re.fullmatch(r"\d{4,}0{6,}", commonest)
    many = rounded or most >= 5 or (total >= MIN_EVIDENCE and share >= 0.1)
    if not (many or sheet.findings.answers.get("repeated tags")):
        return
    batches = not compared and len(first) <= 30 and share >= 2 / 3
    different = unlike >= max(3 if unlike == compared else 4, compared / 3) and (
        share >= 0.2 or most >= 5
    )
    text = (
        f"In the column {quoted(sheet.heading_of(table, 'tag_number'))}, {total:,} rows repeat an "
        f"earlier row's tag, such as {first[commonest]['tag_number']} ({most + 1:,} rows)."
    )
    question = ImportQuestion(
        key="repeated tags",
        text=f"{text} Is each tag one fish? If another column is part of the tag, read it as that.",
        cause=f"{text} Is each tag one fish? If another column is part of the tag, as its colour "
        'may be, answer column."Its heading" = "tag_prefix" instead.',
        options={
            "same fish": "Yes: the same fish, seen again",
            "different fish": "No: different fish, as with a batch mark",
        },
        unattended_answer=None if rounded or batches or different else "same fish",
        warning=f"{text} Each tag counts once. If they are not one fish, answer "
        'repeated_tags = "different fish".',
        waits=True,
        column="tag_number",
    )
    shared = [row for row in rows if tag_key(row.cells.get("tag_number")) in repeats]
    if shared and sheet.findings.ask(question, [row.number for row in shared]) == "different fish":
        for row in shared:
            read_as_batch_mark(row.cells, table)


def _are_unlike(one: Cells, other: Cells) -> bool:
    """Return whether two rows differ in sex, or by more than two measurings of one fish do."""
    a, b = one.get("length_mm"), other.get("length_mm")
    resized = isinstance(a, int) and isinstance(b, int) and abs(a - b) > 0.05 * max(a, b)
    return resized or {one.get("sex"), other.get("sex")} == {"M", "F"}


def ask_whose_tags(rows: list[FileRow], sheet: Sheet) -> None:
    """Ask about recovered tags that this season did not release, which may be another study's."""
    findings = sheet.findings
    bare = [row for row in rows if known(row.cells.get("tag_number")) and "id" not in row.cells]
    if not (bare := [row for row in bare if "Y" not in map(row.cells.get, MARKS)]):
        return
    ours = findings.tags_of("captures") | tags_in(findings.rows.get("captures", ()))
    denied = [row for row in bare if row.cells.get("marked") == "N"]
    question = ImportQuestion(
        key="unmarked with a tag",
        text="Some fish have a tag and are written down as unmarked. Whose tags are they?",
        options=WHOSE_TAGS,
        column="tag_number",
    )
    if denied and (ours or findings.ask(question, [row.number for row in denied]) != "ours"):
        for row in denied:
            whose = "one of this season's tags: a recapture"
            if tag_key(row.cells["tag_number"]) not in ours:
                whose = "another study's tag, kept in the comment"
                _move_tag_to_comment(row.cells)
            findings.note(f"A fish written down as unmarked has {whose}.", row.number)
    if ours:
        _ask_about_unreleased(
            [row for row in bare if row.cells["tag_number"]], ours, tags_in(rows), sheet
        )


def _ask_about_unreleased(
    rows: list[FileRow], ours: set[str], found: set[str], sheet: Sheet
) -> None:
    """Ask about several tags that match no release. One or two are typos.

    Marking rows may only be late. So a command refuses only for tags far from the runs that ours
    come in: PIT codes, or numbers under a heading that is not our own.
    """
    series = sorted((len(key), key) for key in ours)
    unknown = {key for key in tags_in(rows) - ours if "?" not in key}
    far = {key for key in unknown if not _is_near(key, series, len(series))}
    outside = {key for key in unknown if not series[0] <= (len(key), key) <= series[-1]}
    coded = {key for key in far if len(key) >= MACHINE_READ}
    odd = far | outside if len(coded) > 1 or len(far | outside) >= MIN_EVIDENCE else set()
    odd = odd or (unknown if len(unknown) >= max(MIN_EVIDENCE, len(found) / 10) else set())
    if not (strays := [row for row in rows if tag_key(row.cells["tag_number"]) in odd]):
        return
    theirs = sheet.heading_of("spawning_ground", "tag_number") != "tag_number"
    # Tags that come in no runs are all far from each other, so that distance says nothing.
    distinct = _come_in_runs(series) or _come_in_runs(sorted((len(key), key) for key in far))
    suspect = len(far if distinct else far & outside) if theirs else len(coded) * distinct
    other_maker = {key for key in coded if not any(each.startswith(key[:3]) for each in ours)}
    clear = suspect >= MIN_EVIDENCE or len(other_maker) > 1
    examples = ", ".join(dict.fromkeys(str(row.cells["tag_number"]) for row in strays[:4]))
    text = f"{len(strays):,} recovered tags match no release, such as {examples}."
    question = ImportQuestion(
        key="never released",
        text=f"{text} Whose are they?",
        options=WHOSE_TAGS | {"ours": "This season's, with their marking rows still to come"},
        unattended_answer=None if clear and found & ours else "ours",
        warning=f"{text} They count as recaptures. If they are another study's, answer "
        'never_released = "theirs".',
        waits=True,
        column="tag_number",
    )
    if sheet.findings.ask(question, [row.number for row in strays]) == "theirs":
        for row in strays:
            _move_tag_to_comment(row.cells)
            row.cells[LOOKED] = True


def _come_in_runs(series: list[tuple[int, str]]) -> bool:
    return sum(_is_near(b[1], [a], len(series)) for a, b in pairwise(series)) * 2 >= len(series)


def _is_near(key: str, series: list[tuple[int, str]], released: int) -> bool:
    """Return whether a tag could be from the same roll or box as one of a sorted series."""
    place = bisect(series, (len(key), key))
    for _, other in series[max(place - 1, 0) : place + 1]:
        ours, theirs = NUMBERED.fullmatch(key), NUMBERED.fullmatch(other)
        if len(key) == len(other) >= MACHINE_READ and key[:-4] == other[:-4]:
            return True
        if (
            ours
            and theirs
            and ours[1] == theirs[1]
            and abs(int(ours[2]) - int(theirs[2])) <= 3 * released + 100
        ):
            return True
    return False

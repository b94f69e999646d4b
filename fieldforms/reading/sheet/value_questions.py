"""Find the values that would change a count if they were ignored, and ask what they mean.

No list of signs can be complete, so every unread column with few values is shown as well. These are
the signs that are clear enough to stop a command.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import islice

from fieldforms.models import FISH
from fieldforms.protocol import Protocol, fold
from fieldforms.reading.cells.fish_values import NO_TAG, is_serial_number
from fieldforms.reading.cells.values import BLANK_TEXT, SYNONYMS, UNKNOWN
from fieldforms.reading.columns import heading_patterns, species
from fieldforms.reading.columns.column_values import BLANK, NO, YES, Value, value_key
from fieldforms.reading.columns.file_columns import FileColumn, Texts
from fieldforms.reading.findings import KEEP, LEAVE_OUT
from fieldforms.reading.sheet.value_meanings import ValueMeanings

WHICH = "Which are this season's?"
MARKS = ("marked", "upper_punch", "axillary_clip", "given_mark", "second_tag")
DEATH = r"\b(mort(s|alit\w+)?|dead|died|death|killed|sacrific\w*)\b"
DYING = r"\b(d\.?o\.?a|deceased|euthani\w+|(?<!non.)lethal\w*|culled|sank|belly.up|bled out)\b"
DYING += r"|brood ?stock|\bnot (released|survive)|\bexpired (in|on|during|while)"
# A fish that was found dead after it swam off was marked all the same.
DIED_LATER = (
    r"carcass|recovered|(?<!min )(?<!minutes )later|found(?!.*(box|net|tank|trap|pen|wheel))"
)
TAG_LOSS = r"\b(lost|shed|missing) tag|\btag (lost|shed|loss|scar|hole)|\brecap"
CLIP = r"\b(clip(ped)?|punch|notch(ed)?|[lru]op|operc\w+)\b"
OTHER_CLIP = rf"{heading_patterns.NOT_MARK}|tissue|lower"
NO_TAG_SAID = r"(?i)\b(no (tag|floy|pit)|not tagged)\b"


def ask_which_rows(columns: list[FileColumn], protocol: Protocol, meanings: ValueMeanings) -> None:
    """Ask which rows to keep, for each unread column that holds several projects or species."""
    of_species = list(filter(species.is_species_column, columns))
    for column in columns:
        is_project = column.heading_matches(heading_patterns.PROJECT) and column.form.table in FISH
        if not (is_project or column in of_species):
            continue
        values = list(column.all_values.distinct.values())
        cells = zip(column.all_values.rows, column.all_values.cells, strict=True)
        kept = {text for number, text in cells if number not in meanings.left_out}
        texts = [
            v.text for v in values if v.text != BLANK and (v.answered or kept & {*v.spellings})
        ]
        if not (len(texts) > 1 if is_project else species.has_others(texts, protocol)):
            continue
        # A whole name is no guess, unless the column may not be about the fish on its row.
        for value in (
            values if of_species == [column] and not column.heading_matches("target") else ()
        ):
            if not value.answered and species.species_named(value.text):
                ours = species.is_project_species(value.text, protocol)
                value.meaning, value.doubted = KEEP if ours else LEAVE_OUT, True
        meanings.ask(column, values, WHICH)
        meanings.apply(column)


def ask_about_years(column: FileColumn, protocol: Protocol, meanings: ValueMeanings) -> None:
    """Ask which rows to keep, if an unread column holds other years than the season's."""
    values, named = column.values, column.heading_matches(heading_patterns.YEAR)
    shape = r"((19|20)\d\d(\.0)?|\d\d)([-/]\d+)?" if named else r"\D*(19[5-9]|20\d)\d\D*"
    if column.heading_matches(heading_patterns.OTHER_YEARS) or not values.match(shape, 0.95):
        return
    season = {f"{year % 100:02}" for year in (protocol.first_day.year, protocol.last_day.year)}
    years = {found[0][-2:] for text in values.counts if (found := re.search(r"\d\d+", text))}
    repeated = years & season and len(values.counts) <= values.filled * 3 / 4
    if (named or repeated) and years - season:
        meanings.ask(column, list(column.all_values.distinct.values()), WHICH)


def ask_about_new_values(column: FileColumn, meanings: ValueMeanings) -> None:
    """Ask about the values that a confirmed layout's column has not had before."""
    values = list(column.all_values.distinct.values())
    matters = any(meaning != KEEP for meaning in meanings.given[column.name].values())
    if matters or column.all_values.are_few:
        new = [value for value in values if not (value.answered or value.doubted)]
        for value in new:
            value.meaning, value.doubted = "" if matters else KEEP, True
        meanings.ask(column, new, "Earlier files did not have these. What do they mean?", KEEP)


@dataclass(frozen=True)
class Sign:
    """A kind of value that would change the count of some fish."""

    event: int
    text: str
    meaning: str  # the one to list first
    shown_by: Callable[[FileColumn, str], object]  # given a column and one of its texts
    changes: Callable[[Texts], bool]  # whether it would change a fish with these texts
    shorthand: str = ""  # the key of one yes or no that answers for every such value


def _affirms(text: str, words: str, denial: str = r"\bnot?\b|\?") -> bool:
    """Return whether a clause of a text matches `words`, and is not denied or a question."""
    if not re.search(words, text := text.casefold()):
        return False
    clauses = re.split("[;,.]", re.sub(r"[^;]*: ", "", text))  # without a label, as "Tag scar: N"
    return any(re.search(words, c) and not re.search(denial, c) for c in clauses)


def _flagged(column: FileColumn, text: str, *, yes: str, no: str = "") -> bool:
    """Return whether a column of ticks or of two answers says yes, or no, to its heading."""
    counts, word = column.values.counts, fold(text).removesuffix(".0")
    if len(counts) > 3 or word in UNKNOWN:
        return False
    if word in NO:
        return column.heading_matches(no)
    if word in (*YES, "x"):
        return column.heading_matches(yes)
    return column.heading_matches(no) and len(counts) == 2 and counts[text] * 4 < counts.total()


def _tells_of_death(column: FileColumn, text: str) -> object:
    word, codes = fold(text), set(map(fold, islice(column.values.counts, 5)))
    if _flagged(column, text, yes=DEATH, no=heading_patterns.ALIVE):
        return True
    if word in ("d", "expired"):
        return len(codes) > 1 and codes <= {word, "a", "l", "alive", "live"}
    died = _affirms(text, DEATH, rf"\b(not?|nearly|almost)\b.*{DEATH}|\?") or re.search(DYING, word)
    return died and not re.search(DIED_LATER, word)


def _tells_of_a_clip(column: FileColumn, text: str) -> bool:
    # On the grounds, a fish is often punched so that it is not counted again.
    given = "given|llop|applied|punched" if column.form.stage == 2 else "llop"
    words = CLIP if column.form.stage == 2 else f"{CLIP}|punched"
    if not _affirms(re.sub(NO_TAG_SAID, "", text), words) or _affirms(text, TAG_LOSS):
        return False
    other = re.search(f"{OTHER_CLIP}|{given}", fold(text))
    return not other and not re.search(OTHER_CLIP, column.words.replace("remark", ""))


def _goes_downstream(column: FileColumn, text: str) -> object:
    if column.heading_matches(heading_patterns.POSITION):
        return False
    if _flagged(column, text, yes=r"fall ?back|^down(stream)?$"):
        return True
    if column.heading_matches(heading_patterns.DIRECTION):
        return re.fullmatch(r"d|d/?s|dn|(.* )?down.*|out.*|fall ?back", fold(text))
    passage = r"up|down|dn|(pass|mov|go|swim|head)\w+ (up|down).*|fall ?back"
    return re.search("down|dn|fall", fold(text)) and column.values.match(passage, 0.5)


def _is_marked(texts: Texts) -> bool:
    fate = SYNONYMS["fate"].get(fold(texts.get("fate", "")), texts.get("fate"))
    marks = (fold(texts.get(name, "n")) not in ("n", "no", "0", "none") for name in MARKS)
    return not fate and (is_serial_number(texts.get("tag_number", "")) or any(marks))


def _shows_no_mark(texts: Texts) -> bool:
    tag = texts.get("tag_number", "-")
    untagged = NO_TAG.fullmatch(fold(tag)) or BLANK_TEXT.fullmatch(tag)
    stated = (texts.get(name, "-") for name in (*MARKS, "fate", "caught_before", "without_mark"))
    return bool(untagged) and all(map(BLANK_TEXT.fullmatch, stated))


SIGNS = (
    Sign(
        1,
        "Did these marked fish die?",
        "fate: died",
        _tells_of_death,
        _is_marked,
        "deaths in comments",
    ),
    Sign(
        1, "Were these fish marked, with no tag?", "given_mark: Y", _tells_of_a_clip, _shows_no_mark
    ),
    Sign(
        2,
        "Are these recaptures that lost a tag?",
        "marked: Y",
        lambda column, text: _affirms(text, TAG_LOSS),
        _shows_no_mark,
        "tag loss in comments",
    ),
    Sign(
        2,
        "Do these fish have this study's mark?",
        "marked: Y",
        _tells_of_a_clip,
        _shows_no_mark,
        "tag loss in comments",
    ),
    Sign(2, "Are these fish going back down?", LEAVE_OUT, _goes_downstream, lambda texts: True),
)


def ask_about_signs(column: FileColumn, fish: Mapping[int, Texts], meanings: ValueMeanings) -> None:
    """Ask about an unread column's or a comment's values that show a sign, on fish it would change.

    `fish` has the texts of the form's rows, by row number.
    """
    all_marked = meanings.findings.answers.get("all marked") == "yes"
    for sign in (sign for sign in SIGNS if sign.event == column.form.stage):
        answer = meanings.findings.answers.get(sign.shorthand)
        if column.chosen and not answer and column.is_unread and not meanings.findings.attended:
            continue  # season.toml says that the column means nothing
        if not (shown := {text for text in column.values.counts if sign.shown_by(column, text)}):
            continue
        values: dict[str, Value] = {}
        for number, text in zip(column.values.rows, column.values.cells, strict=True):
            texts = fish.get(number) if text in shown else None
            if texts is None or "id" in texts:
                continue
            value = column.all_values.distinct[value_key(text)]
            if value.answered or sign.changes(texts | {"given_mark": "Y"} if all_marked else texts):
                if value.answered or answer not in ("yes", "no"):
                    values[value.text] = value
                elif answer == "yes":
                    target, _, cell = sign.meaning.partition(": ")
                    texts[target] = cell
        meanings.ask(column, list(values.values()), sign.text, sign.meaning)

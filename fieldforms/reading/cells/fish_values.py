"""Parsers for lengths, sexes, tags and ages, where one cell often implies other columns."""

import re
import unicodedata
from collections.abc import Collection

from fieldforms.columns import Cells
from fieldforms.columns.base import quoted
from fieldforms.errors import InputError
from fieldforms.models import SeasonForm
from fieldforms.protocol import Protocol, fold
from fieldforms.reading.cells.values import (
    BLANK_TEXT,
    NOT_EXAMINED,
    SYNONYMS,
    UNKNOWN,
    ParsedCell,
    normalize_serial,
    squeeze,
)

NO_TAG = re.compile(r"no ?tag|none|no|nt|n|untagged|not tagged|unmarked|[-–—]+")
LOST_TAG = re.compile(r"(tag )?(lost|missing|shed|scar)( tag)?|tag (loss|scar|hole)")
PLACEHOLDER = re.compile(r"[.,]*0[0.,]*|9{4,}|-\d+")  # in a database, for no tag
RECAPTURE = re.compile(r"recap(?:tured?)?\.?\s*(\?|#?\s*\d+)?")
NO_SCALES = re.compile(r"n[./ ]?s\.?|no scales?( taken)?")
CLASS_WORDS = {"lg": "large", "lrg": "large", "med": "medium", "md": "medium", "sm": "small"}
# The next three are temporary cells, which `rows.fish_rows` reads and removes.
# On the spawning-ground form: whether somebody looked for a tag.
LOOKED = "looked"
# On a capture: the fish was marked unless its fate says otherwise.
GIVEN_MARK = "given_mark"
# Nobody looked for marks, whatever a template has filled in.
UNCHECKED = "unchecked"
# Yes/no targets that are not columns of the form, and the cells that each answer gives.
FLAGS: dict[str, dict[str, Cells]] = {
    "adipose_present": {"Y": {"adipose_clip": "N"}, "N": {"adipose_clip": "Y"}},
    "without_mark": {"Y": {"marked": "N"}, "N": {"marked": "Y"}},
    "caught_before": {"Y": {"fate": "recapture"}},
    "died_at_marking": {"Y": {"fate": "died"}},
    "checked_for_marks": {"Y": {LOOKED: True}, "N": {UNCHECKED: True}},
    "given_mark": {"Y": {GIVEN_MARK: True}},
}


def find_size_class(text: str, protocol: Protocol) -> str | None:
    """Return the size class that a name, abbreviation or initial means, if only one fits."""
    word = CLASS_WORDS.get(squeeze(text), squeeze(text))
    names = [size.name for size in protocol.size_classes]
    exact = [name for name in names if squeeze(name) == word]
    fitting = exact or [name for name in names if word.isalpha() and fold(name)[0] == word]
    return fitting[0] if len(fitting) == 1 else None


def parse_length_class(text: str, protocol: Protocol) -> ParsedCell | None:
    """Parse a size class or a range written in place of a length, or return None.

    Examples are "large", "> 660" and "440-659".
    """
    if name := find_size_class(text, protocol):
        return ParsedCell({"size_class": name})
    plain = re.sub(r"\s|mm$", "", text.casefold()).replace("≥", ">=").replace("≤", "<=")
    if above := re.fullmatch(r">=?(\d{3,4})|(\d{3,4})\+", plain):
        low, high = int(above[1] or above[2]) + (plain[:2] != ">=" and plain[0] == ">"), 10**6
    elif below := re.fullmatch(r"<(=?)(\d{3,4})", plain):
        low, high = protocol.size_classes[0].min_mm, int(below[2]) - (not below[1])
    elif between := re.fullmatch(r"(\d{3,4})[-–](\d{3,4})", plain):
        low, high = int(between[1]), int(between[2])
    else:
        return None
    name = protocol.size_class_of(low)
    if name != protocol.size_class_of(high):
        name = None
    outcome = f"the size class {name}" if name else "no one size class, so the fish has none"
    return ParsedCell(
        {"size_class": name}, f"Length {text}", f"The length {quoted(text)} is {outcome}."
    )


def parse_sex(text: str, column: Collection[str]) -> ParsedCell | None:
    """Parse an uncertain or numeric sex, or return None for any other text.

    `column` holds the column's texts, which show how it is coded.
    """
    if re.fullmatch(r"[MF] ?\?", text, re.IGNORECASE):
        note = f"The sex {quoted(text)} is read as unknown."
        return ParsedCell({"sex": "U"}, f"Sex {text}", note)
    if text == "1" and "0" in column and "2" not in column:
        raise InputError('"1" may be male or female, in a column of 0 and 1.')
    if text in ("1", "2"):
        note = "Sex 1 is read as male, and 2 as female."
        return ParsedCell({"sex": SYNONYMS["sex"][text]}, note=note)
    return None


def is_serial_number(text: str) -> bool:
    """Return whether a text has a non-zero digit, and is not a placeholder such as 9999."""
    return bool(re.search("[1-9]", text)) and not PLACEHOLDER.fullmatch(text)


def parse_second_tag(text: str, form: SeasonForm) -> ParsedCell:
    """Parse a second tag, which makes the fish a marked one and is kept in the comment.

    A fish that has lost one of its two tags is still marked.
    """
    if not is_serial_number(text):
        return ParsedCell(remark="" if BLANK_TEXT.fullmatch(text) else f"Second tag: {text}")
    return ParsedCell(
        {GIVEN_MARK: True} if form.stage == 1 else {"marked": "Y"}, f"Second tag: {text}"
    )


def parse_tag_words(text: str, form: SeasonForm) -> ParsedCell | None:
    """Parse words written in place of a tag number, or return None for any other text.

    The words are never stored as a tag.
    """
    word, said, remark = fold(text), quoted(text), f"Tag: {text}"
    if re.fullmatch(r"\d[.,]\d+e\+\d+", word):
        raise InputError(
            f"{said} is a tag that a spreadsheet has rounded. Export the file again, with that "
            "column as text."
        )
    recovering = form.table == "spawning_ground"
    looked: Cells = {LOOKED: True} if recovering else {}
    if NO_TAG.fullmatch(word):
        return ParsedCell(looked, note=f"The tag {said} is read as no tag.")
    if word in ("cwt", "ad clip", "ad-clip", "head taken"):
        return ParsedCell(looked, remark, f"The tag {said} is read as no outside tag.")
    recapture = RECAPTURE.fullmatch(word)
    if word in UNKNOWN - NOT_EXAMINED or (recapture and recapture[1] == "?"):
        doubt = f"The tag {said} is kept in the comment, and does not make the fish a recapture."
        return ParsedCell({LOOKED: False} if recovering else {}, remark, doubt)
    if recapture or LOST_TAG.fullmatch(word):
        cells: Cells = {"marked": "Y"} if recovering else {"fate": "recapture"}
        if recapture and recapture[1]:
            cells["tag_number"] = normalize_serial(recapture[1])
        return ParsedCell(
            cells, remark, f"The tag {said} is read as a fish that was marked before."
        )
    if word == "lap" and recovering:
        return ParsedCell(
            {"axillary_clip": "Y"}, note=f"The tag {said} is read as an axillary clip."
        )
    return None


def parse_age(
    text: str, form: SeasonForm, protocol: Protocol, column: Collection[str]
) -> ParsedCell:
    """Parse a European age, or the reason why there is none.

    `column` holds the column's texts, which show how ages are written.
    """
    plain = re.sub(r"\s|(?<=\d)E\+0+$", "", unicodedata.normalize("NFKC", text).upper())
    if BLANK_TEXT.fullmatch(text) or plain == "?":
        return ParsedCell()
    if coded := re.fullmatch(r"E(?:RR(?:OR)?)?[.-]?(\d\d?)", plain):
        return parse_age_error(coded[1], form, protocol)
    causes = {fold(cause): code for code, cause in protocol.age_error_codes.items()}
    cause = "missing" if NO_SCALES.fullmatch(fold(text)) else fold(text)
    if code := causes.get({"regen": "regenerated"}.get(cause, cause)):
        return parse_age_error(code, form, protocol)
    if cause == "missing":
        return ParsedCell(remark="No scales")
    plain = re.sub(r"^(\d\d)[.,]0$|^(\d[.,]\d)0+$", r"\1\2", plain)
    if parts := re.fullmatch(r"([\dRX?])[.,_-]?([\dRX?])", plain, re.ASCII):
        plain = re.sub("[X?]", "R", f"{parts[1]}.{parts[2]}")
    elif re.fullmatch(r"[.,]\d|R", plain):
        plain = "R.R" if plain == "R" else f"0.{plain[1]}"
    elif re.fullmatch(r"\d", plain):
        return _parse_one_digit_age(plain, column)
    else:
        plain = text
    return ParsedCell({"age": form.columns["age"].parse(plain, protocol)})


def _parse_one_digit_age(figure: str, column: Collection[str]) -> ParsedCell:
    """Restore the zero that a spreadsheet drops from 1.0 or 03, judging by the other ages."""
    pointed = any(re.fullmatch(r"\d[.,]\d", other) for other in column)
    run_together = any(re.fullmatch(r"\d\d", other) for other in column)
    if pointed != run_together and figure in ("12" if pointed else "123456"):
        meant = f"{figure}.0" if pointed else f"0.{figure}"
        return ParsedCell(
            {"age": meant}, note=f'The age "{figure}" is read as {meant}, like the rest.'
        )
    raise InputError(
        f'"{figure}" is half an age, or an error code. Write it as 1.3 or R.3, or as E{figure}.'
    )


def parse_age_error(text: str, form: SeasonForm, protocol: Protocol) -> ParsedCell:
    """Parse an age error, given by its code or by its cause."""
    codes = protocol.age_error_codes
    if text not in codes and re.fullmatch(r"[\dR][.,][1-9R]", text, re.IGNORECASE):
        aged = parse_age(text, form, protocol, ())
        return ParsedCell(aged.cells, note="Two parts under the error codes are read as an age.")
    figure = re.fullmatch(r"E?0*(\d+)([.,]0+)?", text, re.IGNORECASE)
    by_cause = {fold(cause): code for code, cause in codes.items()}
    code = text if text in codes else figure[1] if figure else by_cause.get(fold(text), text)
    if code not in codes and (code == "0" or BLANK_TEXT.fullmatch(text)):
        return ParsedCell()
    note = "" if code in codes else f"{quoted(text)} is not among the season's age error codes."
    return ParsedCell({"age_error": form.columns["age_error"].parse(code, protocol)}, note=note)


def parse_age_part(text: str) -> str:
    """Parse a freshwater or ocean age into one digit, "R" if unreadable, or "" if blank."""
    plain = re.sub(r"[.,]0+$", "", text.upper())
    if BLANK_TEXT.fullmatch(text):
        return ""
    if not re.fullmatch(r"[\dRX?]", plain, re.ASCII):
        raise InputError(f"{quoted(text)} is not a part of an age. Use one figure, or R.")
    return plain if plain.isdigit() else "R"


def cells_from_comment(comment: str) -> Cells:
    """Extract the cinch strap number and the flesh from a comment.

    The paper forms have one box for comments and the cinch strap: "CWT #626456, firm".
    """
    words = r"(?:cwt|cinch|strap|head)\s*(?:#|no\.?|num(?:ber)?\.?|:)?\s*"
    straps = set(re.findall(rf"\b{words}(\d{{5,7}})\b", comment, re.IGNORECASE))
    if len(straps) != 1:
        return {}
    flesh = set(re.findall(r"\b(firm|soft)\b", comment.casefold()))
    return {"cinch_strap": straps.pop()} | ({"flesh": flesh.pop()} if len(flesh) == 1 else {})

"""The general parser for one cell, and the synonyms of codes."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

from fieldforms.columns import Cells, Code, Column, Integer, Number, ScaleCard, Tag, Time, YesNo
from fieldforms.protocol import Protocol, fold
from fieldforms.reading.cells.dates import normalize_time
from fieldforms.reading.cells.numbers import normalize_number

BLANK_TEXT = re.compile(r"[-–—._ ]+|#?n/?a|n\.a\.|nan|null|nil|nd|n/[dr]|blank", re.IGNORECASE)
NOT_EXAMINED = {"ne", "n/e", "n.e.", "not examined", "not checked"}
UNKNOWN = {"unknown", "unk", "unkn", "?", "undetermined", "not recorded", *NOT_EXAMINED}

YES_OR_NO = dict.fromkeys(("1", "t", "true", "✓", "✔", "+", "pos", "positive"), "Y")
YES_OR_NO |= dict.fromkeys(("0", "f", "false", "neg", "negative", "none"), "N")
# Other ways of writing a code. A synonym counts only in a column that has that code.
SYNONYMS = {
    "sex": {"1": "M", "2": "F"} | dict.fromkeys(("unk", "unkn", "?", "undetermined"), "U"),
    "gear": {
        "drift net": "drift gillnet",
        "drift": "drift gillnet",
        "dgn": "drift gillnet",
        "set net": "set gillnet",
        "fw": "fish wheel",
        "wheel": "fish wheel",
        "fish wheels": "fish wheel",
        "rod": "rod and reel",
        "rod & reel": "rod and reel",
        "hook and line": "rod and reel",
        "angling": "rod and reel",
        "electrofish": "electrofishing",
        "seine": "beach seine",
        "beach seine": "E",
        "snagging": "S",
    },
    "tag_type": {"spag": "S"},
    "fate": {
        "tagged": "marked",
        "released": "",  # with a tag or without, which the tag number tells
        "passed": "",
        "new": "",
        "mark": "marked",
        "unmarked": "released unmarked",
        "untagged": "released unmarked",
        "not tagged": "released unmarked",
        "killed": "sacrificed",
        "dead": "died",
        "mort": "died",
        "mortality": "died",
        "recap": "recapture",
        "recaptured": "recapture",
    },
    "condition": {"spent": "SO", "spawnout": "SO", "post spawn": "SO", "dead": "C"},
    "marked": dict.fromkeys(("marked", "tagged", "recap", "recapture", "recaptured"), "Y")
    | dict.fromkeys(("unmarked", "untagged", "no mark", "no tag", "new"), "N"),
    "upper_punch": {"present": "Y", "absent": "N"},
    "adipose_clip": dict.fromkeys(("clipped", "absent", "missing", "ad"), "Y")
    | dict.fromkeys(("unclipped", "present", "intact", "um"), "N"),
    "result": {"lost": "tag lost", "no cwt": "no tag", "decoded": "tag code", "ok": "tag code"}
    | {"unresolved discrepancy": "unresolved", "pseudo tag": "blank wire"}
    | dict.fromkeys(("head lost", "lost head", "head not processed"), "not processed"),
    "method": {"helicopter": "aerial", "air": "aerial", "ground": "foot"},
    "event": {"marking": "1", "mark": "1", "capture": "1", "tagging": "1", "event 1": "1"}
    | dict.fromkeys(("recovery", "recapture", "spawning ground", "event 2"), "2"),
}


@dataclass(frozen=True, slots=True)
class ParsedCell:
    """The result of parsing one text."""

    cells: Cells = field(default_factory=dict)  # of this column, and of others that it implies
    remark: str = ""  # for the comment, so that nothing written is lost
    note: str = ""  # for the person who imports, where a rule was applied


CellParser = Callable[[str], ParsedCell]  # raises InputError for a text that cannot be read
RowsByText = dict[str, list[int]]  # the numbers of the rows that have each text of a column
# LEAVE_OUT leaves the row out, and None holds it back until a question is answered.
ParsedCells = dict[str, ParsedCell | str | None]


@lru_cache(maxsize=4096)
def fold_unicode(text: str) -> str:
    """Apply `fold` after Unicode normalization, so that encodings of a letter compare equal."""
    return fold(unicodedata.normalize("NFKC", text))


def squeeze(text: str) -> str:
    """Remove case, spaces, hyphens, underscores and a final point, but keep a minus sign."""
    return re.sub(r"[\s_]+|(?<=.)-|-(?!\d)|\.$", "", text.casefold())


def says_not_examined(text: str) -> bool:
    return fold(text) in NOT_EXAMINED


def parse_cell(text: str, column: Column, protocol: Protocol, mark: str | None) -> ParsedCell:
    """Parse a text that affects only its own column, or raise InputError.

    `mark` is the sheet's decimal mark, if that is known.
    """
    if column.observed:
        text = re.sub("[\u200b-\u200d\ufeff]", "", unicodedata.normalize("NFKC", text))
        text = text.strip().removeprefix("'")
        if BLANK_TEXT.fullmatch(text):
            return ParsedCell()
        if says_not_examined(text):
            text = "NE"
    elif re.fullmatch("[-–—]+", text):
        return ParsedCell()
    normalizers: dict[type[Column], Callable[[], str]] = {
        Code: lambda: normalize_code(text, column),
        Integer: lambda: normalize_number(text, column, mark),
        Number: lambda: normalize_number(text, column, mark),
        Time: lambda: normalize_time(text),
        ScaleCard: lambda: normalize_serial(text),
        Tag: lambda: normalize_serial(text),
    }
    normalize = next(
        (s for kind, s in normalizers.items() if isinstance(column, kind)), lambda: text
    )
    return ParsedCell({column.name: column.parse(normalize(), protocol)})


def normalize_code(text: str, column: Column) -> str:
    """Return the column's code for a word, or the text unchanged if it has none.

    The word may come with another in brackets: "08 (fish wheel)".
    """
    assert isinstance(column, Code)
    others = SYNONYMS.get(column.name, {}) | (YES_OR_NO if isinstance(column, YesNo) else {})
    usable = {word: code for word, code in others.items() if code in ("", *column.codes.values())}
    words = {squeeze(word): code for word, code in (usable | column.codes).items()}
    bracketed = re.findall(r"\((.+)\)$", text)
    for word in (text, re.sub(r"^0(?=\d)|(?<=\d)[.,]0+$", "", text), *bracketed):
        if squeeze(word) in words:
            return words[squeeze(word)]
    return "NE" if isinstance(column, YesNo) and fold(text) in UNKNOWN else text


def normalize_serial(text: str) -> str:
    """Strip what a spreadsheet or a person adds to a tag, card or strap number.

    >>> [normalize_serial(text) for text in ("3201.0", "3,201", "# 0042")]
    ['3201', '3201', '0042']
    """
    if text.isdecimal():
        return text
    text = re.sub(r"^#\s*|(?<=\d)[.,]0{1,2}$", "", text)
    text = re.sub(r"^(\d{3})_(\d{12})$", r"\1\2", text)  # as some PIT readers write it
    return re.sub(r"\D", "", text) if re.fullmatch(r"\d{1,3}([,.\s'’]\d{3})+", text) else text

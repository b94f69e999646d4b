"""Patterns for what people write in a table besides its data: totals, footnotes, ditto marks."""

import re
from collections.abc import Collection

TOTAL = re.compile(r"(\w+ )?((sub-? ?)?totals?|sum|mean|average)( [\w ]{1,20})?:?", re.IGNORECASE)
DITTO = re.compile(r"[\"“”〃^]|''|ditto|same|as above", re.IGNORECASE)
STATISTIC = re.compile(
    r"\b(means?|averages?|avg|median|min(imum)?|max(imum)?|s\.?[de]|std|cv)\b", re.IGNORECASE
)
SIGNS = "*†‡§¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠᵍʰ"
FOOTNOTE = re.compile(rf"(?:[{SIGNS}]+ ?|\(?([a-h]|\d)[.)/]? )\s*[^\W\d_]")


def is_summary(label: str) -> bool:
    """Return whether a row's label says that it is calculated from other rows.

    >>> [is_summary(label) for label in ("Grand total", "1997–2006 avg.", "Max", "2006")]
    [True, True, True, False]
    """
    return bool(TOTAL.fullmatch(label) or STATISTIC.search(label))


def footnote_letter(line: str) -> str | None:
    """Return the letter that begins a footnote, or None if the line has no such letter."""
    match = FOOTNOTE.match(line)
    return match[1] if match and match[1] and match[1].isalpha() else None


def strip_footnote_mark(text: str, letters: Collection[str]) -> str:
    """Strip a footnote mark from the end of a number.

    A letter is a mark only if it is among the footnotes' `letters`, since it may be a typo.

    >>> [strip_footnote_mark(text, "a") for text in ("5,645*", "5645²", "1994 a", "5b")]
    ['5,645', '5645', '1994', '5b']
    """
    match = re.fullmatch(rf"(.*\d) ?(?:[{SIGNS}]+|\(?([a-h])[)/]?)", text)
    return match[1] if match and (not match[2] or match[2] in letters) else text

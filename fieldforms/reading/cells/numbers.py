"""Numbers as people write them: 1,020 and 1 020, 7,5 and 7.5, 815 mm."""

import re
from collections.abc import Iterable

from fieldforms.columns import Column, Integer
from fieldforms.columns.base import quoted
from fieldforms.errors import InputError

UNITS = {"h": "h|hrs?|hours?", "°C": "°? ?c|°", "km": "r?km"}
SPACED = re.compile(r"-?\d{1,3}([\s'’]\d{3})+([.,]\d+)?")
THOUSANDS_OR_DECIMAL = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
GROUPED = re.compile(r"(-?[1-9]\d{0,2}([.,])\d{3}(\2\d{3})*)((?!\2)[.,]\d+)?")
OTHER_MARK = {".": ",", ",": "."}
FULL_WIDTH = str.maketrans("０１２３４５６７８９．，−", "0123456789.,-")


def decimal_marks_used(texts: Iterable[str], counts: Iterable[str] = ()) -> set[str]:
    """Return the decimal marks that a sheet's numbers prove to be in use.

    `counts` are the texts that are known to be whole numbers.

    >>> decimal_marks_used(["5.645"]), decimal_marks_used(["1.234,5"])
    (set(), {','})
    >>> decimal_marks_used([], counts=["2.019"])
    {','}
    """
    marks = set()
    for text in texts:
        if THOUSANDS_OR_DECIMAL.fullmatch(text):
            continue
        if grouped := GROUPED.fullmatch(text):
            marks.add(OTHER_MARK[grouped[2]])
        elif decimal := re.fullmatch(r"-?\d*(?:[\s'’]\d{3})*([.,])\d+", text):
            marks.add(decimal[1])
    for text in counts:
        if (doubtful := THOUSANDS_OR_DECIMAL.fullmatch(text)) and not text.endswith("000"):
            marks.add(OTHER_MARK[doubtful[1]])
    return marks


def decimal_mark(texts: Iterable[str]) -> str | None:
    """Return a sheet's decimal mark, or None if its numbers show none or disagree."""
    marks = decimal_marks_used(texts)
    return marks.pop() if len(marks) == 1 else None


def normalize_number(text: str, column: Column, mark: str | None, *, guess: bool = True) -> str:
    """Rewrite a number as digits and a decimal point, and return other text unchanged.

    Without `guess`, 5.645 raises an InputError unless `mark` or the column's range settles it.
    """
    unit = UNITS.get(column.unit, re.escape(column.unit) or "%")
    plain = text.casefold().translate(FULL_WIDTH)
    plain = re.sub(rf"(?<=\d)\s*({unit})\.?$|^(#|({unit}))\s*(?=\d)", "", plain)
    if SPACED.fullmatch(plain):
        plain = re.sub(r"[\s'’]", "", plain)
    if THOUSANDS_OR_DECIMAL.fullmatch(plain):
        return _thousands_or_decimal(plain, column, mark, guess=guess)
    if grouped := GROUPED.fullmatch(plain):
        return grouped[1].replace(grouped[2], "") + (grouped[4] or "").replace(",", ".")
    if re.fullmatch(r"\d(\.\d+)?e\+?\d\d?|\d+(\.\d+)?e\+\d\d", plain, re.ASCII):
        return f"{float(plain):.15g}"
    if re.fullmatch(r"[-+]?\d*[.,]?\d*", plain):
        return plain.replace(",", ".").removeprefix("+") or text
    return text


def _thousands_or_decimal(plain: str, column: Column, mark: str | None, *, guess: bool) -> str:
    """Decide whether the mark in a number such as 5.645 separates thousands or decimals."""
    thousands, decimal = re.sub("[.,]", "", plain), plain.replace(",", ".")
    if guess and isinstance(column, Integer) and not plain.endswith("000"):
        return thousands
    low, high = getattr(column, "plausible", None) or (float("-inf"), float("inf"))
    plausible = [each for each in (thousands, decimal) if low <= float(each) <= high]
    if len(plausible) == 1:
        return plausible[0]
    if mark:
        return decimal if mark in plain else thousands
    if not guess:
        raise InputError(
            f"{quoted(plain)} is not a plain number: it may be {thousands} or a decimal. "
            f"Write {thousands}, or {float(decimal):.2f}."
        )
    if isinstance(column, Integer) and "," in plain:
        return thousands
    if "." in plain:
        return decimal
    raise InputError(f"{quoted(plain)} may be {thousands} or {decimal}. Write it as one of those.")

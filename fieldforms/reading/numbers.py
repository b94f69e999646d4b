"""Numbers as people write them: 1,020 and 1 020, 7,5 and 7.5, 815 mm."""

import re
from collections.abc import Iterable

from fieldforms.columns import Column, Integer
from fieldforms.columns.base import quoted
from fieldforms.errors import InputError

UNITS = {"h": "h|hrs?|hours?", "°C": "°? ?c|°", "km": "r?km"}


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The mark that a sheet's numbers show, leaving aside those that could be thousands."""
    found = (re.fullmatch(r"-?\d*([.,])(\d\d?|\d{4,})", text) for text in texts)
    marks = {match[1] for match in found if match}
    return marks.pop() if len(marks) == 1 else None


def plain_number(text: str, column: Column, mark: str | None) -> str:
    """Digits and a point. What is not a number comes back as it is."""
    unit = UNITS.get(column.unit, re.escape(column.unit) or "%")
    plain = re.sub(rf"(?<=\d)\s*({unit})\.?$|^(#|({unit}))\s*(?=\d)", "", text.casefold())
    plain = re.sub(r"(?<=\d)[\s'’](?=\d{3}\b)", "", plain.replace("−", "-"))
    if re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", plain, re.ASCII):
        return _thousands_or_decimal(plain, column, mark)
    if grouped := re.fullmatch(r"(-?[1-9]\d{0,2}([.,])\d{3}(\2\d{3})*)((?!\2)[.,]\d+)?", plain):
        return grouped[1].replace(grouped[2], "") + (grouped[4] or "").replace(",", ".")
    if re.fullmatch(r"\d(\.\d+)?e\+?\d\d?", plain, re.ASCII):
        return f"{float(plain):.15g}"
    if re.fullmatch(r"[-+]?\d*[.,]?\d*", plain):
        return plain.replace(",", ".").removeprefix("+") or text
    return text


def _thousands_or_decimal(plain: str, column: Column, mark: str | None) -> str:
    thousands, decimal = re.sub("[.,]", "", plain), plain.replace(",", ".")
    if isinstance(column, Integer) and not plain.endswith("000"):
        return thousands
    low, high = getattr(column, "plausible", None) or (float("-inf"), float("inf"))
    plausible = [each for each in (thousands, decimal) if low <= float(each) <= high]
    if len(plausible) == 1:
        return plausible[0]
    if mark:
        return decimal if mark in plain else thousands
    if isinstance(column, Integer) and "," in plain:
        return thousands
    if "." in plain:
        return decimal
    raise InputError(f"{quoted(plain)} may be {thousands} or {decimal}. Write it as one of those.")

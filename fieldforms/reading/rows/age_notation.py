"""Detect and convert ages that are not in European notation.

One cell cannot show the notation: 42 may be 4.2, or Gilbert-Rich for 1.2.
"""

import re
import unicodedata

from fieldforms.columns.base import quoted
from fieldforms.errors import InputError
from fieldforms.reading.cells.values import CellParser, ParsedCell, RowsByText
from fieldforms.reading.findings import IN_COMMENT, Findings, ImportQuestion
from fieldforms.reading.headings import heading_words

TWO_PARTS = re.compile(r"(\d)[.,_( -]?(\d)\)?(?:\.0)?")
ONE_FIGURE = re.compile(r"(\d)(?:[.,]0)?")


def age_parser(
    rows: RowsByText, heading: str, european: CellParser, findings: Findings
) -> CellParser:
    """Return the parser for a column of ages, asking for the notation unless it looks European."""
    figured = {text: len(numbers) for text, numbers in rows.items() if re.search(r"\d", text)}
    pairs = {text: parts for text in figured if (parts := _parts(text))}
    # Few salmon spend three winters in fresh water, and then fewer at sea.
    odd = [text for text, (first, second) in pairs.items() if second and first > max(2, second)]
    if heading == "age":
        odd = [text for text in odd if "." not in text]  # our name and our notation
    named = re.search(r"gilbert|\bgr\b", heading_words(heading))
    if (named and pairs) or sum(map(figured.__getitem__, odd)) * 2 > sum(figured.values()):
        example = (odd or list(pairs))[0]
        options = {"Gilbert-Rich": "Gilbert-Rich: 52 is 1.3", "European": "European: 52 is 5.2"}
        prompt = f"Ages such as {quoted(example)} look like Gilbert-Rich. Which age notation is it?"
    elif figured and all(text.isdecimal() and len(text) == 1 for text in figured):
        options = {IN_COMMENT: "Total ages: keep them in the comment", "ocean": "Years at sea"}
        prompt = f"Ages such as {quoted(next(iter(figured)))} have one figure. What are they?"
        named = None
    else:
        return european
    likely = next(iter(options))
    question = ImportQuestion(
        key="age notation",
        text=prompt,
        options=options,
        presumed=likely if named else None,
        column="age",
    )
    notation = findings.ask(question, [n for text in figured for n in rows[text]]) or likely

    def read(text: str) -> ParsedCell:
        if notation == "Gilbert-Rich":
            return european(from_gilbert_rich(text))
        if notation == "European" or not ONE_FIGURE.fullmatch(text):
            return european(text)
        return (
            european(f"R.{text[0]}") if notation == "ocean" else ParsedCell(remark=f"Age: {text}")
        )

    return read


def from_gilbert_rich(text: str) -> str:
    """Convert a Gilbert-Rich age to European, and return other text unchanged.

    Gilbert-Rich gives the total age, and then the year of life in which the fish went to sea.

    >>> [from_gilbert_rich(text) for text in ("52", "4₁", "6(3)", "3M", "E4")]
    ['1.3', '0.3', '2.3', 'R.3', 'E4']
    """
    if marine := re.fullmatch(r"(\d)M", text, re.IGNORECASE):
        return f"R.{marine[1]}"
    if not (parts := _parts(text)):
        return text
    total, at_leaving = parts
    if not 0 < at_leaving <= total:
        raise InputError(f"{quoted(text)} is not a Gilbert-Rich age.")
    return f"{at_leaving - 1}.{total - at_leaving}"


def _parts(text: str) -> tuple[int, int] | None:
    parts = TWO_PARTS.fullmatch(unicodedata.normalize("NFKC", text))
    return (int(parts[1]), int(parts[2])) if parts else None

"""A parser for one-line formulas, and their MathML.

`a / b` is a fraction of the two unspaced runs beside it, `a_b` has a subscript, `a²` a power, and
`Σ` sums what follows it, up to the next +, − or =. A word of three letters or more is upright.
"""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

_TOKEN = re.compile(r"(?<=_)[a-z]+|[a-z]{3,}|\d+(?:\.\d+)?|[^\W\d_²]\u0302?′?|\s+|.")


@dataclass(frozen=True)
class Term:
    """A node of a parsed formula, with its operands in `parts`."""

    kind: Literal["fraction", "brackets", "subscript", "power", "hat", "sum"]
    parts: tuple[list["Term | str"], ...]


Row = list[Term | str]


def parse(formula: str) -> Row:
    """Parse a one-line formula into a row of terms and symbols.

    >>> parse("1 / (a + b)")
    [Term(kind='fraction', parts=(['1'], ['a', '+', 'b']))]
    """
    formula = unicodedata.normalize("NFD", formula)  # so that each hat is a character of its own
    return _row(_TOKEN.findall(re.sub(r"\s*/\s*", "/", formula))[::-1])


def is_tall(row: Row) -> bool:
    """Return whether a parsed formula has a fraction or a sum, and so needs a taller line.

    >>> is_tall(parse("2 (1 + 1/k)")), is_tall(parse("a + b²"))
    (True, False)
    """
    terms = (each for each in row if isinstance(each, Term))
    return any(term.kind in ("fraction", "sum") or any(map(is_tall, term.parts)) for term in terms)


def _row(tokens: list[str], until: str = ")") -> Row:
    """Parse a row, popping tokens from the end of the reversed list until one of `until`."""
    row: Row = []
    while tokens and tokens[-1] not in until:
        if tokens[-1].isspace():
            tokens.pop()
        elif tokens[-1] == "Σ":
            tokens.pop()
            row.append(Term("sum", (_row(tokens, until=")+−="),)))
        else:
            run = _run(tokens)
            while tokens and tokens[-1] == "/":
                tokens.pop()
                run = [Term("fraction", (_strip_brackets(run), _strip_brackets(_run(tokens))))]
            row += run
    return row


def _run(tokens: list[str]) -> Row:
    """Parse terms up to the next space, slash or closing bracket."""
    run: Row = []
    while tokens and tokens[-1] not in "/)" and not tokens[-1].isspace():
        match tokens.pop():
            case "(":
                run.append(Term("brackets", (_row(tokens),)))
                del tokens[-1:]
            case "_":
                run.append(Term("subscript", ([run.pop()], [*tokens.pop()])))
            case "²":
                run.append(Term("power", ([run.pop()], ["2"])))
            case token if token.endswith("\u0302"):
                run.append(Term("hat", ([token[0]],)))
            case token:
                run.append(token)
    return run


def _strip_brackets(run: Row) -> Row:
    """Remove the brackets round a numerator or denominator, since the bar groups it."""
    match run:
        case [Term("brackets", (inside,))]:
            return inside
    return run


_MATHML = {
    "fraction": "<mfrac>{}{}</mfrac>",
    "brackets": "<mrow><mo>(</mo>{}<mo>)</mo></mrow>",
    "subscript": "<msub>{}{}</msub>",
    "power": "<msup>{}{}</msup>",
    "hat": '<mover accent="true">{}<mo>^</mo></mover>',
    "sum": "<mo>∑</mo>{}",
}


def mathml(formula: str) -> SafeString:
    label = escape(formula)
    return mark_safe(f'<math display="block" aria-label="{label}">{_mathml(parse(formula))}</math>')


def _mathml(row: Row) -> str:
    parts = []
    for each in row:
        if isinstance(each, Term):
            parts.append(_MATHML[each.kind].format(*map(_mathml, each.parts)))
        else:
            tag = "mn" if each[0].isdigit() else "mi" if each[0].isalpha() else "mo"
            parts.append(f"<{tag}>{escape(each)}</{tag}>")
    return f"<mrow>{''.join(parts)}</mrow>"

"""Small pieces of English for cautions and the decision trail."""

from collections.abc import Sequence


def listed(items: Sequence[str]) -> str:
    """The items as a phrase: a, b and c."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def counted(count: int, one: str, several: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else several or one + 's'}"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"

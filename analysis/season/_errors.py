"""The refusal of a table or a protocol that cannot be read."""

from collections.abc import Sequence


class SeasonError(ValueError):
    """A table or the protocol holds something that cannot be read. The message says where."""


def require(name: str, value: str | None, allowed: Sequence[str]) -> None:
    if value is not None and value not in allowed:
        raise SeasonError(f'{name}: "{value}" is unknown. Use one of {", ".join(allowed)}.')

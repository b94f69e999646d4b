"""The error for a table or a protocol that cannot be read."""

from collections.abc import Sequence


class SeasonError(ValueError):
    """An unreadable value in a table or the protocol. The message says where it is."""


def require(name: str, value: str | None, allowed: Sequence[str]) -> None:
    """Raise `SeasonError` unless the setting called `name` is None or one of `allowed`."""
    if value is not None and value not in allowed:
        raise SeasonError(f'{name}: "{value}" is unknown. Use one of {", ".join(allowed)}.')

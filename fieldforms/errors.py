"""The exception for mistakes that a user can correct."""

from collections.abc import Sequence
from typing import Self

MAX_PROBLEMS_SHOWN = 20


class InputError(Exception):
    """A mistake that a person can put right. The message says what, where and how."""

    @classmethod
    def from_problems(cls, problems: Sequence[str]) -> Self:
        """Return one error that lists the first few problems, and counts the rest."""
        more = len(problems) - MAX_PROBLEMS_SHOWN
        rest = [f"And {more:,} more."] if more > 0 else []
        return cls("\n".join([*problems[:MAX_PROBLEMS_SHOWN], *rest]))

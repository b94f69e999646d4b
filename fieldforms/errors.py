from collections.abc import Sequence
from typing import Self

MOST_SHOWN = 20


class InputError(Exception):
    """Something that a person can put right. The message says what, where and how."""

    @classmethod
    def listing(cls, problems: Sequence[str]) -> Self:
        more = len(problems) - MOST_SHOWN
        rest = [f"And {more:,} more."] if more > 0 else []
        return cls("\n".join([*problems[:MOST_SHOWN], *rest]))

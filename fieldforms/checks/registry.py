from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fieldforms.checks.lookup import SeasonRows
from fieldforms.columns import Cells
from fieldforms.protocol import Protocol

# The values that a doubt is about. An acceptance holds for as long as they stay the same.
Context = dict[str, Any]
Test = Callable[[Cells, SeasonRows], Context | None]


@dataclass(frozen=True)
class Check:
    code: str
    tables: tuple[str, ...]
    column: str
    message: str
    test: Test
    given: str  # a cell without which it has nothing to say

    def describe(self, protocol: Protocol) -> dict[str, Any]:
        message = self.message
        for name, words in protocol.words.items():
            message = message.replace(f"{{{name}}}", words)
        return {"code": self.code, "tables": self.tables, "column": self.column, "message": message}


@dataclass(frozen=True)
class Doubt:
    code: str
    column: str
    context: Context
    message: str


CHECKS: dict[str, Check] = {}
_BY_TABLE: dict[str, list[Check]] = defaultdict(list)


def check(*tables: str, column: str, message: str, given: str = "id") -> Callable[[Test], Test]:
    """Register a check under its function's name. `column` and `message` may quote its context.

    The message may also quote the protocol's `words`. The check is not run on a row whose
    `given` cell is blank.
    """

    def register(test: Test) -> Test:
        CHECKS[test.__name__] = Check(test.__name__, tables, column, message, test, given)
        for table in tables:
            _BY_TABLE[table].append(CHECKS[test.__name__])
        return test

    return register


def doubts_about(row: Cells, season: SeasonRows) -> list[Doubt]:
    if row["voided"]:
        return []
    words = season.protocol.words
    return [
        Doubt(c.code, c.column.format(**context), context, c.message.format(**words, **context))
        for c in _BY_TABLE[row["table"]]
        if row[c.given] is not None and (context := c.test(row, season)) is not None
    ]

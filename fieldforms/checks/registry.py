"""The registry of checks, and the function that runs them on a row."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fieldforms.checks.lookup import SeasonRows
from fieldforms.columns import Cells
from fieldforms.protocol import Protocol

# The values that a flag is about. An acceptance holds for as long as they stay the same.
Context = dict[str, Any]
CheckFunction = Callable[[Cells, SeasonRows], Context | None]


@dataclass(frozen=True)
class Check:
    """A registered check: where it applies, what it says, and the function that decides."""

    code: str
    tables: tuple[str, ...]
    column: str
    message: str
    test: CheckFunction
    given: str  # the check is skipped when this cell is blank

    def describe(self, protocol: Protocol) -> dict[str, Any]:
        """Return the check as JSON for a device, with the protocol's words in its message."""
        message = self.message
        for name, words in protocol.words.items():
            message = message.replace(f"{{{name}}}", words)
        return {"code": self.code, "tables": self.tables, "column": self.column, "message": message}


@dataclass(frozen=True)
class RaisedFlag:
    """A flag as a check raises it, before it is stored as a `Flag`."""

    code: str
    column: str
    context: Context
    message: str


CHECKS: dict[str, Check] = {}
_BY_TABLE: dict[str, list[Check]] = defaultdict(list)


def check(
    *tables: str, column: str, message: str, given: str = "id"
) -> Callable[[CheckFunction], CheckFunction]:
    """Register the decorated function as a check, with the function's name as its code.

    The function returns None for a sound row, and otherwise the flag's context. `column` and
    `message` may quote that context, and the message may also quote the protocol's `words`. The
    check is not run on a row whose `given` cell is blank.
    """

    def register(test: CheckFunction) -> CheckFunction:
        CHECKS[test.__name__] = Check(test.__name__, tables, column, message, test, given)
        for table in tables:
            _BY_TABLE[table].append(CHECKS[test.__name__])
        return test

    return register


def run_checks(row: Cells, season: SeasonRows) -> list[RaisedFlag]:
    """Run every check of a row's table on it, and return the flags that they raise."""
    if row["voided"]:
        return []
    words = season.protocol.words
    return [
        RaisedFlag(
            c.code, c.column.format(**context), context, c.message.format(**words, **context)
        )
        for c in _BY_TABLE[row["table"]]
        if row[c.given] is not None and (context := c.test(row, season)) is not None
    ]

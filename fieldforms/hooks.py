"""What `fieldforms` asks of the analysis, which it may not import.

`analysis.apps` registers each hook when Django starts. This module needs no Django.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, Generic, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


class Hook(Generic[Arguments, Answer]):
    """A function that a higher layer supplies."""

    def __init__(self) -> None:
        self._function: Callable[Arguments, Answer] | None = None

    def register(self, function: Callable[Arguments, Answer]) -> None:
        self._function = function

    def __call__(self, *args: Arguments.args, **kwargs: Arguments.kwargs) -> Answer | None:
        """Call the registered function. Return None if there is none, as outside Django."""
        return self._function(*args, **kwargs) if self._function else None


#: M, C and R, by size class.
Headcounts = dict[str, tuple[int, int, int]]

#: The names that `[decisions] estimator` may take.
estimator_names: Hook[[], Sequence[str]] = Hook()

#: A season's counts under a protocol, with some rows added by table, and without the stored rows
#: that have some ids. With None for the ids, the rows replace those tables. It is empty if none of
#: the tables bears on a count.
headcounts: Hook[[Any, Any, Mapping[str, Sequence[Any]], Collection[str] | None], Headcounts]
headcounts = Hook()

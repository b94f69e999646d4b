"""What `fieldforms` asks of the analysis, which it may not import.

`analysis.apps` registers each hook when Django starts. This module needs no Django.
"""

from collections.abc import Callable, Sequence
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


#: For each size class, its M, C and R, each as a pair of before and after.
CountChanges = list[tuple[str, list[tuple[int, int]]]]

#: The names that `[decisions] estimator` may take.
estimator_names: Hook[[], Sequence[str]] = Hook()

#: Given an import's `Preview`, how it would change the counts. Empty if it cannot change them.
count_changes: Hook[[Any], CountChanges] = Hook()

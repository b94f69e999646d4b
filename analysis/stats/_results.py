"""The result types, array aliases and exception that the methods share."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Seed = np.random.Generator | int | None


class CautionText(str):
    """The text of a caution, with a `code` that names its kind.

    It is a string, so it prints, compares and goes into JSON as its text alone. Programs should go
    by the code, since the wording may change.

    >>> caution = CautionText("few_recaptures", "It rests on 3 recaptures.")
    >>> caution.code, caution
    ('few_recaptures', 'It rests on 3 recaptures.')
    """

    code: str

    def __new__(cls, code: str, text: str) -> Self:
        caution = super().__new__(cls, text)
        caution.code = code
        return caution

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:
        # Otherwise pickle and copy would call the class with the text alone.
        return type(self), (self.code, str(self))


@dataclass(frozen=True)
class Estimate:
    """A point estimate, its analytic standard error, and anything a reader should be told."""

    value: float
    se: float
    cautions: tuple[CautionText, ...] = ()


@dataclass(frozen=True)
class Comparison:
    """The outcome of a hypothesis test. `df` is None for a test that has none."""

    statistic: float
    p: float
    df: int | None = None
    cautions: tuple[CautionText, ...] = ()


class NotEstimableError(ValueError):
    """Raised when the counts are impossible, or too thin for the method to give any answer.

    Its message is the `problem`, followed by any `advice` on what to do about it.
    """

    def __init__(self, *args: object, advice: str = "") -> None:
        super().__init__(*args)
        self.problem, self.advice = super().__str__(), advice

    def __str__(self) -> str:
        return f"{self.problem} {self.advice}" if self.advice else self.problem

"""The kinds of value that a protocol's settings take."""

from typing import Annotated

import pydantic
from pydantic import AfterValidator, Field, StringConstraints


def low_to_high(bounds: tuple[float, float]) -> tuple[float, float]:
    if bounds[0] > bounds[1]:
        raise ValueError("give the lower bound first")
    return bounds


Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=100, pattern=r"^[^\x00]*$"),
]
Remark = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=200, pattern=r"^[^\x00]*$")
]
Count = Annotated[int, Field(ge=0, le=10**9)]
Bounds = Annotated[tuple[Count, Count], AfterValidator(low_to_high)]


class Section(pydantic.BaseModel):
    # A misspelt key must not quietly fall back to a default.
    model_config = pydantic.ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def fold(name: str) -> str:
    """A name without the differences of case and spacing that typing brings."""
    return " ".join(name.casefold().split())


def once_each(key: str, names: list[str]) -> None:
    folded = [fold(name) for name in names]
    for name in names:
        if folded.count(fold(name)) > 1:
            raise ValueError(f'{key}: "{name}" is listed twice')

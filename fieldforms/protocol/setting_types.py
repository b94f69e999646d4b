"""The kinds of value that a protocol's settings take."""

import zoneinfo
from collections import Counter
from functools import cache
from importlib import resources
from typing import Annotated, Literal

import pydantic
from pydantic import AfterValidator, Field, StringConstraints


def check_bounds(bounds: tuple[float, float]) -> tuple[float, float]:
    """Return a pair of bounds, or raise a ValueError if they are out of order."""
    if bounds[0] > bounds[1]:
        raise ValueError("give the lower bound first")
    return bounds


@cache
def _zone_spellings() -> dict[str, str]:
    names = resources.files("tzdata").joinpath("zones").read_text("utf-8").split()
    return {name.casefold(): name for name in names}


def _check_time_zone(name: str) -> str:
    """Return a time zone's canonical spelling, or raise a ValueError if it is unknown."""
    # A zone is a file, so a disk that ignores case would take a spelling that Linux refuses.
    name = _zone_spellings().get(name.casefold(), name)
    try:
        zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f'"{name}" is not a time zone. Use one such as America/Juneau') from None
    return name


Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=100, pattern=r"^[^\x00]*$"),
]
Remark = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=200, pattern=r"^[^\x00]*$")
]
Prose = Annotated[str, StringConstraints(max_length=4000, pattern=r"^[^\x00]*$")]
Count = Annotated[int, Field(ge=0, le=10**9)]
Bounds = Annotated[tuple[Count, Count], AfterValidator(check_bounds)]
Share = Annotated[float, Field(gt=0, lt=1)]
Event = Literal[1, 2]
TimeZone = Annotated[str, AfterValidator(_check_time_zone)]


class Section(pydantic.BaseModel):
    # A misspelt key must not quietly fall back to a default.
    model_config = pydantic.ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def fold(name: str) -> str:
    """Return a name with its case and whitespace normalised, for comparison."""
    return " ".join(name.casefold().split())


def require_unique(key: str, names: list[str]) -> None:
    """Raise a ValueError if a name is listed twice, ignoring case and spacing."""
    counts = Counter(map(fold, names))
    for name in names:
        if counts[fold(name)] > 1:
            raise ValueError(f'{key}: "{name}" is listed twice')

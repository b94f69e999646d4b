"""Where a leader overrules the tests, and why."""

from collections.abc import Callable
from typing import Annotated, ClassVar, Literal, get_args

from pydantic import Field, field_validator

from fieldforms.protocol.setting_types import Count, Name, Prose, Section

Shift = Annotated[int, Field(ge=-200, le=200)]
Decision = Literal[
    "estimator",
    "composition_from",
    "length_breaks",
    "stratify_by_sex",
    "length_shift_mm",
    "strata",
    "size_classes",
]


class Decisions(Section):
    #: The analysis knows its estimators, and says which they are when it starts.
    estimators: ClassVar[Callable[[], list[str]] | None] = None

    estimator: Name | None = None
    composition_from: Literal["event 1", "event 2", "both events"] | None = None
    length_breaks: dict[Name, list[Count]] = {}
    stratify_by_sex: list[Name] = []
    length_shift_mm: Shift | dict[Name, Shift] | None = None
    reason: Prose = ""  # the general one, for a decision with none of its own
    reasons: dict[Decision, Prose] | None = None

    @property
    def in_force(self) -> list[Decision]:
        """What the leader has overruled."""
        return [n for n in get_args(Decision) if getattr(self, n, None) not in (None, [], {})]

    def own_reason(self, decision: Decision) -> str:
        return (self.reasons or {}).get(decision, "").strip()

    @field_validator("estimator")
    @classmethod
    def _known_to_the_analysis(cls, name: str | None) -> str | None:
        if name and cls.estimators and name not in (known := cls.estimators()):
            raise ValueError(f'"{name}" is not one of {", ".join(known)}')
        return name

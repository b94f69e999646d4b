"""A leader's decisions that overrule the tests, with their reasons."""

from collections.abc import Mapping
from typing import Annotated, Literal, get_args

from pydantic import Field, field_validator

from fieldforms import hooks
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
    """The choices that a leader has made in place of those that the tests recommend."""

    estimator: Name | None = None
    composition_from: Literal["event 1", "event 2", "both events"] | None = None
    length_breaks: dict[Name, list[Count]] = {}
    stratify_by_sex: list[Name] = []
    length_shift_mm: Shift | dict[Name, Shift] | None = None
    reason: Prose = ""  # the general one, for a decision with none of its own
    reasons: dict[Decision, Prose] | None = None

    @property
    def in_force(self) -> list[Decision]:
        """Return the decisions that the leader has made."""
        return [n for n in get_args(Decision) if getattr(self, n, None) not in (None, [], {})]

    def own_reason(self, decision: Decision) -> str:
        """Return the reason given for this decision alone, or an empty string."""
        return (self.reasons or {}).get(decision, "").strip()

    def reason_for(self, *decisions: Decision) -> str | None:
        """Return the reasons for those of these decisions in force, or else the general one."""
        own = dict.fromkeys(self.own_reason(name) for name in decisions if name in self.in_force)
        return " ".join(filter(None, own)) or self.reason or None

    def length_shift(self, site: str) -> int:
        """Return the millimetres to take off each length measured at a spawning ground."""
        shift = self.length_shift_mm or 0
        return shift.get(site, 0) if isinstance(shift, Mapping) else shift

    @field_validator("estimator")
    @classmethod
    def _check_estimator(cls, name: str | None) -> str | None:
        if name and (known := hooks.estimator_names()) and name not in known:
            raise ValueError(f'"{name}" is not one of {", ".join(known)}')
        return name

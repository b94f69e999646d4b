"""Figures from outside the season's forms: telemetry, fecundity and earlier years."""

from typing import Self

from pydantic import Field, model_validator

from fieldforms.protocol.setting_types import Count, Event, Name, Section


class MarksStayed(Section):
    """The marked fish that were `tracked`, as by radio, and how many `stayed` to go upriver."""

    stayed: int = Field(ge=1)
    tracked: Count

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        if self.stayed > self.tracked:
            raise ValueError("more fish stayed than were tracked")
        return self


class Fecundity(Section):
    intercept: float
    slope: float
    mse: float | None = Field(None, ge=0)


class CatchRateYear(Section):
    year: int
    fish_per_day: float = Field(ge=0)
    estimate: float = Field(ge=0)


class CatchRateSettings(Section):
    sites: list[Name] = []
    history: list[CatchRateYear] = []


class EarlierCwtCounts(Section):
    """The coded wire tag counts for one brood and event, from earlier return years."""

    brood_year: int
    event: Event
    examined: Count
    clipped: Count
    checked: Count
    tagged: Count
    wand_positive: Count = 0
    heads_taken: Count = 0
    tags_decoded: Count = 0

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        if not self.examined >= self.clipped >= self.checked >= self.tagged:
            raise ValueError("examined, clipped, checked and tagged must each be part of the last")
        return self

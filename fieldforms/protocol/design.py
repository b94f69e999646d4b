"""How a study is laid out: its size classes, sites, strata and objectives."""

import datetime as dt
from typing import Literal

from pydantic import Field

from fieldforms.protocol.setting_types import Count, Event, Name, Section, Share


class SizeFraction(Section):
    of: list[Name] = Field(min_length=1)
    event: Event = 2


class SizeClass(Section):
    name: Name
    min_mm: Count
    min_ocean_age: Count | None = None
    from_fraction: SizeFraction | None = None


class Site(Section):
    name: Name
    events: list[Event] = Field(min_length=1)
    gear: Name | None = None
    spellings: list[Name] = []


class Strata(Section):
    marking: list[dt.date] | Literal["site", "gear"] | None = None
    recovery: dict[Name, list[Name]] | list[dt.date] = {}
    untested: list[Name] = []
    order: list[Name] | None = None

    @property
    def stratum_of(self) -> dict[str, str]:
        """The name of the recovery stratum, for each site that is grouped with others."""
        groups = self.recovery if isinstance(self.recovery, dict) else {}
        return {site: name for name, sites in groups.items() for site in sites}

    @property
    def recovery_days(self) -> list[dt.date]:
        return self.recovery if isinstance(self.recovery, list) else []


class Objectives(Section):
    relative_precision: Share | None = None
    confidence: Share = 0.9
    marks: Count | None = None
    inspected: Count | None = None
    drifts_per_day: Count = 43
    hours_per_day: float = Field(6, ge=0, le=24)

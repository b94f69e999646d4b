"""The design of a study: its size classes, sites, strata and objectives."""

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

    @property
    def fraction_of(self) -> tuple[str, ...]:
        """Return the classes from which this one is scaled, if any."""
        return tuple(dict.fromkeys(self.from_fraction.of)) if self.from_fraction else ()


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
    def marking_by(self) -> Literal["site", "gear"] | None:
        """Return the column that defines the marking strata, or None if they are periods."""
        return self.marking if isinstance(self.marking, str) else None

    @property
    def marking_days(self) -> list[dt.date]:
        """Return the first day of each marking period."""
        return self.marking if isinstance(self.marking, list) else []

    @property
    def recovery_groups(self) -> dict[str, list[str]]:
        """Return the sites in each recovery stratum that pools several."""
        return self.recovery if isinstance(self.recovery, dict) else {}

    @property
    def recovery_days(self) -> list[dt.date]:
        """Return the first day of each recovery period."""
        return self.recovery if isinstance(self.recovery, list) else []

    @property
    def stratum_of(self) -> dict[str, str]:
        """Return the recovery stratum of each site that is pooled with others."""
        return {site: name for name, sites in self.recovery_groups.items() for site in sites}


class Objectives(Section):
    relative_precision: Share | None = None
    confidence: Share = 0.9
    marks: Count | None = None
    inspected: Count | None = None
    drifts_per_day: Count = 43
    hours_per_day: float = Field(6, ge=0, le=24)


def statistical_week(day: dt.date) -> int:
    """Return the number of the statistical week that a day is in.

    Weeks run Sunday to Saturday, and week 1 begins on 1 January, however short that makes it.
    """
    new_year = dt.date(day.year, 1, 1)
    return ((day - new_year).days + new_year.isoweekday() % 7) // 7 + 1

"""The invented river on which every simulated season takes place, and its protocol."""

import datetime
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.simulation._scenario import Scenario

GEARS = ("drift gillnet", "set gillnet")
NET_SITES = ("Drift reach", "Set net eddy")
TRIBUTARIES = ("Lower Creek", "Middle Creek", "Upper Creek")
SIZE_CLASSES = {"small": 0, "medium": 500, "large": 660}

# Days count from the first day of marking, 11 June.
PERIOD_DAYS = 16
MARKING_DAYS = PERIOD_DAYS * len(TRIBUTARIES)
MID_RUN = MARKING_DAYS // 2
SCATTER_DAYS = 12  # the most that a fish is inspected before or after it is due
# Both nets fish from 06:00, and a drift takes ten minutes.
FIRST_MINUTE, DRIFTS_A_DAY, DRIFT_MINUTES = 360, 43, 10
SHIFT_MINUTES = DRIFTS_A_DAY * DRIFT_MINUTES

SPAGHETTI_FROM_MM = TAKE_HEAD_UNDER_MM = 440


def date_of(day: int, scenario: Scenario) -> datetime.date:
    """Return the date of a day of the season, counted from the first day of marking."""
    return datetime.date(scenario.year, 6, 11) + datetime.timedelta(day)


def survey_days(scenario: Scenario) -> range:
    """Return every day on which a fish may be inspected."""
    middle = MID_RUN + scenario.travel_days
    half_width = math.ceil(scenario.arrival_order * MID_RUN) + SCATTER_DAYS
    last = max(middle + half_width, MARKING_DAYS) + math.ceil(scenario.handling_delay)
    return range(max(middle - half_width, 1), last + 1)


def flooded(days: NDArray[np.int64], event: int, scenario: Scenario) -> NDArray[np.bool_]:
    """Return which of `days` an event loses to the flood."""
    first = MID_RUN + (scenario.travel_days if event == 2 else 0) - scenario.flood_days // 2
    return (days >= first) & (days < first + scenario.flood_days)


def tag_series_length(scenario: Scenario) -> int:
    """Return the length of a tag series, which is enough for the whole run.

    Each gear has one series of each tag type.
    """
    return int(10 ** max(len(str(scenario.run)), 3))


def protocol(scenario: Scenario, large_fish: int) -> dict[str, Any]:
    """Return the season's protocol, as tomllib would read it from season.toml."""
    size_classes: list[dict[str, Any]] = [
        {"name": name, "min_mm": min_mm} for name, min_mm in SIZE_CLASSES.items()
    ]
    size_classes[0]["from_fraction"] = {"of": ["medium", "large"], "event": 2}
    block = tag_series_length(scenario)
    options = ", ".join(f"{name} {value}" for name, value in vars(scenario).items())
    return {
        "slug": f"simulated-{scenario.run}-{scenario.seed}",
        "project": "Simulated River Chinook",
        "year": scenario.year,
        "timezone": "America/Juneau",
        "about": f"These fish are simulated, and none is real. The true run holds {scenario.run:,} "
        f"fish, of which {large_fish:,} are large. Options: {options}.",
        "starts": date_of(0, scenario),
        "ends": date_of(survey_days(scenario).stop, scenario),
        "marking_ends": date_of(MARKING_DAYS - 1, scenario),
        "escapement_goal": [round(0.4 * scenario.run), round(0.8 * scenario.run)],
        "size_classes": size_classes,
        "sites": [
            *({"name": s, "events": [1], "gear": g} for s, g in zip(NET_SITES, GEARS, strict=True)),
            *({"name": name, "events": [2]} for name in TRIBUTARIES),
        ],
        "strata": {
            "marking": [date_of(day, scenario) for day in range(0, MARKING_DAYS, PERIOD_DAYS)]
        },
        "tags": {
            "spaghetti_from_mm": SPAGHETTI_FROM_MM,
            "issued": [
                {"type": tag_type, "first": series * block + 1, "last": (series + 1) * block}
                for series, tag_type in enumerate("ST" * len(GEARS), 1)
            ],
        },
        "heads": {"take_under_mm": TAKE_HEAD_UNDER_MM},
    }

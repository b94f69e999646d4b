"""Draws a run, sends the crews out, and collects their forms."""

import datetime
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from analysis.simulation import _river as river
from analysis.simulation._catches import Crews
from analysis.simulation._effort import net_effort, surveys
from analysis.simulation._office import cwt_forms, removals, scale_ages
from analysis.simulation._run import Run, Truth
from analysis.simulation._scenario import Scenario
from analysis.simulation._typing_errors import mistype

_MARKING_FORMS = ("captures", "drift_days", "drifts", "set_net_shifts")


@dataclass(frozen=True)
class SimulatedSeason:
    """`protocol` is the content of season.toml, and `tables` holds every form, as text."""

    protocol: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    truth: Truth
    late_rows: int = 0

    def tables_on(self, day: datetime.date) -> dict[str, pd.DataFrame]:
        """The forms as the office has them at the end of a day. Lab results have no date."""
        tables = {}
        for name, rows in self.tables.items():
            sent = day - datetime.timedelta(self.late_rows if name in _MARKING_FORMS else 0)
            tables[name] = rows[rows["date"] <= sent.isoformat()] if "date" in rows else rows
        return tables


def simulate(scenario: Scenario | None = None, /, **options: Any) -> SimulatedSeason:
    """A whole season from a known run. Takes a `Scenario`, or its fields, or both."""
    scenario = replace(scenario or Scenario(), **options)
    rng = np.random.default_rng(scenario.seed)
    run = Run(scenario, rng)
    crews, truth = Crews(run, rng), run.truth()
    tables = {
        "captures": crews.captures(),
        "spawning_ground": crews.spawning_ground(),
        **net_effort(crews, rng),
        **surveys(crews, rng),
        **cwt_forms(crews),
        "scale_ages": scale_ages(crews, rng),
        **removals(crews),
    }
    if scenario.typing_errors:
        mistype(tables["captures"], scenario.typing_errors, rng)
        mistype(tables["spawning_ground"], scenario.typing_errors, rng)
    if scenario.unmeasured_carcasses:
        grounds = tables["spawning_ground"]
        grounds.loc[rng.random(len(grounds)) < scenario.unmeasured_carcasses, "length_mm"] = ""
    protocol = river.protocol(scenario, truth.classes["large"])
    return SimulatedSeason(protocol, tables, truth, scenario.late_rows)

"""Draws a run, sends the crews out, and collects their forms."""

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


@dataclass(frozen=True)
class SimulatedSeason:
    """`protocol` is the content of season.toml, and `tables` holds every form, as text."""

    protocol: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    truth: Truth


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
    return SimulatedSeason(river.protocol(scenario, truth.classes["large"]), tables, truth)

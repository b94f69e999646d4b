"""The simulation of a whole season: its run, the crews' catches, and their forms."""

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
from analysis.simulation._sheet import format_cells

_MARKING_FORMS = ("captures", "drift_days", "drifts", "set_net_shifts")


@dataclass(frozen=True)
class SimulatedSeason:
    """A simulated season's protocol and forms, and the truth behind them.

    `protocol` is the content of season.toml, and `tables` holds every form, as text.
    """

    protocol: dict[str, Any]
    tables: dict[str, pd.DataFrame]
    truth: Truth
    late_rows: int = 0

    def tables_on(self, day: datetime.date) -> dict[str, pd.DataFrame]:
        """Return the forms as the office has them at the end of a day.

        Lab results have no date, so they are always included.
        """
        tables = {}
        for name, rows in self.tables.items():
            sent = day - datetime.timedelta(self.late_rows if name in _MARKING_FORMS else 0)
            tables[name] = rows[rows["date"] <= sent.isoformat()] if "date" in rows else rows
        return tables


def simulate(scenario: Scenario | None = None, /, **options: Any) -> SimulatedSeason:
    """Simulate a whole season from a known run, given a `Scenario`, its fields, or both."""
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
        _add_typing_errors(tables["captures"], scenario.typing_errors, rng)
        _add_typing_errors(tables["spawning_ground"], scenario.typing_errors, rng)
    if scenario.unmeasured_carcasses:
        grounds = tables["spawning_ground"]
        grounds.loc[rng.random(len(grounds)) < scenario.unmeasured_carcasses, "length_mm"] = ""
    protocol = river.protocol(scenario, truth.classes["large"])
    return SimulatedSeason(protocol, tables, truth, scenario.late_rows)


def _add_typing_errors(form: pd.DataFrame, rate: float, rng: np.random.Generator) -> None:
    """Add one typing error to a share `rate` of the form's rows, in place.

    It is swapped digits in the length, the other sex, or a wrong last digit in the tag number.
    """
    tagged = (form["tag_number"] != "").to_numpy()
    error = np.where(rng.random(len(form)) < rate, rng.integers(2 + tagged), -1)

    length = form.loc[error == 0, "length_mm"].to_numpy(dtype=int)
    hundreds, tens = length // 100 % 10, length // 10 % 10
    form.loc[error == 0, "length_mm"] = format_cells(length + 90 * (tens - hundreds))

    form.loc[error == 1, "sex"] = format_cells(
        np.where(form.loc[error == 1, "sex"] == "M", "F", "M")
    )

    tag = form.loc[error == 2, "tag_number"].to_numpy(dtype=int)
    wrong = (tag + rng.integers(1, 10, tag.size)) % 10
    form.loc[error == 2, "tag_number"] = format_cells(tag - tag % 10 + wrong)

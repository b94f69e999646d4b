"""The options of a simulated season."""

from dataclasses import dataclass, field, fields
from typing import Any


class ScenarioError(ValueError):
    """Raised when one `option` of a scenario has a value that is not allowed."""

    def __init__(self, option: str, problem: str) -> None:
        super().__init__(option, problem)
        self.option, self.problem = option, problem

    def __str__(self) -> str:
        return f"{self.option} {self.problem}"


def _option(default: float, low: float, high: float, description: str) -> Any:
    """Declare a field with its default, its valid range and its help text."""
    return field(default=default, metadata={"help": description, "range": (low, high)})


@dataclass(frozen=True, kw_only=True)
class Scenario:
    """The options of a simulated season, whose defaults meet every assumption.

    Each field has `help` and `range` in its metadata.
    """

    run: int = _option(5000, 0, 10**7, "Fish in the run, of all sizes.")
    seed: int = _option(1, 0, 2**63, "The same seed and options give the same season.")
    year: int = _option(2022, 1900, 2200, "The year of the season.")
    capture_rate: float = _option(0.15, 0, 1, "The share of the run caught in event 1.")
    inspection_rate: float = _option(0.2, 0, 1, "The share of spawners inspected in event 2.")
    capture_selectivity: float = _option(
        0.0,
        -5,
        5,
        "Size selectivity of event 1: the change in the log odds of capture for each 100 mm. "
        "0.5 is strong, and a negative value favours small fish.",
    )
    capture_dome: float = _option(
        0.0,
        0,
        5,
        "A gillnet's selectivity: the log odds of capture fall by this times the square of the "
        "distance from 730 mm, in hundreds of mm.",
    )
    inspection_selectivity: float = _option(0.0, -5, 5, "As capture_selectivity, for event 2.")
    uneven_mixing: float = _option(
        0.0,
        0,
        1,
        "From 0 to 1: how far early and late fish differ in their chance of being marked, and keep "
        "to tributaries that are surveyed unequally.",
    )
    arrival_order: float = _option(
        0.0,
        0,
        1,
        "From 0, where fish hold and mix, to 1: the days later that a fish is inspected, for each "
        "day later that it entered the river.",
    )
    travel_days: int = _option(
        43, 1, 100, "The mean days from marking to inspection. With few, the two events overlap."
    )
    handling_delay: float = _option(0.0, 0, 30, "The days by which marking holds a fish back.")
    flood_days: int = _option(0, 0, 20, "The days lost to a flood, in the middle of each event.")
    late_rows: int = _option(0, 0, 100, "The days that the marking crew's rows take to arrive.")
    unmeasured_carcasses: float = _option(
        0.0, 0, 1, "The share of spawning-ground fish with no length."
    )
    harvest_rate: float = _option(0.02, 0, 1, "The share of the run harvested between the events.")
    tag_loss: float = _option(0.0, 0, 1, "The share of marked fish that lose their tag.")
    unreadable_scales: float = _option(0.1, 0, 1, "The share of scales that give no full age.")
    typing_errors: float = _option(
        0.0, 0, 1, "The share of fish rows with a slip in the length, the sex or the tag number."
    )

    def __post_init__(self) -> None:
        for option in fields(self):
            value, (low, high) = getattr(self, option.name), option.metadata["range"]
            if not low <= value <= high:
                raise ScenarioError(option.name, f"must be from {low:,} to {high:,}, not {value}.")
            if option.type is int and not isinstance(value, int):
                raise ScenarioError(option.name, f"must be a whole number, not {value}.")

"""The class that a season's goal concerns, and where a number of fish stands against the goal."""

from collections.abc import Mapping, Sequence
from typing import Any

from analysis.season._protocol import StudyDesign
from analysis.season.result import Status


def goal_class(protocol: Mapping[str, Any]) -> str:
    """The size class that the protocol names, or else the largest."""
    return StudyDesign(protocol).goal_class


def against_goal(number: float, goal: Sequence[float] | None) -> Status | None:
    """Judged in whole fish, so that the word agrees with the figure printed beside it."""
    if not goal:
        return None
    if round(number) < goal[0]:
        return "below"
    return "above" if len(goal) > 1 and round(number) > goal[1] else "within"

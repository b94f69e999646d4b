"""Checks on the marks that a leader has taken out of the experiment."""

from fieldforms.checks.lookup import SeasonRows
from fieldforms.checks.registry import Context, check
from fieldforms.columns import Cells, known


@check(
    "exclusions",
    column="cause",
    message="No cause is given, and a harvest is on record. The fish still counts as marked only "
    "if it was harvested upriver, so its cause affects the estimate. Choose the cause.",
)
def exclusion_without_cause(exclusion: Cells, season: SeasonRows) -> Context | None:
    if known(exclusion["cause"]):
        return None
    goal_class = season.protocol.goal_class_name
    return {} if season.summary(season.all("harvest"), _has_harvest, goal_class) else None


def _has_harvest(harvest: list[Cells], goal_class: str) -> bool:
    """Return whether any fish were harvested from the goal's size class.

    A row with no size class counts, as it does in the analysis.
    """
    return any(
        row["fish"] > 0 and (not known(row["size_class"]) or row["size_class"] == goal_class)
        for row in harvest
    )

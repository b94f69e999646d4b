"""What untidy rows have done to the goal class's estimate, or may have."""

import numpy as np

from analysis.formatting import counted, of_classes, percent
from analysis.season._advice import Advice
from analysis.season.experiment.experiment import Experiment
from analysis.season.experiment.sampling_cautions import marks_blank

# A share of the estimate below which a possible error is not worth a reader's time.
_WORTH_TELLING = 0.02


def row_doubts(goal: Experiment) -> list[str]:
    return [*_marks_lost(goal), *_impossible_lengths(goal), *_marks_unseen(goal), *_harvest(goal)]


def _marks_lost(goal: Experiment) -> list[str]:
    stayed = goal.season.marks_stayed.as_result()
    if not stayed or stayed["count"] == stayed["of"] or not goal.pooled:
        return []
    return [
        f"Of {stayed['of']:,} tracked fish, {stayed['count']:,} stayed in the river once "
        f"marked, so each estimate from recaptures is multiplied by {stayed['proportion']:.3g}."
    ]


def _impossible_lengths(goal: Experiment) -> list[str]:
    census = goal.season.census
    fish = int(census.first.impossible_length.sum() + census.second.impossible_length.sum())
    if not fish:
        return []
    shortest, longest = goal.season.protocol.plausible.length_mm
    return [
        f"An impossible length, outside {shortest:,} to {longest:,} mm, was written for "
        f"{fish:,} fish. Each counts as unmeasured. {Advice.CORRECT_LENGTH}"
    ]


def _marks_unseen(goal: Experiment) -> list[str]:
    """A tag shows that a fish was examined, or was seen before. Nothing shows it of the rest."""
    census, (_, inspected, recaptured) = goal.season.census, goal.counts.values()
    position = goal.season.protocol.class_names.index(goal.label)
    unexamined, repeats = (
        int((census.left_out[reason][1] & (census.second_class == position)).sum())
        for reason in ("not_examined", "tag_recovered_before")
    )
    doubts = []
    if inspected and unexamined > _WORTH_TELLING * inspected and not marks_blank(goal):
        these = "fish" if goal.label == "all" else of_classes([goal.label])
        doubts.append(
            f"No check for marks is on record for {unexamined:,} {these} on the spawning "
            "grounds, so they are left out. If they were in fact seen to be unmarked, the "
            f"estimate is {percent(unexamined / (inspected + unexamined), 0)} too low."
        )
    if recaptured and repeats > max(1, _WORTH_TELLING * recaptured):
        doubts.append(
            f"{counted(repeats, 'tag')} came back a second time with no lower punch to show it, "
            "and each counts once. If unmarked fish were counted twice as often, the estimate is "
            f"{percent(repeats / recaptured, 0)} too high."
        )
    return doubts


def _harvest(goal: Experiment) -> list[str]:
    harvest, doubts = goal.season.census.harvest, []
    if harvest.some_unclassed:
        doubts.append(f"Harvest with no size class is counted as {of_classes([goal.label])}.")
    if told := np.count_nonzero(harvest.told_by_reason):
        doubts.append(
            f"Excluded marks whose reason speaks of a fishery: {told:,}. They still count as "
            f"marked, or the harvest would come off twice. {Advice.GIVE_CAUSE_BELOW}"
        )
    unclear, marks = np.count_nonzero(harvest.may_have_taken), goal.season.census.marked.sum()
    if unclear > _WORTH_TELLING * marks:
        doubts.append(
            f"Excluded marks with no cause: {unclear:,}. If they were harvested above the marking "
            f"site, the harvest comes off twice and the escapement is too low. {Advice.GIVE_CAUSE}"
        )
    return doubts

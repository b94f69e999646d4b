"""Cautions about untidy rows: what they have done to the escapement, and which were left out."""

from collections.abc import Mapping

from analysis.formatting import class_phrase, counted
from analysis.season.cautions import Caution, catalog
from analysis.season.experiment.experiment import Experiment
from analysis.season.experiment.sampling_cautions import marks_blank

# A share of the estimate below which a possible error is not worth a reader's time.
_MIN_BIAS = 0.02


def row_cautions(goal: Experiment) -> list[Caution]:
    """Return the cautions about rows that bear on the escapement, given the goal's class."""
    return [*_marks_lost(goal), *_impossible_lengths(goal), *_marks_unseen(goal), *_harvest(goal)]


def left_out_cautions(left_out: Mapping[str, int]) -> list[Caution]:
    """Return a caution for each worrying reason to leave fish out. The others are routine."""
    counts = {
        catalog.TAG_USED_TWICE: left_out["tag_used_twice"],
        catalog.NOT_EXAMINED: left_out["not_examined"],
        catalog.EXCLUDED_RECOVERED: left_out["excluded_recovered"],
        catalog.NO_SIZE_CLASS: left_out["no_class_event_1"] + left_out["no_class_event_2"],
    }
    return [kind(fish=fish) for kind, fish in counts.items() if fish]


def _marks_lost(goal: Experiment) -> list[Caution]:
    rate = goal.season.marks_stayed.as_result()
    if not rate or rate["count"] == rate["of"] or not goal.pooled:
        return []
    share = goal.season.marks_stayed.share.value
    return [catalog.MARKS_DID_NOT_STAY(tracked=rate["of"], stayed=rate["count"], share=share)]


def _impossible_lengths(goal: Experiment) -> list[Caution]:
    census = goal.season.census
    fish = int(census.first.impossible_length.sum() + census.second.impossible_length.sum())
    shortest, longest = goal.season.protocol.plausible.length_mm
    return (
        [catalog.IMPOSSIBLE_LENGTHS(fish=fish, shortest=shortest, longest=longest)] if fish else []
    )


def _marks_unseen(goal: Experiment) -> list[Caution]:
    """Return cautions about unmarked fish that may have been missed, or counted twice.

    A tag shows that a fish was examined, or was seen before. Nothing shows it of the rest.
    """
    census, (_, inspected, recaptured) = goal.season.census, goal.counts.values()
    position = goal.season.protocol.class_names.index(goal.label)
    unexamined, repeats = (
        int((census.left_out[reason][1] & (census.second_class == position)).sum())
        for reason in ("not_examined", "tag_recovered_before")
    )
    cautions = []
    if inspected and unexamined > _MIN_BIAS * inspected and not marks_blank(goal):
        classes = "fish" if goal.label == "all" else class_phrase([goal.label])
        bias = unexamined / (inspected + unexamined)
        cautions.append(catalog.MANY_NOT_EXAMINED(fish=unexamined, classes=classes, bias=bias))
    if recaptured and repeats > max(1, _MIN_BIAS * recaptured):
        tags = counted(repeats, "tag")
        cautions.append(catalog.TAGS_RECOVERED_TWICE(tags=tags, bias=repeats / recaptured))
    return cautions


def _harvest(goal: Experiment) -> list[Caution]:
    harvest, cautions = goal.season.census.harvest, []
    if harvest.some_unclassed:
        cautions.append(catalog.HARVEST_WITHOUT_CLASS(classes=class_phrase([goal.label])))
    if marks := int(harvest.inferred_from_reason.sum()):
        cautions.append(catalog.EXCLUSION_TAKEN_AS_HARVESTED(marks=marks))
    if marks := int(harvest.cause_unclear.sum()):
        cautions.append(catalog.EXCLUSION_WITHOUT_CAUSE(marks=marks))
    return cautions

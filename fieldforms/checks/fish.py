"""Checks on one fish's size, head, scales and number."""

from fieldforms.checks.lookup import SeasonRows
from fieldforms.checks.registry import Context, check
from fieldforms.checks.terms import reason_to_take_head, series, twins
from fieldforms.columns import Cells, known
from fieldforms.models import FISH
from fieldforms.scales import card_owner, scale_position


def sampled_fish(reading: Cells, season: SeasonRows) -> list[Cells]:
    """The fish whose scale the lab read."""
    position = scale_position(reading)
    return season.find(position.table, **position.cells()) if position else []


@check(*FISH, column="length_mm", message="{length} mm is very short for a female.")
def length_odd_for_sex(fish: Cells, season: SeasonRows) -> Context | None:
    length = fish["length_mm"]
    short = known(length) and length < season.protocol.plausible.smallest_female_mm
    return {"length": length} if short and fish["sex"] == "F" else None


@check(*FISH, "scale_ages", column="age", message="{length} mm is an odd length for age {age}.")
def length_odd_for_age(row: Cells, season: SeasonRows) -> Context | None:
    limits = season.protocol.plausible.length_by_ocean_age
    if not (limits and known(row["age"]) and row["age"][-1] in "123456789"):
        return None
    fish = sampled_fish(row, season) if row["table"] == "scale_ages" else [row]
    low, high = limits[min(int(row["age"][-1]), len(limits)) - 1]
    lengths = [each["length_mm"] for each in fish if known(each["length_mm"])]
    odd = [length for length in lengths if not low <= length <= high]
    return {"length": min(odd), "age": row["age"]} if odd else None


@check(*FISH, column="wand_head", message="The fish is adipose-clipped and was not wanded.")
def clipped_not_wanded(fish: Cells, season: SeasonRows) -> Context | None:
    return {} if fish["adipose_clip"] == "Y" and not known(fish["wand_head"]) else None


@check(*FISH, column="cinch_strap", message="The head is due ({reason}) but has no cinch strap.")
def head_due(fish: Cells, season: SeasonRows) -> Context | None:
    reason = reason_to_take_head(fish, season.protocol)
    return {"reason": reason} if reason and not known(fish["cinch_strap"]) else None


@check(*FISH, column="cinch_strap", message="Cinch strap {strap} is on another head too.")
def strap_used_twice(fish: Cells, season: SeasonRows) -> Context | None:
    used = any(season.others(fish, table, cinch_strap=fish["cinch_strap"]) for table in FISH)
    return {"strap": fish["cinch_strap"]} if used else None


@check("cwt_heads", "head_results", column="head_number", message="Head {head} is listed twice.")
def head_listed_twice(head: Cells, season: SeasonRows) -> Context | None:
    used = season.others(head, head["table"], head_number=head["head_number"])
    return {"head": head["head_number"]} if used else None


@check(
    *FISH,
    "scale_ages",
    column="scale_column",
    message="Scale card {card}, column {place} is used twice.",
)
def scale_used_twice(row: Cells, season: SeasonRows) -> Context | None:
    card, place = row["scale_card"], row["scale_column"]
    others = season.others(row, row["table"], scale_card=card, scale_column=place)
    used = any(card_owner(other) == card_owner(row) for other in others)
    return {"card": card, "place": place} if used else None


@check(*FISH, column="fish_number", message="Fish {number} has no fish {missing} before it.")
def fish_number_gap(fish: Cells, season: SeasonRows) -> Context | None:
    number = fish["fish_number"]
    if not known(number) or number <= 1:
        return None
    if season.find(fish["table"], fish_number=number - 1, **series(fish)):
        return None
    return {"number": number, "missing": number - 1}


@check(*FISH, column="fish_number", message="Two fish are numbered {number}.")
def fish_number_used_twice(fish: Cells, season: SeasonRows) -> Context | None:
    used = season.others(fish, fish["table"], fish_number=fish["fish_number"], **series(fish))
    return {"number": fish["fish_number"]} if used else None


@check(
    *FISH,
    column="length_mm",
    message="This looks like another {length} mm fish of that day, entered twice. Both count.",
)
def entered_twice(fish: Cells, season: SeasonRows) -> Context | None:
    twice = any(twins(fish, season))
    return {"length": fish["length_mm"], "date": fish["date"]} if twice else None

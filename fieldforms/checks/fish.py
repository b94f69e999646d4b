"""Checks on one fish's size, head, scales and number."""

from collections import Counter

from fieldforms.checks.duplicates import likely_duplicates
from fieldforms.checks.lookup import SeasonRows
from fieldforms.checks.registry import Context, check
from fieldforms.checks.terms import reason_to_take_head, series
from fieldforms.columns import Cells, known
from fieldforms.models import FISH
from fieldforms.scales import card_owner, scale_position


def sampled_fish(reading: Cells, season: SeasonRows) -> list[Cells]:
    """Return the fish at the scale position of a lab's reading."""
    position = scale_position(reading)
    return season.find(position.table, **position.cells()) if position else []


@check(*FISH, column="length_mm", message="{length} mm is very short for a female.")
def length_odd_for_sex(fish: Cells, season: SeasonRows) -> Context | None:
    length = fish["length_mm"]
    short = known(length) and length < season.protocol.plausible.smallest_female_mm
    return {"length": length} if short and fish["sex"] == "F" else None


@check(
    *FISH,
    "scale_ages",
    column="age",
    message="{length} mm is an odd length for age {age}.",
    given="age",
)
def length_odd_for_age(row: Cells, season: SeasonRows) -> Context | None:
    limits = season.protocol.plausible.length_by_ocean_age
    if not (limits and known(row["age"]) and row["age"][-1] in "123456789"):
        return None
    fish = sampled_fish(row, season) if row["table"] == "scale_ages" else [row]
    low, high = limits[min(int(row["age"][-1]), len(limits)) - 1]
    odd = season.summary(fish, _shortest_outside, low, high)
    return None if odd is None else {"length": odd, "age": row["age"]}


def _shortest_outside(fish: list[Cells], low: int, high: int) -> int | None:
    """Return the shortest length of these fish that is outside the limits, if any is."""
    odd = [n for each in fish if known(n := each["length_mm"]) and not low <= n <= high]
    return min(odd) if odd else None


@check(*FISH, "scale_ages", column="age", message="{age} is an odd age for {species}.", given="age")
def age_odd_for_species(row: Cells, season: SeasonRows) -> Context | None:
    plausible = season.protocol.plausible
    for part, limits in (
        (row["age"][0], plausible.freshwater_age),
        (row["age"][-1], plausible.ocean_age),
    ):
        if limits and part.isdigit() and not limits[0] <= int(part) <= limits[1]:
            return {"age": row["age"]}
    return None


@check(*FISH, column="wand_head", message="The fish is adipose-clipped and was not wanded.")
def clipped_not_wanded(fish: Cells, season: SeasonRows) -> Context | None:
    unwanded = fish["adipose_clip"] == "Y" and not known(fish["wand_head"])
    return {} if unwanded and season.uses(fish, "wand_head") else None


@check(*FISH, column="cinch_strap", message="The head is due ({reason}) but has no cinch strap.")
def head_due(fish: Cells, season: SeasonRows) -> Context | None:
    """Flag a fish whose head should go to the tag lab, but which has no cinch strap."""
    reason = reason_to_take_head(fish, season.protocol)
    due = reason and not known(fish["cinch_strap"]) and season.uses(fish, "cinch_strap")
    return {"reason": reason} if due else None


@check(
    *FISH,
    column="cinch_strap",
    message="Cinch strap {strap} is on another head too.",
    given="cinch_strap",
)
def strap_used_twice(fish: Cells, season: SeasonRows) -> Context | None:
    used = any(season.has_other(fish, table, cinch_strap=fish["cinch_strap"]) for table in FISH)
    return {"strap": fish["cinch_strap"]} if used else None


@check("cwt_heads", "head_results", column="head_number", message="Head {head} is listed twice.")
def head_listed_twice(head: Cells, season: SeasonRows) -> Context | None:
    used = season.has_other(head, head["table"], head_number=head["head_number"])
    return {"head": head["head_number"]} if used else None


@check(
    *FISH,
    "scale_ages",
    column="scale_column",
    message="Scale card {card}, column {place} is used twice.",
)
def scale_used_twice(row: Cells, season: SeasonRows) -> Context | None:
    card, place = row["scale_card"], row["scale_column"]
    rows = season.find(row["table"], scale_card=card, scale_column=place)
    used = len(rows) > 1 and season.summary(rows, _by_owner)[card_owner(row)] > 1
    return {"card": card, "place": place} if used else None


def _by_owner(rows: list[Cells]) -> Counter[tuple[str, str] | None]:
    return Counter(map(card_owner, rows))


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
    used = season.has_other(fish, fish["table"], fish_number=fish["fish_number"], **series(fish))
    return {"number": fish["fish_number"]} if used else None


@check(
    *FISH,
    column="length_mm",
    message="This looks like another {length} mm fish of that day, entered twice. Both count.",
)
def entered_twice(fish: Cells, season: SeasonRows) -> Context | None:
    twice = any(
        len(rows) > 1 or rows[0]["id"] != fish["id"] for rows in likely_duplicates(fish, season)
    )
    return {"length": fish["length_mm"], "date": fish["date"]} if twice else None

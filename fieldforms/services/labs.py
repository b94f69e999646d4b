"""Scales and heads: what went to the labs, what came back, and what does not match."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from fieldforms.columns import Cells, known, tag_key
from fieldforms.models import FISH, FORMS, Season
from fieldforms.protocol import Protocol
from fieldforms.scales import ScaleIndex, card_owner, scale_position, why_unused
from fieldforms.tables.writing import Field, FileTable

MIN_CHIN_MM = 618  # the tag lab's line between JACK (411) and CHIN (410)
SAMPLE_COLUMNS = ["id", "date", "site", "gear", "sex", "length_mm", "age", "age_error"]
SAMPLE_COLUMNS += ["scale_card", "scale_column", "cinch_strap", "wand_head"]
# The columns of the lists that go to the labs, with their kinds.
CARD_LIST = {"gear": "code", "site": "site", "scale_card": "card", "scale_column": "integer"}
CARD_LIST |= {"date": "date", "sex": "code", "length_mm": "integer", "age": "age"}
CARD_LIST |= {"age_error": "text"}
SHIPPING_LIST = {"head_number": "tag", "date": "date", "event": "integer", "site": "site"}
SHIPPING_LIST |= {"species_code": "code", "length_mm": "integer", "sex": "code"}
SHIPPING_LIST |= {"wand_head": "code", "result": "code", "tag_code": "text"}
SHIPPING_LIST |= {"brood_year": "integer", "stock": "text"}
#: The name and columns of the list that comes back, filled in, as each form.
LAB_LISTS = {
    "scale_ages": ("card_list", list(CARD_LIST)),
    "head_results": ("shipping_list", list(SHIPPING_LIST)),
}


@dataclass
class LabWork:
    """The samples of one lab: those taken, those back, those still out, and unmatched results."""

    samples: list[Cells] = field(default_factory=list)  # fish, each with its `table`
    back: int = 0
    still_out: list[Cells] = field(default_factory=list)
    unmatched: list[tuple[Cells, str]] = field(default_factory=list)  # a result, and why


def scales(season: Season) -> LabWork:
    """Match a season's scales with the ageing lab's readings."""

    def finished(row: Cells) -> bool:
        return known(row["age"]) or bool(row["age_error"])

    fish = _sampled_fish(season, scale_card__gt="", scale_column__isnull=False)
    fish = [each for each in fish if known(each["scale_card"])]
    readings = _live_rows(season, "scale_ages")
    sampled, read = ScaleIndex(fish), ScaleIndex(readings)
    out = [each for each in fish if not any(map(finished, [each, *read.joined_to(each)]))]
    work = LabWork(samples=fish, back=len(fish) - len(out), still_out=out)
    for reading in readings:
        holders = sampled.joined_to(reading)
        if why := why_unused(reading, holders, read.joined_to(reading)):
            work.unmatched.append((reading, why))
        elif len(holders) > 1:
            shared = f"It fits {len(holders)} fish, and serves each that has no age of its own."
            work.unmatched.append((reading, shared))
    return work


def age_errors(season: Season) -> Counter[str]:
    """Count a season's scales by age error code.

    A scale that both the lab and the fish's own row report counts once.
    """
    readings = [reading for reading in _live_rows(season, "scale_ages") if reading["age_error"]]
    scales = {
        (scale_position(row) or row["id"], row["age_error"])
        for row in (*readings, *_sampled_fish(season, age_error__gt=""))
    }
    return Counter(code for _, code in scales)


def heads(season: Season) -> LabWork:
    """Match a season's heads with the tag lab's results."""
    fish, results = (
        _sampled_fish(season, cinch_strap_key__gt=""),
        _live_rows(season, "head_results"),
    )
    holders = Counter(tag_key(each["cinch_strap"]) for each in fish)
    findings = defaultdict(set)
    for result in (result for result in results if known(result["result"])):
        findings[tag_key(result["head_number"])].add(result["result"])
    out = [each for each in fish if tag_key(each["cinch_strap"]) not in findings]
    work = LabWork(samples=fish, back=len(fish) - len(out), still_out=out)
    for result in results:
        number = tag_key(result["head_number"])
        if not number:
            work.unmatched.append((result, "It does not say whose head it is."))
        elif not holders[number]:
            work.unmatched.append((result, "No fish has this cinch strap."))
        elif holders[number] > 1:
            work.unmatched.append((result, f"It fits {holders[number]} fish."))
        elif len(findings[number]) > 1:
            work.unmatched.append((result, "Another result disagrees, so neither is used."))
    return work


def _live_rows(season: Season, table: str) -> list[Cells]:
    return [cells | {"table": table} for cells in FORMS[table].of(season).live().cells()]


def _sampled_fish(season: Season, **sampled: object) -> list[Cells]:
    return [
        {name: cells[name] for name in SAMPLE_COLUMNS} | {"table": table}
        for table in FISH
        for cells in FORMS[table].of(season).live().filter(**sampled).cells()
    ]


def _card_owner_name(fish: Cells) -> str:
    return owner[1] if (owner := card_owner(fish)) else "No gear recorded"


def _in_card_order(fish: list[Cells]) -> list[Cells]:
    def place(each: Cells) -> tuple[str, str, str, int]:
        return (
            each["table"],
            _card_owner_name(each),
            str(each["scale_card"]).zfill(24),
            each["scale_column"],
        )

    return sorted(fish, key=place)


def cards(work: LabWork) -> Iterator[Cells]:
    """Yield a summary of each scale card, with the columns that are still out."""
    out = {fish["id"] for fish in work.still_out}
    by_card = defaultdict(list)
    for fish in _in_card_order(work.samples):
        by_card[fish["table"], _card_owner_name(fish), fish["scale_card"]].append(fish)
    for (_, owner, card), on_card in by_card.items():
        yield {
            "owner": owner,
            "card": card,
            "first": dt.date.fromisoformat(min(fish["date"] for fish in on_card)),
            "last": dt.date.fromisoformat(max(fish["date"] for fish in on_card)),
            "scales": len(on_card),
            "out": [fish["scale_column"] for fish in on_card if fish["id"] in out],
        }


def card_list(work: LabWork) -> FileTable:
    """Return a table of the scales still out.

    With the lab's ages filled in, it imports as scale ages.
    """
    rows = [
        fish | {"site" if fish["table"] == "captures" else "gear": None, "age": None}
        for fish in _in_card_order(work.still_out)
    ]
    return FileTable("card_list", "Card list", [Field(*e) for e in CARD_LIST.items()], lambda: rows)


def shipping_list(work: LabWork, protocol: Protocol) -> FileTable:
    """Return a table of the heads still out.

    With the lab's findings filled in, it imports as head results.
    """
    rows = [
        fish
        | {
            "head_number": fish["cinch_strap"],
            "event": FORMS[fish["table"]].stage,
            "species_code": _species_code(fish["length_mm"], protocol),
        }
        for fish in sorted(work.still_out, key=lambda f: tag_key(f["cinch_strap"]).zfill(24))
    ]
    fields = [Field(*each) for each in SHIPPING_LIST.items()]
    return FileTable("shipping_list", "Shipping list", fields, lambda: rows)


def _species_code(length: object, protocol: Protocol) -> str | None:
    if not protocol.is_chinook:
        return protocol.species_code or protocol.species
    return ("410" if length >= MIN_CHIN_MM else "411") if isinstance(length, int) else None

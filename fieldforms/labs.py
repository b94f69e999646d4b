"""Scales and heads: what went to the labs, what came back, and what does not match."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field

from fieldforms.columns import Cells, known, tag_key
from fieldforms.models import FISH, FORMS, Season
from fieldforms.tables.writing import Field, FileTable

CHIN_FROM_MM = 618  # the tag lab's line between JACK (411) and CHIN (410)
SAMPLED = ["id", "date", "site", "gear", "sex", "length_mm", "age", "age_error"]
SAMPLED += ["scale_card", "scale_column", "cinch_strap", "wand_head"]

Key = Callable[[Cells], Hashable]


@dataclass
class LabWork:
    samples: list[Cells] = field(default_factory=list)  # fish, each with its `table`
    back: int = 0
    still_out: list[Cells] = field(default_factory=list)
    unmatched: list[tuple[Cells, str]] = field(default_factory=list)  # a result, and why


def scale_position(row: Cells) -> tuple[str, str, int, int] | None:
    """Whose card, which card and which column, for a fish or a reading. Each has its `table`."""
    by_gear = row["table"] == "captures" or (row["table"] == "scale_ages" and known(row["gear"]))
    owner = "gear" if by_gear else "site"
    cells = row[owner], row["scale_card"], row["scale_column"]
    return (owner, *cells) if all(map(known, cells)) else None


def scales(season: Season) -> LabWork:
    def finished(row: Cells) -> bool:
        return known(row["age"]) or bool(row["age_error"])

    fish = _fish(season, scale_card__isnull=False, scale_column__isnull=False)
    readings = _rows(season, "scale_ages")
    work = _match(fish, readings, scale_position, "age", "No fish has this card and column.")
    read = {scale_position(reading) for reading in readings if finished(reading)} - {None}
    work.still_out = [f for f in fish if scale_position(f) not in read and not finished(f)]
    work.back = len(fish) - len(work.still_out)
    own = {scale_position(f): f["age"] for f in fish if known(f["age"])}
    listed = {reading["id"] for reading, _ in work.unmatched}
    for reading in (r for r in readings if known(r["age"]) and r["id"] not in listed):
        if (age := own.get(scale_position(reading), reading["age"])) != reading["age"]:
            work.unmatched.append((reading, f"The fish's own row says {age}, and that is used."))
    return work


def age_errors(season: Season) -> Counter[str]:
    """Scales by error code. One that both the lab and the fish's own row report counts once."""
    readings = [reading for reading in _rows(season, "scale_ages") if reading["age_error"]]
    scales = {
        (scale_position(row) or row["id"], row["age_error"])
        for row in (*readings, *_fish(season, age_error__gt=""))
    }
    return Counter(code for _, code in scales)


def heads(season: Season) -> LabWork:
    def number(row: Cells) -> str:
        return tag_key(row.get("cinch_strap") or row.get("head_number"))

    fish, results = _fish(season, cinch_strap_key__gt=""), _rows(season, "head_results")
    work = _match(fish, results, number, "result", "No fish has this cinch strap.")
    answered = {number(result) for result in results if known(result["result"])}
    work.still_out = [f for f in fish if number(f) not in answered]
    work.back = len(fish) - len(work.still_out)
    return work


def _rows(season: Season, table: str) -> list[Cells]:
    return [cells | {"table": table} for cells in FORMS[table].of(season).live().cells()]


def _fish(season: Season, **sampled: object) -> list[Cells]:
    return [
        {name: cells[name] for name in SAMPLED} | {"table": table}
        for table in FISH
        for cells in FORMS[table].of(season).live().filter(**sampled).cells()
    ]


def _match(
    fish: list[Cells], results: list[Cells], key: Key, finding: str, no_fish: str
) -> LabWork:
    holders: dict[Hashable, int] = defaultdict(int)
    findings = defaultdict(set)
    for each in fish:
        holders[key(each)] += 1
    for result in (result for result in results if known(result[finding])):
        findings[key(result)].add(result[finding])
    work = LabWork(samples=fish)
    for result in results:
        if not key(result):
            work.unmatched.append((result, "It does not say whose card or head it is."))
        elif not holders[key(result)]:
            work.unmatched.append((result, no_fish))
        elif holders[key(result)] > 1:
            work.unmatched.append((result, f"It fits {holders[key(result)]} fish."))
        elif len(findings[key(result)]) > 1:
            work.unmatched.append((result, "Another result disagrees, so neither is used."))
    return work


def _owner(fish: Cells) -> str:
    return str(fish["gear" if fish["table"] == "captures" else "site"] or "No gear recorded")


def _in_card_order(fish: list[Cells]) -> list[Cells]:
    return sorted(fish, key=lambda f: (f["table"], _owner(f), f["scale_card"], f["scale_column"]))


def cards(work: LabWork) -> Iterator[Cells]:
    """One line for each scale card."""
    out = {fish["id"] for fish in work.still_out}
    by_card = defaultdict(list)
    for fish in _in_card_order(work.samples):
        by_card[fish["table"], _owner(fish), fish["scale_card"]].append(fish)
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
    """The scales still out. With the lab's ages filled in, it imports as scale ages."""
    rows = [
        fish | {"site" if fish["table"] == "captures" else "gear": None, "age": None}
        for fish in _in_card_order(work.still_out)
    ]
    kinds = {"gear": "code", "site": "site", "scale_card": "integer", "scale_column": "integer"}
    kinds |= {
        "date": "date",
        "sex": "code",
        "length_mm": "integer",
        "age": "age",
        "age_error": "text",
    }
    return FileTable(
        "card_list", "Card list", [Field(*each) for each in kinds.items()], lambda: rows
    )


def shipping_list(work: LabWork) -> FileTable:
    """The heads still out. With the lab's findings filled in, it imports as head results."""
    rows = [
        fish
        | {
            "head_number": fish["cinch_strap"],
            "event": FORMS[fish["table"]].stage,
            "species_code": _species_code(fish["length_mm"]),
        }
        for fish in sorted(work.still_out, key=lambda f: tag_key(f["cinch_strap"]).zfill(24))
    ]
    kinds = {"head_number": "tag", "date": "date", "event": "integer", "site": "site"}
    kinds |= {"species_code": "code", "length_mm": "integer", "sex": "code", "wand_head": "code"}
    kinds |= {"result": "code", "tag_code": "text", "brood_year": "integer", "stock": "text"}
    fields = [Field(*each) for each in kinds.items()]
    return FileTable("shipping_list", "Shipping list", fields, lambda: rows)


def _species_code(length: object) -> str | None:
    return ("410" if length >= CHIN_FROM_MM else "411") if isinstance(length, int) else None

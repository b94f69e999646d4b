"""Pair a file's rows with stored ones, when neither an id nor an earlier import identifies them."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from itertools import islice

from fieldforms.columns import Cells, known, tag_key
from fieldforms.models import FISH
from fieldforms.reading.rows.identity import canonical_text, comparable, natural_key

# Two rows are two fish, whatever number they share, if they differ in two of these.
DISTINGUISHING = (
    "gear",
    "crew",
    "time",
    "sex",
    "length_mm",
    "tag_number",
    "marked",
    "scale_column",
)
CORE = ("date", "site", "sex", "length_mm", "tag_number")
LOOKS = ["sex", "length_mm", "tag_number"]
MAX_TRIED = 20  # of the rows that have one key, so that many alike do not take quadratic time

Key = Callable[[Cells], object]  # None for a row that has no such key


def conflicts(one: Cells, other: Cells, names: Iterable[str]) -> int:
    """Count the columns in which both rows have a value, and not the same one."""
    return sum(
        comparable(name, one[name]) != comparable(name, other[name])
        for name in names
        if known(one.get(name)) and known(other.get(name))
    )


def share_their_tags(lines: Iterable[Cells], stored: Iterable[Cells]) -> bool:
    """Return whether most of a file's tags are among these stored rows' tags."""
    ours, theirs = ({tag_key(c.get("tag_number")) for c in rows} - {""} for rows in (lines, stored))
    return len(ours & theirs) >= max(3, min(len(ours), len(theirs)) / 2)


def runs_of_fish(rows: Iterable[Cells]) -> set[object]:
    """Return each three measured fish in a row, which are unlikely to recur by chance."""
    fish = [_values(LOOKS, cells) for cells in rows if cells.get("length_mm")]
    return set(zip(fish, fish[1:], fish[2:], strict=False))


def share_runs(ours: set[object], theirs: set[object]) -> bool:
    """Return whether two lists of fish are mostly the same, whatever their dates and sites."""
    return len(ours & theirs) >= max(3, min(len(ours), len(theirs)) / 2)


def pair_rows(
    table: str, lines: Mapping[int, Cells], stored: list[Cells], *, revised: bool
) -> dict[int, Cells]:
    """Return the stored row that each line is, by the line's position, the surest pairs first.

    Only the columns that both have are compared, so a column may have been added. If the stored
    rows came from a file, which has since been `revised`, its fish may have been renumbered too.
    """
    keys: list[Key] = [lambda cells: natural_key(table, cells) or canonical_text(cells)]
    if table in FISH:
        shared = sorted(_filled(lines.values()) & _filled(stored) - {"id", "comment", "voided"})
        unnumbered = partial(_values, [name for name in shared if name != "fish_number"])
        keys = [partial(_values, shared), unnumbered, partial(natural_key, table)]
        keys += [lambda cells: natural_key(table, cells | {"fish_number": None})]
        keys += [partial(_values, [name for name in CORE if name in shared])]
        if share_their_tags(lines.values(), stored):
            keys.append(lambda cells: tag_key(cells.get("tag_number")) or None)
        if share_runs(runs_of_fish(lines.values()), runs_of_fish(stored)):
            keys.append(partial(_values, LOOKS))

    def are_one(line: Cells, row: Cells) -> bool:
        if row["voided"]:  # its number may have been given to another since
            return not conflicts(line, row, line.keys() - {"comment"})
        renumbered = not revised and conflicts(line, row, ["fish_number"])
        return table not in FISH or (not renumbered and conflicts(line, row, DISTINGUISHING) < 2)

    pairs: dict[int, Cells] = {}
    stored = sorted(stored, key=lambda row: row["voided"])
    for key in keys:
        waiting: dict[object, deque[int]] = defaultdict(deque)
        for place in (place for place in lines if stored and place not in pairs):
            waiting[key(lines[place])].append(place)
        waiting.pop(None, None)
        unpaired = []
        for row in stored:
            alike = waiting.get(key(row), deque())
            place = next((p for p in islice(alike, MAX_TRIED) if are_one(lines[p], row)), -1)
            if place < 0:
                unpaired.append(row)
            else:
                alike.remove(place)
                pairs[place] = row
        stored = unpaired
    return pairs


def pair_edits_in_place(
    lines: Mapping[int, Cells], stored: list[Cells], places: Mapping[str, int]
) -> dict[int, Cells]:
    """Pair each stored row that is left with the line in its place, if just one cell was edited.

    `lines` are the unpaired ones, and `places` has the line of each paired row, by its id.
    """
    pairs: dict[int, Cells] = {}
    place = -1
    for row in stored:
        if row["id"] in places:
            place = places[row["id"]]
        elif (line := lines.get(place + 1)) and place + 1 not in pairs and not row["voided"]:
            agreed = [name for name in CORE if known(line.get(name)) and known(row.get(name))]
            if (
                len(agreed) > 2
                and conflicts(line, row, {*CORE, *DISTINGUISHING, "fish_number"}) < 2
            ):
                place += 1
                pairs[place] = row
    return pairs


def _filled(rows: Iterable[Cells]) -> set[str]:
    return {name for cells in rows for name, cell in cells.items() if cell is not None}


def _values(names: list[str], cells: Cells) -> object:
    return tuple(comparable(name, cells.get(name)) for name in names)

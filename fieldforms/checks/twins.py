"""Rows that may be one fish, entered twice."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from fieldforms.checks import lookup
from fieldforms.checks.lookup import Index, SeasonRows
from fieldforms.columns import NOT_EXAMINED, Cells, known

# Two rows that both have one of these, and differ in it, are two fish however alike otherwise.
TELLS_FISH_APART = ("fish_number", "scale_card", "scale_column", "time", "age")


def twins(fish: Cells, season: SeasonRows) -> Iterator[list[Cells]]:
    """The rows that are likely this very fish, in groups. It may be among them.

    In a day's work many fish share a sex and a length, so it takes more than being alike.
    """
    rows = season.find(
        fish["table"], date=fish["date"], site=fish["site"], length_mm=fish["length_mm"]
    )
    if len(rows) == 1 and rows[0] is fish:
        return
    telling = TELLS_FISH_APART + season.forms[fish["table"]].unique
    if len(rows) <= lookup.FEW:
        yield from ([row] for row in rows if _alike(fish, row, telling))
        return
    for filled, some in season.summary(rows, _by_cells_filled, telling).items():
        if not _tied(fish, filled):
            continue
        names = ("sex", "tag_number", *[name for name in filled if known(fish[name])])
        if found := season.summary(some, _by_cells, names).get(tuple([fish[n] for n in names])):
            yield found


def _alike(fish: Cells, other: Cells, telling: tuple[str, ...]) -> bool:
    if other["sex"] != fish["sex"] or other["tag_number"] != fish["tag_number"]:
        return False
    for name in telling:
        if known(fish.get(name)) and other[name] not in (fish[name], None, NOT_EXAMINED):
            return False
    return _tied(fish, [name for name in telling if known(other.get(name))])


def _tied(fish: Cells, filled: Sequence[str]) -> bool:
    """Whether more than chance joins it to a row that is alike, and has these cells filled."""
    shared = {name for name in filled if known(fish.get(name))} - {"age", "scale_card"}
    # A crew's row and a spreadsheet's: only one of them has the number.
    renumbered = known(fish["sex"]) and known(fish["fish_number"]) != ("fish_number" in filled)
    return bool(shared) or renumbered or known(fish["tag_number"])


def _by_cells_filled(
    rows: list[Cells], telling: tuple[str, ...]
) -> dict[tuple[str, ...], list[Cells]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple([name for name in telling if known(row.get(name))])].append(row)
    return groups


def _by_cells(rows: list[Cells], names: tuple[str, ...]) -> Index:
    index = defaultdict(list)
    for row in rows:
        index[tuple([row[name] for name in names])].append(row)
    return index

"""Finding duplicates: rows that may be one fish, entered twice."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from fieldforms.checks import lookup
from fieldforms.checks.lookup import Index, SeasonRows
from fieldforms.columns import NOT_EXAMINED, Cells, known

# Two rows that both have one of these, and differ in it, are two fish however alike otherwise.
IDENTIFYING_COLUMNS = ("fish_number", "scale_card", "scale_column", "time", "age")


def likely_duplicates(fish: Cells, season: SeasonRows) -> Iterator[list[Cells]]:
    """Yield groups of rows that are likely to be this same fish, which may be among them.

    In a day's work many fish share a sex and a length, so it takes more than being alike.
    """
    rows = season.find(
        fish["table"], date=fish["date"], site=fish["site"], length_mm=fish["length_mm"]
    )
    if len(rows) == 1 and rows[0] is fish:
        return
    identifiers = IDENTIFYING_COLUMNS + season.forms[fish["table"]].unique
    if len(rows) <= lookup.MAX_UNCACHED_ROWS:
        yield from ([row] for row in rows if _is_duplicate(fish, row, identifiers))
        return
    for filled, some in season.summary(rows, _group_by_filled_columns, identifiers).items():
        if not _is_linked(fish, filled):
            continue
        names = ("sex", "tag_number", *[name for name in filled if known(fish[name])])
        if found := season.summary(some, _group_by_values, names).get(
            tuple([fish[n] for n in names])
        ):
            yield found


def _is_duplicate(fish: Cells, other: Cells, identifiers: tuple[str, ...]) -> bool:
    """Return whether two rows of one day, site and length look like the same fish."""
    if other["sex"] != fish["sex"] or other["tag_number"] != fish["tag_number"]:
        return False
    for name in identifiers:
        if known(fish.get(name)) and other[name] not in (fish[name], None, NOT_EXAMINED):
            return False
    return _is_linked(fish, [name for name in identifiers if known(other.get(name))])


def _is_linked(fish: Cells, filled: Sequence[str]) -> bool:
    """Return whether more than chance links a fish to a similar row with these cells filled."""
    shared = {name for name in filled if known(fish.get(name))} - {"age", "scale_card"}
    # A crew's row and a spreadsheet's: only one of them has the number.
    renumbered = known(fish["sex"]) and known(fish["fish_number"]) != ("fish_number" in filled)
    return bool(shared) or renumbered or known(fish["tag_number"])


def _group_by_filled_columns(
    rows: list[Cells], identifiers: tuple[str, ...]
) -> dict[tuple[str, ...], list[Cells]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple([name for name in identifiers if known(row.get(name))])].append(row)
    return groups


def _group_by_values(rows: list[Cells], names: tuple[str, ...]) -> Index:
    index = defaultdict(list)
    for row in rows:
        index[tuple([row[name] for name in names])].append(row)
    return index

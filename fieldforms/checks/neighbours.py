"""The rows whose flags may change when another row does.

This mirrors the look-ups that the checks make, so a check that makes a new one needs it here too.
"""

from collections.abc import Iterator

from fieldforms.checks.duplicates import likely_duplicates
from fieldforms.checks.lookup import SeasonRows
from fieldforms.checks.terms import adjacent_fish, effort_tables, series
from fieldforms.columns import Cells
from fieldforms.models import FISH

FISH_BY_EFFORT = {
    "drift_days": "captures",
    "drifts": "captures",
    "set_net_shifts": "captures",
    "survey_days": "spawning_ground",
}


def neighbours(row: Cells, changed: set[str], season: SeasonRows) -> Iterator[list[Cells]]:
    """Yield the groups of rows that a check compares with `row`.

    `changed` holds the ids of all the rows that just changed.
    """
    table = row["table"]
    if "scale_card" in row:
        place = {name: row[name] for name in ("scale_card", "scale_column")}
        for other in {table, "scale_ages"}:
            yield season.find(other, **place)
    if "head_number" in row:
        yield season.find(table, head_number=row["head_number"])
    for name in season.forms[table].unique:
        yield season.find(table, **{name: row[name]})
    if table in FISH:
        yield from _fish_neighbours(row, season)
    if table == "harvest":
        yield season.all("exclusions")
    if table in FISH_BY_EFFORT:
        yield from _effort_neighbours(row, changed, season)


def _fish_neighbours(fish: Cells, season: SeasonRows) -> Iterator[list[Cells]]:
    day = {"date": fish["date"], "site": fish["site"]}
    for table in (*FISH, "exclusions"):
        yield season.find(table, tag_number=fish["tag_number"])
    for table in FISH:
        yield season.find(table, cinch_strap=fish["cinch_strap"])
    yield season.find(fish["table"], fish_number=fish["fish_number"], **series(fish))
    yield from adjacent_fish(fish, 1, season)
    yield from likely_duplicates(fish, season)
    for table in effort_tables(fish):
        yield season.find(table, **day)


def _effort_neighbours(row: Cells, changed: set[str], season: SeasonRows) -> Iterator[list[Cells]]:
    table, fish_table = row["table"], FISH_BY_EFFORT[row["table"]]
    day, site = {"date": row["date"], "site": row["site"]}, {"site": row["site"]}
    yield season.find(table, **day)
    # A fish asks only whether its day has such a row, and whether its site has any at all.
    for place in [day] if table == "drifts" else [day, site]:
        if season.summary(season.find(table, **place), _ids) <= changed:
            yield season.find(fish_table, **place)


def _ids(rows: list[Cells]) -> set[str]:
    return {row["id"] for row in rows}

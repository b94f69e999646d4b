"""Detect a site or column name that means different things in two copies of a season.

Only a person can say which is right.
"""

import uuid
from collections import defaultdict

from fieldforms.db.batches import batches
from fieldforms.errors import InputError
from fieldforms.folders.reading import SeasonFolder
from fieldforms.models import FORMS, Season
from fieldforms.protocol import Protocol, fold

SITE_ADVICE = "Make them one site in both copies, or give one of them another name, and load again."


def check_for_clashes(season: Season, folder: SeasonFolder) -> None:
    """Raise InputError if the folder and the season disagree about a site or an own column."""
    for there, names in _split_sites(season.protocol, of=folder.protocol).items():
        raise InputError(
            f"{' and '.join(names)} are two sites here, and one there: {there}. {SITE_ADVICE}"
        )
    for here, names in _split_sites(folder.protocol, of=season.protocol).items():
        if _brings_rows(season, folder, names):  # an archive from before they were joined does not
            raise InputError(
                f"{' and '.join(names)} are two sites there, and one here: {here}. {SITE_ADVICE}"
            )
    _check_column_kinds(season, folder)


def _split_sites(other: Protocol, *, of: Protocol) -> dict[str, list[str]]:
    """Return the sites of the protocol `of` whose spellings name several sites of `other`."""
    found = defaultdict(list)
    for site in other.sites:
        if name := of.site_names.get(fold(site.name)):
            found[name].append(site.name)
    return {name: sorted(names) for name, names in found.items() if len(names) > 1}


def _brings_rows(season: Season, folder: SeasonFolder, sites: list[str]) -> bool:
    for table, rows in folder.rows.items() if folder.archive else ():
        ids = (uuid.UUID(row.cells["id"]) for row in rows if row.cells.get("site") in sites)
        for some in batches(ids):
            if FORMS[table].of(season).filter(row_id__in=some).count() < len(some):
                return True
    return False


def _check_column_kinds(season: Season, folder: SeasonFolder) -> None:
    """Raise InputError if a filled own column has a different kind in the folder.

    A kind that the column once had here is allowed, since the leader chose to convert its values.
    """
    ours = {(column.table, column.name): column.kind for column in season.protocol.columns}
    changes = season.protocol_changes.values_list("before", flat=True)
    earlier = [column for before in changes for column in before.get("columns") or ()]
    for column in folder.protocol.columns:
        kind = ours.get((column.table, column.name), column.kind)
        named = {"table": column.table, "name": column.name}
        kinds = [was.get("kind", "text") for was in earlier if named.items() <= was.items()]
        filled = (
            row.cells.get(column.name) is not None for row in folder.rows.get(column.table, ())
        )
        if column.kind not in (kind, *kinds) and any(filled):
            raise InputError(
                f"The column {column.label} is {column.kind} there, and {kind} here. Give it one "
                "kind in both copies, and load again."
            )

"""Cell versions: which values of a cell are current, in one copy of a season or two merged.

Each value written to a cell is a version, and an edit replaces the versions that its author saw.
Two copies together have the versions of either, less those that either has seen replaced. The
result is the same in any order, however often they are merged: each cell is a multi-value register
(a CRDT). Two different current values are a conflict.
"""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fieldforms.columns import Cell, Cells, SiteName
from fieldforms.db.bulk import Record
from fieldforms.models import FORMS
from fieldforms.protocol import Protocol, fold


class Version(NamedTuple):
    """One value written to a cell, with the change and the author that wrote it."""

    value: Cell
    change_id: str = ""
    author: str = ""


@dataclass
class CellVersions:
    """A cell's current versions by key, and the keys of those that have been replaced."""

    current: dict[str, Version] = field(default_factory=dict)
    replaced: set[str] = field(default_factory=set)

    def __or__(self, other: "CellVersions") -> "CellVersions":
        """Merge two copies' versions of the cell."""
        replaced, both = self.replaced | other.replaced, other.current | self.current
        return CellVersions({k: both[k] for k in sorted(both.keys() - replaced)}, replaced)

    def values(self) -> dict[Cell, Version]:
        """Return the distinct current values, each with a version that has it."""
        return {version.value: version for version in self.current.values()}

    def add(self, key: str, version: Version, *, replacing: tuple[Cell, ...] = ()) -> None:
        """Add a current version, and replace those whose value is in `replacing`."""
        for old in [k for k, each in self.current.items() if each.value in replacing and k != key]:
            del self.current[old]
            self.replaced.add(old)
        self.replaced.discard(key)
        self.current[key] = version


RowVersions = defaultdict[str, CellVersions]


def as_json(versions: RowVersions) -> dict[str, Any]:
    """Return a row's versions in the form that `Change.versions` and archives store."""
    return {
        name: {
            "standing": {key: list(version) for key, version in cell.current.items()},
            "replaced": sorted(cell.replaced),
        }
        for name, cell in versions.items()
        if cell.current or cell.replaced
    }


def from_json(stored: dict[str, Any]) -> RowVersions:
    """Parse a row's versions from the form that `as_json` returns."""
    versions: RowVersions = defaultdict(CellVersions)
    for name, cell in stored.items():
        current = {key: Version(*version) for key, version in cell["standing"].items()}
        versions[name] = CellVersions(current, set(cell["replaced"]))
    return versions


def value_key(kind: str, value: Cell) -> str:
    """Return a version key made from the value, so that it is the same in every copy."""
    return f"{kind} {json.dumps(value)}"


def is_blank(name: str, value: Cell) -> bool:
    return value is None or (name == "voided" and not value)


def current_column_name(table: str, name: str, protocol: Protocol) -> str:
    """Return the current name of a column that history names.

    History keeps the name that the column had at the time, and a change of species may rename it.
    """
    return FORMS[table].under(protocol).aliases.get(name, name)


def with_current_site_name(table: str, name: str, value: Cell, protocol: Protocol) -> Cell:
    """Return a value from history, with an old site name replaced by the current one.

    A site may have been renamed since, or in one copy only.
    """
    if isinstance(value, str) and isinstance(FORMS[table].columns.get(name), SiteName):
        return protocol.site_names.get(fold(value), value)
    return value


def replay_versions(
    table: str,
    cells: Cells,
    changes: Iterable[Record],
    conflicts: Iterable[Record],
    protocol: Protocol,
) -> RowVersions:
    """Work out a row's cell versions by replaying one copy's changes and conflicts."""

    def named(name: str, value: Cell) -> Cell:
        return with_current_site_name(table, name, value, protocol)

    def renamed(cells: dict[str, Any]) -> dict[str, Any]:
        return {current_column_name(table, name, protocol): cell for name, cell in cells.items()}

    offers = defaultdict(list)
    for conflict in conflicts:
        offers[conflict["change_id"]].append(conflict)
    versions: RowVersions = defaultdict(CellVersions)
    for change in changes:
        if change.get("versions"):
            versions = from_json(renamed(change["versions"]))
            for name, cell in versions.items():
                for key, version in cell.current.items():
                    cell.current[key] = version._replace(value=named(name, version.value))
            continue
        key, before = str(change["change_id"]), renamed(change["before"])
        for name, value in renamed(change["after"]).items():
            version = Version(named(name, value), key, change["author"])
            if name in before:
                versions[name].add(key, version, replacing=(named(name, before[name]),))
            elif not is_blank(name, value):  # one row may have been entered in both copies
                versions[name].add(value_key("entered", value), version)
        for offer in offers[change["change_id"]]:
            name = current_column_name(table, offer["column"], protocol)
            cell, offered = versions[name], named(name, offer["offered"])
            if not cell.current:  # the conflict is with a cell that was always blank
                blank = False if name == "voided" else None
                cell.add(value_key("entered", blank), Version(blank))
            if offer["settled_at"]:
                cell.replaced.add(key)
            else:
                cell.add(key, Version(offered, key, change["author"]))
    for name, value in cells.items():
        shown = versions[name].values()
        if value not in shown and (shown or not is_blank(name, value)):  # edited outside history
            versions[name].add(value_key("found", value), Version(value), replacing=tuple(shown))
    return versions

"""Which values of a cell still stand, in one copy of a season and when two copies meet.

Each value written to a cell is a version, and an edit replaces the versions that its author saw.
Two copies together have the versions of either, less those that either has seen replaced. That
is the same in any order, however often they meet. Two values left standing are a conflict.
"""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fieldforms.columns import Cell, Cells, SiteName
from fieldforms.db.inserting import Record
from fieldforms.models import FORMS
from fieldforms.protocol import Protocol, fold


class Version(NamedTuple):
    value: Cell
    change_id: str = ""
    author: str = ""


@dataclass
class CellVersions:
    standing: dict[str, Version] = field(default_factory=dict)
    replaced: set[str] = field(default_factory=set)

    def __or__(self, other: "CellVersions") -> "CellVersions":
        replaced, both = self.replaced | other.replaced, other.standing | self.standing
        return CellVersions({k: both[k] for k in sorted(both.keys() - replaced)}, replaced)

    def values(self) -> dict[Cell, Version]:
        return {version.value: version for version in self.standing.values()}

    def add(self, key: str, version: Version, *, replacing: tuple[Cell, ...] = ()) -> None:
        for old in [k for k, each in self.standing.items() if each.value in replacing and k != key]:
            del self.standing[old]
            self.replaced.add(old)
        self.replaced.discard(key)
        self.standing[key] = version


RowVersions = defaultdict[str, CellVersions]


def as_json(versions: RowVersions) -> dict[str, Any]:
    return {
        name: {
            "standing": {key: list(version) for key, version in cell.standing.items()},
            "replaced": sorted(cell.replaced),
        }
        for name, cell in versions.items()
        if cell.standing or cell.replaced
    }


def from_json(kept: dict[str, Any]) -> RowVersions:
    versions: RowVersions = defaultdict(CellVersions)
    for name, cell in kept.items():
        standing = {key: Version(*version) for key, version in cell["standing"].items()}
        versions[name] = CellVersions(standing, set(cell["replaced"]))
    return versions


def by_value(kind: str, value: Cell) -> str:
    """The key of a version that is the same in every copy that has its value."""
    return f"{kind} {json.dumps(value)}"


def is_blank(name: str, value: Cell) -> bool:
    return value is None or (name == "voided" and not value)


def column_now(table: str, name: str, protocol: Protocol) -> str:
    """History keeps the name that a column had then, which a change of species may have changed."""
    return FORMS[table].under(protocol).aliases.get(name, name)


def as_named_now(table: str, name: str, value: Cell, protocol: Protocol) -> Cell:
    """A site may have been renamed since, or in one copy only."""
    if isinstance(value, str) and isinstance(FORMS[table].columns.get(name), SiteName):
        return protocol.site_names.get(fold(value), value)
    return value


def versions_of(
    table: str,
    cells: Cells,
    changes: Iterable[Record],
    conflicts: Iterable[Record],
    protocol: Protocol,
) -> RowVersions:
    """From one copy's account of a row: its cells, the changes made to it, and its conflicts."""

    def named(name: str, value: Cell) -> Cell:
        return as_named_now(table, name, value, protocol)

    def renamed(cells: dict[str, Any]) -> dict[str, Any]:
        return {column_now(table, name, protocol): cell for name, cell in cells.items()}

    offers = defaultdict(list)
    for conflict in conflicts:
        offers[conflict["change_id"]].append(conflict)
    versions: RowVersions = defaultdict(CellVersions)
    for change in changes:
        if change.get("versions"):
            versions = from_json(renamed(change["versions"]))
            for name, cell in versions.items():
                for key, version in cell.standing.items():
                    cell.standing[key] = version._replace(value=named(name, version.value))
            continue
        key, before = str(change["change_id"]), renamed(change["before"])
        for name, value in renamed(change["after"]).items():
            version = Version(named(name, value), key, change["author"])
            if name in before:
                versions[name].add(key, version, replacing=(named(name, before[name]),))
            elif not is_blank(name, value):  # one row may have been entered in both copies
                versions[name].add(by_value("entered", value), version)
        for offer in offers[change["change_id"]]:
            name = column_now(table, offer["column"], protocol)
            cell, offered = versions[name], named(name, offer["offered"])
            if not cell.standing:  # it met a cell that was blank from the start
                blank = False if name == "voided" else None
                cell.add(by_value("entered", blank), Version(blank))
            if offer["settled_at"]:
                cell.replaced.add(key)
            else:
                cell.add(key, Version(offered, key, change["author"]))
    for name, value in cells.items():
        shown = versions[name].values()
        if value not in shown and (shown or not is_blank(name, value)):  # edited outside history
            versions[name].add(by_value("found", value), Version(value), replacing=tuple(shown))
    return versions

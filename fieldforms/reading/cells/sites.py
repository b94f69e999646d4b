"""Match site names, which may be spelled in several ways or be missing from the protocol."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from fieldforms.columns import Text
from fieldforms.errors import InputError
from fieldforms.protocol import Protocol, fold
from fieldforms.protocol.form_settings import MAX_CODES
from fieldforms.reading.cells.values import squeeze

ABBREVIATIONS = {
    "cr": "creek",
    "crk": "creek",
    "ck": "creek",
    "r": "river",
    "riv": "river",
    "lk": "lake",
}
MAX_NEW_SITES = 200
GEAR_LIST_OF = {"captures": "marking", "spawning_ground": "recovery"}


@lru_cache(maxsize=4096)
def site_key(name: str) -> str:
    """Normalize a site's name, so that different spellings of it compare equal.

    >>> site_key("Gene's Lake Cr.") == site_key("genes lake creek")
    True
    >>> site_key("km 7.5") == site_key("km 75")
    False
    """
    plain = re.sub("['’\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.casefold()))
    words = re.findall(r"\d+(?:[.,–-]\d+)*|[^\W\d_]+|[+<>]", plain)
    return "".join(ABBREVIATIONS.get(word, word) for word in words).replace("–", "-") or name


def _natural_sort_key(name: str) -> list[str | int]:
    """Return a sort key that puts "km 9" before "km 10".

    The analysis sorts sites in the same way, and a test checks that the two agree.
    """
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)]


class Sites:
    """The season's sites, and the sites and gears that the rows read so far would add."""

    def __init__(self, protocol: Protocol) -> None:
        self.protocol = protocol
        self.names = dict(protocol.site_names)
        self.added: dict[str, dict[str, Any]] = {}
        self.gears = protocol.gears

    def find(self, text: str) -> str | None:
        """Return the name of the site that a text means, or None if it matches none or several."""
        if name := self.names.get(fold(text)):
            return name
        key = site_key(text)
        alike = {name for written, name in self.names.items() if site_key(written) == key}
        return alike.pop() if len(alike) == 1 else None

    def events(self, name: str | None) -> list[int]:
        """Return the events that the protocol lists for a site, or [] for a new site."""
        return next((list(site.events) for site in self.protocol.sites if site.name == name), [])

    def gear(self, name: str | None) -> str | None:
        return next((site.gear for site in self.protocol.sites if site.name == name), None)

    def add(self, text: str) -> str:
        """Add a new site, and return its tidied name."""
        name = " ".join(text.split())
        Text("Site").parse(name, self.protocol)
        if len(self.added) >= MAX_NEW_SITES:
            raise InputError(f"There are over {MAX_NEW_SITES} new sites. Is this the right column?")
        self.names[fold(name)] = name
        self.added[name] = {"name": name, "events": []}
        return name

    def has_room_for_gears(self, texts: Iterable[str], table: str) -> bool:
        """Return whether the protocol could take all these as the project's own gears."""
        gears = getattr(self.gears, GEAR_LIST_OF.get(table, "marking"))
        return len({*map(squeeze, gears), *map(squeeze, texts)}) <= MAX_CODES

    def add_gear(self, text: str, table: str) -> str:
        """Return the name of one of the project's own gears, adding it if it is new."""
        event = GEAR_LIST_OF.get(table, "marking")
        gears: list[str] = getattr(self.gears, event)
        name = next((gear for gear in gears if squeeze(gear) == squeeze(text)), None)
        if name is None:
            name = fold(text)
            grown = self.gears.model_dump() | {event: [*gears, name]}
            self.gears = self.protocol.changed(gears=grown).gears
        return name

    @property
    def added_gears(self) -> list[str]:
        had, has = self.protocol.gears, self.gears
        return [*has.marking[len(had.marking) :], *has.recovery[len(had.recovery) :]]

    def record_use(self, name: str, event: int | None) -> None:
        """Record that a new site is used in an event."""
        if event and name in self.added:
            self.added[name]["events"] = sorted({*self.added[name]["events"], event})

    def with_new_sites(self) -> Protocol:
        """Return the protocol with the new sites and gears added.

        New sites are sorted by name, since pooling must not depend on the order of the rows.
        """
        sites = (self.added[name] for name in sorted(self.added, key=_natural_sort_key))
        added = [site | {"events": site["events"] or [1]} for site in sites]
        if not added and not self.added_gears:
            return self.protocol
        return self.protocol.changed(sites=[*self.protocol.sites, *added], gears=self.gears)

"""Which site a name means, when one site is spelled two ways or is not in the protocol yet."""

import re
import unicodedata
from functools import lru_cache
from typing import Any

from fieldforms.columns import Text
from fieldforms.errors import InputError
from fieldforms.protocol import Protocol, fold
from fieldforms.reading.cells.values import squeezed

SHORT = {"cr": "creek", "crk": "creek", "ck": "creek", "r": "river", "riv": "river", "lk": "lake"}
MOST_NEW_SITES = 200
GEARS_OF = {"captures": "marking", "spawning_ground": "recovery"}


@lru_cache(maxsize=4096)
def site_key(name: str) -> str:
    """
    >>> site_key("Gene's Lake Cr.") == site_key("genes lake creek")
    True
    >>> site_key("km 7.5") == site_key("km 75")
    False
    """
    plain = re.sub("['’\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.casefold()))
    words = re.findall(r"\d+(?:[.,–-]\d+)*|[^\W\d_]+|[+<>]", plain)
    return "".join(SHORT.get(word, word) for word in words).replace("–", "-") or name


def _naturally(name: str) -> list[str | int]:
    """So that "km 9" comes before "km 10", as in the analysis. A test holds the two together."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)]


class Sites:
    """The season's sites, and the sites and gears that the rows read so far would add."""

    def __init__(self, protocol: Protocol) -> None:
        self.protocol = protocol
        self.names = dict(protocol.site_names)
        self.added: dict[str, dict[str, Any]] = {}
        self.gears = protocol.gears

    def known(self, text: str) -> str | None:
        if name := self.names.get(fold(text)):
            return name
        key = site_key(text)
        alike = {name for written, name in self.names.items() if site_key(written) == key}
        return alike.pop() if len(alike) == 1 else None

    def events(self, name: str | None) -> list[int]:
        """The events that the protocol has a site in. None, for a new one."""
        return next((list(site.events) for site in self.protocol.sites if site.name == name), [])

    def gear(self, name: str | None) -> str | None:
        return next((site.gear for site in self.protocol.sites if site.name == name), None)

    def add(self, text: str) -> str:
        name = " ".join(text.split())
        Text("Site").parse(name, self.protocol)
        if len(self.added) >= MOST_NEW_SITES:
            raise InputError(
                f"There are over {MOST_NEW_SITES} new sites. Is this the right column?"
            )
        self.names[fold(name)] = name
        self.added[name] = {"name": name, "events": []}
        return name

    def add_gear(self, text: str, table: str) -> str:
        event = GEARS_OF.get(table, "marking")
        gears: list[str] = getattr(self.gears, event)
        name = next((gear for gear in gears if squeezed(gear) == squeezed(text)), None)
        if name is None:
            name = fold(text)
            grown = self.gears.model_dump() | {event: [*gears, name]}
            self.gears = self.protocol.changed(gears=grown).gears
        return name

    @property
    def added_gears(self) -> list[str]:
        had, has = self.protocol.gears, self.gears
        return [*has.marking[len(had.marking) :], *has.recovery[len(had.recovery) :]]

    def used(self, name: str, event: int | None) -> None:
        if event and name in self.added:
            self.added[name]["events"] = sorted({*self.added[name]["events"], event})

    def with_new_sites(self) -> Protocol:
        """New sites go in order of name, since pooling must not hang on the order of the rows."""
        sites = (self.added[name] for name in sorted(self.added, key=_naturally))
        added = [site | {"events": site["events"] or [1]} for site in sites]
        if not added and not self.added_gears:
            return self.protocol
        return self.protocol.changed(sites=[*self.protocol.sites, *added], gears=self.gears)

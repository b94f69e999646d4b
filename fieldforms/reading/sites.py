"""Which site a name means, when one site is spelled two ways or is not in the protocol yet."""

import re
import unicodedata
from collections import Counter
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

from fieldforms.columns import Text
from fieldforms.columns.base import quoted
from fieldforms.errors import InputError
from fieldforms.protocol import Protocol, fold
from fieldforms.reading.findings import EACH, LEAVE_OUT, NEW, Findings, ImportQuestion
from fieldforms.reading.values import NOTHING, ParsedCell, squeezed

SHORT = {"cr": "creek", "crk": "creek", "ck": "creek", "r": "river", "riv": "river", "lk": "lake"}
MOST_NEW_SITES = 200
MOST_ASKED_ONE_BY_ONE = 2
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
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if position % 2 else part for position, part in enumerate(parts)]


def _is_nothing(text: str) -> bool:
    return bool(NOTHING.fullmatch(text)) or text in ("NE", "?")


def _about_all(names: list[str]) -> ImportQuestion:
    listed = ", ".join(map(quoted, names[:12])) + (" and more" if names[12:] else "")
    return ImportQuestion(
        key="new sites",
        text=f"{len(names):,} names are not sites of this season: {listed}. What are they?",
        options={NEW: "New sites", LEAVE_OUT: "None: leave their rows out", EACH: "Ask about each"},
        suggestion=NEW,
    )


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

    def parsed_cells(
        self, column: str, rows: dict[str, list[int]], findings: Findings
    ) -> dict[str, ParsedCell | str | None]:
        """Each name as written, as a site; or LEAVE_OUT; or None while it waits for an answer."""
        parsed_cells: dict[str, ParsedCell | str | None] = {}
        unknown = [text for text in rows if not self.known(text) and not _is_nothing(text)]
        asking = findings.attended or "new sites" in findings.answers
        together = unknown if asking and len(unknown) > MOST_ASKED_ONE_BY_ONE else []
        # The commonest spelling of a new site becomes its name.
        for text, _ in Counter({text: len(rows[text]) for text in rows}).most_common():
            if column == "marked_at" and _is_nothing(text) and not self.known(text):
                parsed_cells[text] = ParsedCell()
                continue
            name = self.known(text) or self._asked(text, column, rows[text], findings, together)
            if name is None or name == LEAVE_OUT:
                parsed_cells[text] = name
            else:
                note = f"The site {quoted(text)} is read as {name}."
                parsed_cells[text] = ParsedCell(
                    {column: name}, note=note * (fold(text) != fold(name))
                )
        return parsed_cells

    def _asked(
        self, text: str, column: str, rows: list[int], findings: Findings, together: list[str]
    ) -> str | None:
        names = list(dict.fromkeys(self.names.values()))
        figures = re.findall(r"\d+", text)
        keys = {site_key(n): n for n in names if re.findall(r"\d+", n) == figures}
        close = get_close_matches(site_key(text), keys, 1, cutoff=0.9)
        begun = [key for key in keys if key.startswith(site_key(text))]
        question = ImportQuestion(
            key=f"site:{fold(text)[:100]}",
            text=f"{quoted(text)} is not a site of this season. Which is it?",
            options={NEW: "A new site", LEAVE_OUT: "None: leave its rows out"}
            | {name: name for name in names},
            suggestion=keys[(close or begun)[0]] if close or len(begun) == 1 else NEW,
            rule=None if _is_nothing(text) else NEW,
            column=column,
        )
        answer: str | None = EACH
        if text in together and question.suggestion == NEW and question.key not in findings.answers:
            answer = findings.ask(_about_all(together), rows)
        if answer == EACH:
            answer = findings.ask(question, rows)
        if close and not findings.attended:
            findings.note(
                f"{quoted(text)} and {quoted(keys[close[0]])} are taken for two sites. If they "
                "are one, list it in season.toml with the other among its `spellings`.",
                *rows,
            )
        try:
            # An unanswered name is added too, so that the next can be asked if it is the same.
            name = self.add(text) if answer in (NEW, None) else answer
        except InputError as error:
            findings.ask(question)
            findings.refuse(question.key, str(error))
            return None
        return answer and name

    def with_new_sites(self) -> Protocol:
        """New sites go in order of name, since pooling must not hang on the order of the rows."""
        sites = (self.added[name] for name in sorted(self.added, key=_naturally))
        added = [site | {"events": site["events"] or [1]} for site in sites]
        if not added and not self.added_gears:
            return self.protocol
        return self.protocol.changed(sites=[*self.protocol.sites, *added], gears=self.gears)

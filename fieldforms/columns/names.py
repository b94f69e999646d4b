"""Columns that are stored as text."""

import re
from dataclasses import dataclass
from typing import Any

from django.db import models

from fieldforms.columns.base import Cell, Column, known, quoted
from fieldforms.errors import InputError
from fieldforms.protocol import Protocol, fold


@dataclass(frozen=True)
class Text(Column):
    longest: int = 100

    kind = "text"
    observed = False

    def model_field(self) -> "models.CharField[Any, Any]":
        return models.CharField(max_length=self.longest, blank=True)

    def read(self, text: str, protocol: Protocol) -> Cell:
        if len(text) > self.longest:
            raise InputError(f"{quoted(text)} is longer than {self.longest:,} characters.")
        return re.sub(r"\r\n?", "\n", text)


#: As a reader gives it: ten digits of hex, or a maker's code and then ten of hex or twelve decimal.
PIT_CODE = re.compile(r"(?:[0-9A-F?]{3}[. ]?)?[0-9A-F?]{10}|[0-9?]{3}[. ]?[0-9?]{12}", re.I | re.A)
COLOURS = "black|blue|brown|clear|gray|green|grey|orange|pink|purple|red|white|yellow"
_PRINTED_TAG = re.compile(rf"[A-Z0-9?][A-Z0-9?/-]*|(?:[A-Z]{{1,2}}|{COLOURS}) [0-9?]+", re.I | re.A)


def tag_key(cell: Cell) -> str:
    """Return the key that identifies a tag, ignoring case, leading zeros, spaces and points.

    Excel drops leading zeros, and PIT readers differ on the point.

    >>> tag_key("0042"), tag_key("3dd.0077e1a2b3"), tag_key("Y 12")
    ('42', '3DD0077E1A2B3', 'Y12')
    """
    if not known(cell):
        return ""
    return str(cell).upper().replace(".", "").replace(" ", "").lstrip("0") or "0"


@dataclass(frozen=True)
class Tag(Text):
    """The number or code of a tag or strap. It is kept as written, and looked up by its key."""

    longest: int = 24

    kind = "tag"
    observed = True

    def contribute_to_class(self, model: Any, name: str) -> None:
        super().contribute_to_class(model, name)
        model.add_to_class(f"{name}_key", self.model_field())

    def read(self, text: str, protocol: Protocol) -> Cell:
        # Stored as a tag, "none" or "-" would turn an unmarked fish into a recapture.
        if not (
            re.search("[0-9]", text) and (_PRINTED_TAG.fullmatch(text) or PIT_CODE.fullmatch(text))
        ):
            raise InputError(
                f"{quoted(text)} is not {self.label_with_article}. Leave it blank if there is "
                "none, and write ? for a digit that cannot be read."
            )
        return super().read(text, protocol)

    def to_database(self, cell: Cell) -> dict[str, Any]:
        return super().to_database(cell) | {f"{self.name}_key": tag_key(cell)}


@dataclass(frozen=True)
class ScaleCard(Text):
    """The name of a scale card. Its cell is a number, or text in capitals if it has letters."""

    longest: int = 24

    kind = "card"
    observed = True

    def read(self, text: str, protocol: Protocol) -> Cell:
        if number := re.fullmatch(r"(\d{1,9})(\.0*)?", text, re.ASCII):
            return int(number[1])
        if re.fullmatch(r"(?=.*\d)(?=.*[A-Z-])[A-Z0-9][A-Z0-9-]*", text, re.I | re.A):
            return super().read(text.upper(), protocol)
        raise InputError(f"{quoted(text)} is not a scale card. Write it as 12, or as 12A.")

    def to_database(self, cell: Cell) -> dict[str, Any]:
        return {self.name: "" if cell is None else str(cell)}

    def from_database(self, stored: Any) -> Cell:
        return int(stored) if stored.isdigit() else stored or None


@dataclass(frozen=True)
class Age(Text):
    """An age in European notation, freshwater.ocean, with R for a part that could not be read."""

    longest: int = 3

    kind = "age"
    observed = True

    def read(self, text: str, protocol: Protocol) -> Cell:
        if not re.fullmatch(r"[0-9R]\.[0-9R]", text.upper()):
            raise InputError(f"{quoted(text)} is not an age. Use freshwater.ocean, as 1.3 or R.3.")
        return text.upper()


@dataclass(frozen=True)
class SiteName(Text):
    """The name of one of the protocol's sites. Any of the site's spellings is accepted."""

    kind = "site"

    def read(self, text: str, protocol: Protocol) -> Cell:
        if name := protocol.site_names.get(fold(text)):
            return name
        listed = ", ".join(site.name for site in protocol.sites)
        advice = f"Use one of: {listed}." if listed else "The leader has not added any yet."
        raise InputError(f"{quoted(text)} is not a site of this season. {advice}")


@dataclass(frozen=True)
class SizeClassName(Text):
    """The name of one of the protocol's size classes."""

    kind = "size_class"
    observed = True

    def read(self, text: str, protocol: Protocol) -> Cell:
        names = {fold(size.name): size.name for size in protocol.size_classes}
        if name := names.get(fold(text)):
            return name
        raise InputError(f"{quoted(text)} is not a size class. Use {', '.join(names.values())}.")

"""The protocol's settings for tags: which were issued, and to whom."""

import re
from collections import defaultdict
from functools import cached_property
from typing import Annotated, Self

from pydantic import StringConstraints, model_validator

from fieldforms.protocol.setting_types import Count, Name, Section, check_bounds


def normalize_prefix(prefix: str) -> str:
    """Return a tag's prefix in capitals, without spaces, slashes or hyphens."""
    return prefix and re.sub("[ /-]", "", prefix.upper())


class TagRange(Section):
    """A run of numbered tags, which may be reserved for one site or device."""

    type: Name | None = None
    prefix: Annotated[str, StringConstraints(pattern=r"^([A-Za-z][A-Za-z /-]{0,11})?$")] = ""
    first: Count
    last: Count
    site: Name | None = None
    device: Name | None = None  # by the name that it has on its Today page

    @model_validator(mode="after")
    def _validate_order(self) -> Self:
        check_bounds((self.first, self.last))
        return self

    @cached_property
    def letters(self) -> str:
        """Return the range's prefix in the form in which prefixes are compared."""
        return normalize_prefix(self.prefix)

    def covers(self, letters: str | None, number: int, tag_type: object) -> bool:
        """Return whether a tag is in this range.

        The types must agree only if both the range and the tag have one.
        """
        same_type = not (self.type and tag_type) or self.type == tag_type
        return same_type and letters == self.letters and self.first <= number <= self.last


class Tags(Section):
    """The `tags` section of a protocol."""

    spaghetti_from_mm: Count | None = None
    issued: list[TagRange] = []

    @cached_property
    def reserved(self) -> list[TagRange]:
        """Return the ranges that were issued to one site or device."""
        return [tags for tags in self.issued if tags.site or tags.device]

    @model_validator(mode="after")
    def _validate_no_overlap(self) -> Self:
        # Taken in order, a range can only overlap the latest one of its prefix and each type.
        latest: defaultdict[str, dict[str | None, TagRange]] = defaultdict(dict)
        for b in sorted(self.reserved, key=lambda tags: tags.first):
            for a in latest[b.letters].values():
                if a.covers(b.letters, b.first, b.type):
                    raise ValueError(
                        f"tag {b.prefix}{b.first} is issued both to {a.device or a.site} "
                        f"and to {b.device or b.site}"
                    )
            latest[b.letters][b.type] = b
        return self

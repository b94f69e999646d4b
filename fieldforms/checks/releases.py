"""Checks on a tag as it is put on."""

import re
from operator import itemgetter

from fieldforms.checks.lookup import SeasonRows
from fieldforms.checks.registry import Context, check
from fieldforms.checks.terms import adjacent_fish, is_release, releases_of, used_a_tag
from fieldforms.columns import PIT_CODE, Cell, Cells, known
from fieldforms.models import FISH
from fieldforms.protocol import TagRange, fold, normalize_prefix

NUMBERED = re.compile(r"(\D*)(\d+)")


def tag_serial(fish: Cells) -> tuple[str, int] | None:
    """Return the prefix and number of the tag put on a fish, if it is of a numbered series."""
    if not used_a_tag(fish):
        return None
    if (tag := fish["tag_number"]).isdigit() and len(tag) < 10:
        return "", int(tag)
    parts = None if PIT_CODE.fullmatch(tag) else NUMBERED.fullmatch(tag)
    return (normalize_prefix(parts[1]), int(parts[2])) if parts else None


def range_of(fish: Cells, ranges: list[TagRange]) -> TagRange | None:
    """Return the first of these ranges that holds the tag put on a fish."""
    if not ranges or not (tag := tag_serial(fish)):
        return None
    tag_type = fish["tag_type"] if known(fish["tag_type"]) else None
    return next((tags for tags in ranges if tags.covers(*tag, tag_type)), None)


@check(
    "captures", column="tag_number", message="Tag {tag} was put on {fish} fish.", given="tag_number"
)
def tag_used_twice(fish: Cells, season: SeasonRows) -> Context | None:
    if is_release(fish) and (count := len(releases_of(fish["tag_number"], season))) > 1:
        return {"tag": fish["tag_number"], "fish": count}
    return None


@check(
    "captures",
    column="tag_number",
    message="Tag {tag} is outside the issued ranges.",
    given="tag_number",
)
def tag_not_issued(fish: Cells, season: SeasonRows) -> Context | None:
    issued = season.protocol.tags.issued
    if not issued or not used_a_tag(fish) or PIT_CODE.fullmatch(fish["tag_number"]):
        return None
    return None if range_of(fish, issued) else {"tag": fish["tag_number"]}


@check(
    "captures", column="tag_number", message="Tag {tag} was issued to {site}.", given="tag_number"
)
def tag_of_another_site(fish: Cells, season: SeasonRows) -> Context | None:
    tags = range_of(fish, season.protocol.tags.reserved)
    site = tags and tags.site and season.protocol.site_names.get(fold(tags.site))
    return {"tag": fish["tag_number"], "site": site} if site and site != fish["site"] else None


@check(
    "captures",
    column="tag_number",
    message="Tag {tag} does not follow tag {previous}.",
    given="tag_number",
)
def tag_out_of_sequence(fish: Cells, season: SeasonRows) -> Context | None:
    tag = tag_serial(fish)
    if tag is None or not is_release(fish):
        return None
    if any((tags.letters, tags.first) == tag for tags in season.protocol.tags.issued):
        return None
    prefix, number = tag
    box = fish["tag_type"], prefix, range_of(fish, season.protocol.tags.reserved)
    for earlier in adjacent_fish(fish, -1, season):
        serials, release = season.summary(earlier, _serials_until_release, season, *box)
        if number - 1 in serials:
            return None
        if release:  # a fish that was not released may have had an old tag, or left one unused
            return {"tag": fish["tag_number"], "previous": release["tag_number"]}
    return None


def _serials_until_release(
    rows: list[Cells], season: SeasonRows, tag_type: Cell, prefix: str, reserved: TagRange | None
) -> tuple[set[int], Cells | None]:
    """Return the serial numbers used from one box of tags up to its first release, and that row.

    The rows are taken in the order of their ids. The release is None if there is none.
    """
    serials = set()
    for row in sorted(rows, key=itemgetter("id")):
        if range_of(row, season.protocol.tags.reserved) is not reserved:
            continue
        if row["tag_type"] == tag_type and (tag := tag_serial(row)) and tag[0] == prefix:
            serials.add(tag[1])
            if is_release(row):
                return serials, row
    return serials, None


@check("captures", column="tag_type", message="A {length} mm fish takes a {right} tag.")
def tag_type_wrong(fish: Cells, season: SeasonRows) -> Context | None:
    limit = season.protocol.tags.spaghetti_from_mm
    if limit is None or fish["tag_type"] not in ("S", "T") or not known(fish["length_mm"]):
        return None
    code, name = ("S", "spaghetti") if fish["length_mm"] >= limit else ("T", "t-bar")
    return {"length": fish["length_mm"], "right": name} if fish["tag_type"] != code else None


@check(
    *FISH,
    column="upper_punch",
    message="The fish has tag {tag} but no {second_mark}.",
    given="tag_number",
)
def tag_without_punch(fish: Cells, season: SeasonRows) -> Context | None:
    if known(fish["tag_number"]) and fish["upper_punch"] == "N":
        return {"tag": fish["tag_number"]}
    return None


@check(
    "captures",
    column="tag_number",
    message="The fish was marked but has no tag number. It counts only if its fate is marked.",
)
def mark_without_tag_number(fish: Cells, season: SeasonRows) -> Context | None:
    if fish["fate"] == "marked" and not season.uses(fish, "tag_number"):
        return None
    marked = known(fish["tag_type"]) or fish["upper_punch"] == "Y"
    if marked and not known(fish["tag_number"]) and fish["fate"] in (None, "NE", "marked"):
        return {"fate": fish["fate"]}
    return None

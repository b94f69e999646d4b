"""Checks on a tag as it is put on."""

from operator import itemgetter

from fieldforms.checks.lookup import SeasonRows
from fieldforms.checks.registry import Context, check
from fieldforms.checks.terms import is_release, next_fish, releases_of, used_a_tag
from fieldforms.columns import Cell, Cells, known
from fieldforms.models import FISH


def serial(fish: Cells) -> int | None:
    """The number of a tag that was used, unless it has letters in it."""
    return int(fish["tag_number"]) if used_a_tag(fish) and fish["tag_number"].isdigit() else None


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
    issued, number = season.protocol.tags.issued, serial(fish)
    if not issued or not used_a_tag(fish):
        return None
    for tags in issued:
        same_type = not (tags.type and known(fish["tag_type"])) or tags.type == fish["tag_type"]
        if same_type and number is not None and tags.first <= number <= tags.last:
            return None
    return {"tag": fish["tag_number"]}


@check(
    "captures",
    column="tag_number",
    message="Tag {tag} does not follow tag {previous}.",
    given="tag_number",
)
def tag_out_of_sequence(fish: Cells, season: SeasonRows) -> Context | None:
    number = serial(fish)
    if number is None or not is_release(fish):
        return None
    if any(tags.first == number for tags in season.protocol.tags.issued):
        return None
    for earlier in next_fish(fish, -1, season):
        serials, release = season.summary(earlier, _up_to_a_release, fish["tag_type"])
        if number - 1 in serials:
            return None
        if release:  # any other may have had an old tag, or given its own back
            return {"tag": fish["tag_number"], "previous": release["tag_number"]}
    return None


def _up_to_a_release(rows: list[Cells], tag_type: Cell) -> tuple[set[int], Cells | None]:
    """The serials of one type of tag, in the order of the rows' ids, as far as a release."""
    serials = set()
    for row in sorted(rows, key=itemgetter("id")):
        if row["tag_type"] == tag_type and (number := serial(row)) is not None:
            serials.add(number)
            if is_release(row):
                return serials, row
    return serials, None


@check("captures", column="tag_type", message="A {length} mm fish takes a {right} tag.")
def tag_type_wrong(fish: Cells, season: SeasonRows) -> Context | None:
    limit = season.protocol.tags.spaghetti_from_mm
    if limit is None or not (known(fish["tag_type"]) and known(fish["length_mm"])):
        return None
    code, name = ("S", "spaghetti") if fish["length_mm"] >= limit else ("T", "t-bar")
    return {"length": fish["length_mm"], "right": name} if fish["tag_type"] != code else None


@check(
    *FISH,
    column="upper_punch",
    message="The fish has tag {tag} but no upper punch.",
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
    marked = known(fish["tag_type"]) or fish["upper_punch"] == "Y"
    if marked and not known(fish["tag_number"]) and fish["fate"] in (None, "NE", "marked"):
        return {"fate": fish["fate"]}
    return None

"""What the field means by a release, a series and so on."""

from collections.abc import Iterator

from fieldforms.checks.lookup import SeasonRows
from fieldforms.columns import NOT_EXAMINED, Cell, Cells, known
from fieldforms.protocol import Protocol

# How far to look for the tag before this one, past fish that got none or got the other type.
TAG_SEQUENCE_REACH = 10

# Two rows that both have one of these, and differ in it, are two fish however alike otherwise.
TELLS_FISH_APART = ("fish_number", "scale_card", "scale_column", "time", "age")

EFFORT_BY_GEAR = {"drift gillnet": ("drift_days", "drifts"), "set gillnet": ("set_net_shifts",)}


def is_release(row: Cells) -> bool:
    """Whether this row sent a fish off alive with a new tag."""
    return used_a_tag(row) and row["fate"] in (None, NOT_EXAMINED, "marked")


def used_a_tag(row: Cells) -> bool:
    """Whether a tag may have come out of the box for this row, whatever became of the fish."""
    return row["table"] == "captures" and known(row["tag_number"]) and row["fate"] != "recapture"


def is_recovery(row: Cells) -> bool:
    """Whether this row read a tag that was already on the fish."""
    return known(row["tag_number"]) and not used_a_tag(row)


def releases_of(tag: Cell, season: SeasonRows) -> list[Cells]:
    return [row for row in season.find("captures", tag_number=tag) if is_release(row)]


def deaths_of(tag: Cell, season: SeasonRows) -> list[Cells]:
    """The event-1 rows in which this tag's fish died, unless the tag then went on another."""
    rows, releases = season.find("captures", tag_number=tag), releases_of(tag, season)
    dead = [row for row in rows if row["fate"] in ("died", "sacrificed")]
    return [row for row in dead if not (releases and all(came_before(row, r) for r in releases))]


def came_before(row: Cells, other: Cells) -> bool:
    """By date, then time, then fish number. False if none of them tells."""
    for name in ("date", "time", "fish_number"):
        if known(row[name]) and known(other[name]) and row[name] != other[name]:
            return bool(row[name] < other[name])
    return False


def shows_a_mark(fish: Cells) -> bool:
    return known(fish["tag_number"]) or "Y" in (fish["upper_punch"], fish["axillary_clip"])


def series(fish: Cells) -> Cells:
    """Fish numbers and scale cards run per gear in event 1, and per tributary in event 2."""
    name = "gear" if fish["table"] == "captures" else "site"
    return {name: fish[name]}


def next_fish(fish: Cells, step: int, season: SeasonRows) -> Iterator[Cells]:
    """The fish numbered after (step 1) or before (step -1) this one, as far as the first gap."""
    if not known(fish["fish_number"]):
        return
    for distance in range(1, TAG_SEQUENCE_REACH + 1):
        number = fish["fish_number"] + step * distance
        found = season.find(fish["table"], fish_number=number, **series(fish))
        if not found:
            return
        yield from sorted(found, key=lambda row: row["id"])


def twins(fish: Cells, season: SeasonRows) -> Iterator[Cells]:
    """The other rows that nothing tells apart from this one."""
    alike = {name: fish[name] for name in ("date", "site", "length_mm")}
    told_by = [name for name in TELLS_FISH_APART if known(fish.get(name))]
    rows = season.find(fish["table"], **alike)
    for name in told_by:  # a column at a time, since the first usually leaves this fish alone
        same = (fish[name], None, NOT_EXAMINED)
        rows = [row for row in rows if row[name] in same]
    for other in rows:
        same_fish = other["sex"] == fish["sex"] and other["tag_number"] == fish["tag_number"]
        if same_fish and other["id"] != fish["id"]:
            yield other


def effort_tables(fish: Cells) -> tuple[str, ...]:
    """The forms that record the effort behind this fish. The first has a row a day or shift."""
    return EFFORT_BY_GEAR.get(fish["gear"], ()) if fish["table"] == "captures" else ("survey_days",)


def reason_to_take_head(fish: Cells, protocol: Protocol) -> str | None:
    """Why the season's rules send this fish's head to the tag lab, if they do."""
    rules = protocol.heads
    if fish["adipose_clip"] != "Y":
        return None
    if known(fish["length_mm"]) and fish["length_mm"] < rules.take_under_mm:
        return f"under {rules.take_under_mm} mm"
    if fish["table"] == "captures":
        return (
            "no wand signal" if rules.take_if_wand_negative and fish["wand_head"] == "N" else None
        )
    spent = fish["condition"] in ("SO", "C")
    return "spawned out or dead" if rules.take_if_spent and spent else None

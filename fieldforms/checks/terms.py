"""The field's terms as the checks use them: a release, a recovery, a series and so on."""

from collections.abc import Iterator

from fieldforms.checks.earliest import EarliestRows
from fieldforms.checks.lookup import SeasonRows
from fieldforms.columns import NOT_EXAMINED, Cell, Cells, known
from fieldforms.protocol import Protocol
from fieldforms.scales import CARD_OWNER_COLUMN

# How far to look for the tag before this one, past fish that got none or got the other type.
MAX_TAG_SEQUENCE_GAP = 10

EFFORT_BY_GEAR = {"drift gillnet": ("drift_days", "drifts"), "set gillnet": ("set_net_shifts",)}


def is_release(row: Cells) -> bool:
    """Return whether this row sent a fish off alive with a new tag."""
    return used_a_tag(row) and row["fate"] in (None, NOT_EXAMINED, "marked")


def used_a_tag(row: Cells) -> bool:
    """Return whether a new tag may have been used on this row, whatever became of the fish."""
    return row["table"] == "captures" and known(row["tag_number"]) and row["fate"] != "recapture"


def is_recovery(row: Cells) -> bool:
    """Return whether this row read a tag that was already on the fish."""
    return known(row["tag_number"]) and not used_a_tag(row)


def releases_of(tag: Cell, season: SeasonRows) -> list[Cells]:
    """Return the rows in which a fish was released with this tag."""
    return season.summary(season.find("captures", tag_number=tag), _releases)


def _releases(rows: list[Cells]) -> list[Cells]:
    return [row for row in rows if is_release(row)]


def deaths_of(tag: Cell, season: SeasonRows) -> dict[str, EarliestRows]:
    """Return the event-1 rows in which this tag's fish died, grouped by fate.

    A death is left out if the tag was afterwards put on another fish.
    """
    return season.summary(season.find("captures", tag_number=tag), _deaths)


def _deaths(rows: list[Cells]) -> dict[str, EarliestRows]:
    dead = [row for row in rows if row["fate"] in ("died", "sacrificed")]
    if dead and (releases := _releases(rows)):
        released = EarliestRows(releases)
        dead = [row for row in dead if not released.all_after(row)]
    return {
        fate: EarliestRows([row for row in dead if row["fate"] == fate])
        for fate in {row["fate"] for row in dead}
    }


def shows_a_mark(fish: Cells) -> bool:
    return known(fish["tag_number"]) or "Y" in (fish["upper_punch"], fish["axillary_clip"])


def series(fish: Cells) -> Cells:
    """Return the cell that says which numbering a fish belongs to.

    Fish numbers and scale cards run per gear in event 1, and per tributary in event 2.
    """
    name = CARD_OWNER_COLUMN[fish["table"]]
    return {name: fish[name]}


def adjacent_fish(fish: Cells, step: int, season: SeasonRows) -> Iterator[list[Cells]]:
    """Yield the fish of each number after (step 1) or before (step -1) this one's.

    It stops at the first number that no fish has, or after `MAX_TAG_SEQUENCE_GAP` numbers.
    """
    if not known(fish["fish_number"]):
        return
    for distance in range(1, MAX_TAG_SEQUENCE_GAP + 1):
        number = fish["fish_number"] + step * distance
        found = season.find(fish["table"], fish_number=number, **series(fish))
        if not found:
            return
        yield found


def effort_tables(fish: Cells) -> tuple[str, ...]:
    """Return the tables that record the effort behind this fish.

    The first of them has one row for each day or shift.
    """
    return EFFORT_BY_GEAR.get(fish["gear"], ()) if fish["table"] == "captures" else ("survey_days",)


def reason_to_take_head(fish: Cells, protocol: Protocol) -> str | None:
    """Return why the protocol sends this fish's head to the tag lab, or None if it does not."""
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

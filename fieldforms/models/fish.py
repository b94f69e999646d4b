"""The two forms that hold one fish a row. Columns are in the order of the paper forms."""

from dataclasses import replace

from django.db import models

from fieldforms.columns import (
    Choice,
    Code,
    Entry,
    Integer,
    Number,
    SiteName,
    SizeClassName,
    Tag,
    Text,
    Time,
    YesNo,
)
from fieldforms.models import common
from fieldforms.models.row import Row

DRIFT_NET = ("drift gillnet",)
FISH_WHEEL = ("fish wheel",)
OTHER_GEAR = ("set gillnet", "rod and reel", "electrofishing", "beach seine", "weir")
IF_CLIPPED: dict[str, str | bool] = {"adipose_clip": "Y"}

FISH_NUMBER = Integer(
    "Fish number",
    heading="Fish no.",
    entry=Entry.COUNTED,
    about="Runs through the season, per gear or tributary. A fish caught again gets none.",
)
ADIPOSE_CLIP = YesNo("Adipose clip", heading="Ad clip", about="Signals a coded wire tag.")
WAND_HEAD = YesNo("Wand at head", heading="Wand head", asked_if=IF_CLIPPED)
SIZE_CLASS = SizeClassName(
    "Size class", heading="Class", entry=Entry.OFFICE, about="For a fish that was not measured."
)
AGE_ERROR = replace(common.AGE_ERROR, entry=Entry.OFFICE)
CINCH_STRAP = Tag("Cinch strap", asked_if=IF_CLIPPED, about="On a head sent to the tag lab.")


def fish_indexes(table: str) -> list[models.Index]:
    """Return a fish table's indexes, one for each way in which a check looks for other fish."""
    lookups = {
        "tag": ["tag_number_key"],
        "strap": ["cinch_strap_key"],
        "number": ["fish_number"],
        "scale": ["scale_card", "scale_column"],
        "day": ["date", "site", "length_mm"],
    }
    return Row.Meta.indexes + [
        models.Index("season", *fields, name=f"{table}_{name}") for name, fields in lookups.items()
    ]


class Capture(Row):
    """Event 1: a fish caught low in the river, and usually marked."""

    table, title, noun, stage = "captures", "Capture", "fish", 1

    date = common.DATE
    site = common.SITE
    gear = Code("Gear", common.GEARS, entry=Entry.HEADER)
    crew = common.CREW
    time = Time("Time")
    wheel = Code(
        "Wheel",
        (Choice("1", "upstream", "1"), Choice("2", "downstream", "2")),
        entry=Entry.CARRIED,
        gears=FISH_WHEEL,
    )
    fish_number = FISH_NUMBER
    adipose_clip = ADIPOSE_CLIP
    wand_head = WAND_HEAD
    sex = common.SEX
    length_mm = common.LENGTH
    size_class = SIZE_CLASS
    scale_card = common.SCALE_CARD
    scale_column = common.SCALE_COLUMN
    sea_lice = YesNo("Sea lice", heading="Lice")
    colour = Text("Colour", entry=Entry.OPTIONAL, about="Bright, turning, dark and so on.")
    tag_type = Code("Tag type", (Choice("S", "spaghetti", "s"), Choice("T", "t-bar", "t")))
    tag_number = replace(common.TAG_NUMBER, asked_if={"tag_type": True})
    upper_punch = YesNo("Upper punch", about="The upper left operculum was punched.")
    axillary_clip = YesNo("Axillary clip", heading="Axil. clip", asked_if={"upper_punch": "Y"})
    lower_punch = YesNo(
        "Lower punch", asked_if={"tag_number": False}, about="An injured fish gets only this one."
    )
    fate = Code(
        "Fate",
        (
            Choice("marked", "marked", "m"),
            Choice("released unmarked", "unmarked", "u"),
            Choice("sacrificed", "sacrificed", "s"),
            Choice("died", "died", "d"),
            Choice("recapture", "recapture", "r"),
        ),
        asked_if={"tag_type": False},
        about="When blank, a fish with a tag number is marked.",
    )
    area = Text("Area", longest=24, entry=Entry.OPTIONAL, gears=DRIFT_NET)
    channel = replace(common.CHANNEL, entry=Entry.OPTIONAL, gears=DRIFT_NET)
    percent_fished = Integer(
        "Percent of area fished",
        plausible=(0, 100),
        heading="% fished",
        entry=Entry.OPTIONAL,
        gears=DRIFT_NET,
    )
    river_km = Number("River km", unit="km", entry=Entry.CARRIED, gears=OTHER_GEAR)
    cinch_strap = CINCH_STRAP
    age = common.AGE
    age_error = AGE_ERROR
    comment = common.COMMENT

    class Meta(Row.Meta):
        indexes = fish_indexes("capture")


class Inspection(Row):
    """Event 2: a fish inspected for marks on the spawning grounds."""

    table, title, noun, stage = "spawning_ground", "Spawning ground", "fish", 2

    date = common.DATE
    site = replace(common.SITE, heading="Tributary")
    crew = common.CREW
    gear = Code(
        "Gear",
        (
            Choice("S", "snag", "s"),
            Choice("GN", "gillnet", "g"),
            Choice("DN", "dip net", "d"),
            Choice("E", "seine", "e"),
            Choice("C", "carcass", "c"),
        ),
        entry=Entry.CARRIED,
    )
    fish_number = FISH_NUMBER
    sex = common.SEX
    adipose_clip = ADIPOSE_CLIP
    wand_head = WAND_HEAD
    wand_back = YesNo("Wand at back", heading="Wand back", asked_if=IF_CLIPPED)
    length_mm = common.LENGTH
    size_class = SIZE_CLASS
    scale_card = common.SCALE_CARD
    scale_column = common.SCALE_COLUMN
    condition = Code(
        "Condition",
        (
            Choice("B", "bright", "b"),
            Choice("S", "spawning", "s"),
            Choice("SO", "spawned out", "o"),
            Choice("C", "carcass", "c"),
        ),
        heading="Cond.",
    )
    # A slip between these two takes a fish out of the estimate, so their headings share no word.
    lower_punch_given = YesNo("Lower punch given", heading="Punched now")
    lower_punch_present = YesNo(
        "Lower punch already there",
        heading="Sampled before",
        about="Such a fish is not counted again.",
    )
    upper_punch = YesNo("Upper punch present", heading="Upper punch")
    area = Text("Area", longest=24, entry=Entry.CARRIED)
    tag_number = common.TAG_NUMBER
    axillary_clip = YesNo(
        "Axillary clip", heading="Axil. clip", asked_if={"upper_punch": "Y", "tag_number": False}
    )
    flesh = Code(
        "Flesh", (Choice("firm", "firm", "f"), Choice("soft", "soft", "s")), asked_if=IF_CLIPPED
    )
    cinch_strap = CINCH_STRAP
    marked = YesNo(
        "Marked",
        entry=Entry.OFFICE,
        about="Any event-1 mark. If blank, the tag, upper punch and axillary clip decide.",
    )
    marked_at = SiteName(
        "Marked at", entry=Entry.OFFICE, about="The marking site, when a fin clip shows it."
    )
    age = common.AGE
    age_error = AGE_ERROR
    comment = common.COMMENT

    class Meta(Row.Meta):
        indexes = fish_indexes("inspection")

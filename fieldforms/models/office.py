"""The forms that the office fills in later: lab results, harvest and excluded marks."""

from dataclasses import replace

from django.db import models

from fieldforms.columns import (
    Choice,
    Code,
    Date,
    Entry,
    Integer,
    Number,
    SiteName,
    SizeClassName,
    Text,
)
from fieldforms.models import common
from fieldforms.models.row import Row


class ScaleAge(Row):
    """One reading from the ageing lab. Each gear, and each tributary, numbers its own cards."""

    table, title, noun, office = "scale_ages", "Scale ages", "age", True

    gear = Code("Gear", common.GEARS, entry=Entry.CARRIED, about="For an event-1 card.")
    site = SiteName("Tributary", entry=Entry.CARRIED, about="For an event-2 card.")
    scale_card = replace(common.SCALE_CARD, required=True)
    scale_column = replace(common.SCALE_COLUMN, required=True)
    age = replace(common.AGE, entry=Entry.ASKED)
    age_error = common.AGE_ERROR
    comment = common.COMMENT

    class Meta(Row.Meta):
        indexes = [
            *Row.Meta.indexes,
            models.Index("season", "scale_card", "scale_column", name="scaleage_position"),
        ]


class HeadResult(Row):
    """What the tag lab found in one head."""

    table, title, noun, office = "head_results", "Head results", "head", True

    head_number = replace(common.HEAD_NUMBER, required=True)
    result = Code(
        "Result",
        (
            Choice("tag code", "tag code", "t"),
            Choice("no tag", "no tag", "n"),
            Choice("tag lost", "tag lost", "l"),
            Choice("unreadable", "unreadable", "u"),
            Choice("unresolved", "unresolved", "r"),
            Choice("not processed", "head lost or not processed", "h"),
            Choice("blank wire", "blank wire", "b"),
        ),
    )
    tag_code = Text("Tag code", longest=24)
    brood_year = Integer("Brood year", plausible=(1950, 2200))
    stock = Text("Stock")
    comment = common.COMMENT


class Harvest(Row):
    """Fish killed above the marking site, which were in the river but did not spawn."""

    table, title, office, leader_only = "harvest", "Harvest", True, True

    date = Date("Date")
    fishery = Text("Fishery")
    size_class = SizeClassName("Size class")
    fish = Integer("Count of fish", heading="Fish", unit="fish", count_of="fish", required=True)
    se = Number("Standard error", plausible=(0, 10**6), heading="SE", unit="fish")
    comment = common.COMMENT


class Exclusion(Row):
    """A marked fish known to have left the experiment. Its cause says whether it leaves M."""

    table, title, noun = "exclusions", "Excluded marks", "fish"
    office, leader_only = True, True

    date = Date("Date")
    tag_number = replace(common.TAG_NUMBER, required=True)
    cause = Code(
        "Cause",
        (
            Choice(
                "harvested", "harvested upriver", "h", "Taken in a fishery above the marking site."
            ),
            Choice(
                "left the river",
                "left the river",
                "l",
                "Found or caught below the marking site, at sea or in another river.",
            ),
            Choice("died", "died", "d", "Before it could spawn, and not in a fishery."),
            Choice("other", "other", "o", "None of these. Say what happened under Reason."),
        ),
        question="What happened to this fish?",
        about="A fish harvested upriver still counts as marked if a harvest is on record. "
        "With any other cause, it does not.",
    )
    reason = Text("Reason", longest=500, required=True)
    comment = common.COMMENT

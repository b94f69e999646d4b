"""The coded wire tag form as the crew confirmed it.

It is a copy of what the fish's rows said then, so that later changes to them can be noticed.
"""

from fieldforms.columns import Choice, Code, Entry, Integer, Text
from fieldforms.models import common
from fieldforms.models.row import Row

EVENT = Code(
    "Event",
    (Choice("1", "marking", "1"), Choice("2", "spawning grounds", "2")),
    required=True,
    entry=Entry.HEADER,
)


class CwtDay(Row):
    table, title, noun = "cwt_days", "Coded wire tag", "day"

    date = common.DATE
    event = EVENT
    crew = common.CREW
    chin_examined = Integer(
        "Count of CHIN examined", unit="fish", count_of="CHIN examined", about="618 mm and over."
    )
    chin_clipped = Integer("Count of CHIN clipped", unit="fish", count_of="CHIN clipped")
    jack_examined = Integer(
        "Count of JACK examined", unit="fish", count_of="JACK examined", about="Under 618 mm."
    )
    jack_clipped = Integer("Count of JACK clipped", unit="fish", count_of="JACK clipped")
    comment = common.COMMENT


class CwtHead(Row):
    table, title, noun = "cwt_heads", "Coded wire tag heads", "head"

    date = common.DATE
    event = EVENT
    head_number = common.HEAD_NUMBER
    species_code = Code("Species code", (Choice("410", "CHIN", "c"), Choice("411", "JACK", "j")))
    length_mm = common.LENGTH
    clip_status = Code(
        "Clip status", (Choice("good", "good", "g"), Choice("questionable", "questionable", "q"))
    )
    sex = common.SEX
    fish_id = Text("Fish", longest=36, entry=Entry.OFFICE, about="The id of the fish's own row.")
    comment = common.COMMENT

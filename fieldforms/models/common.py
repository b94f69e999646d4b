"""Columns that several forms share."""

from fieldforms.columns import (
    Age,
    Choice,
    Code,
    Date,
    Entry,
    Integer,
    ScaleCard,
    SiteName,
    Tag,
    Text,
)
from fieldforms.protocol.form_settings import MARKING_GEARS

GEARS = tuple(Choice(gear, gear, gear[0]) for gear in MARKING_GEARS)
POOR_FAIR_GOOD = tuple(Choice(word, word, word[0]) for word in ("poor", "fair", "good"))

DATE = Date("Date", required=True, entry=Entry.HEADER, about="The river's local date.")
SITE = SiteName("Site", required=True, entry=Entry.HEADER)
CREW = Text("Crew", entry=Entry.HEADER, about="Initials.")
COMMENT = Text("Comment", longest=2000, entry=Entry.OPTIONAL)
SEX = Code(
    "Sex", (Choice("M", "male", "m"), Choice("F", "female", "f"), Choice("U", "unknown", "u"))
)
LENGTH = Integer(
    "Length",
    plausible=(200, 1300),
    advice='Use millimetres, or a size class such as "large".',
    unit="mm",
    about="Mid-eye to fork, to the nearest 5 mm.",
)
AGE = Age("Age", entry=Entry.OFFICE, about="Freshwater.ocean; R is a part that was not readable.")
AGE_ERROR = Text("Age error code", longest=24, about="Why the scale could not be read.")
SCALE_CARD = ScaleCard("Scale card", heading="Card", entry=Entry.COUNTED)
SCALE_COLUMN = Integer("Scale column", plausible=(1, 10), heading="Col.", entry=Entry.COUNTED)
TAG_NUMBER = Tag("Tag number", heading="Tag no.")
HEAD_NUMBER = Tag("Head number", about="The cinch strap's number, or a dummy from 902000 up.")
CHANNEL = Code(
    "Channel",
    (Choice("L", "left", "l"), Choice("R", "right", "r")),
    heading="Chan.",
    about="Looking downstream.",
)

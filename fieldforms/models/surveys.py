"""The forms for survey days and peak counts on the spawning grounds."""

from dataclasses import replace

from fieldforms.columns import Choice, Code, Entry, Integer, SiteName, Text
from fieldforms.models import common
from fieldforms.models.row import Row


class SurveyDay(Row):
    """One day's field notes at a tributary. A day with no fish still counts as surveyed."""

    table, title, noun, stage = "survey_days", "Survey day", "survey", 2
    once_a_day = True
    instructions = ("Fill this in even when no fish was seen: the day still counts as surveyed.",)

    date = common.DATE
    site = replace(common.SITE, heading="Tributary")
    crew = common.CREW
    reach = Text("Reach covered", longest=500)
    visibility = Code("Visibility", common.POOR_FAIR_GOOD)
    water_level = Code("Water level", tuple(Choice(w, w, w[0]) for w in ("low", "normal", "high")))
    comment = common.COMMENT


class PeakSurvey(Row):
    """Large fish counted in one stream, from the air or on foot."""

    table, title, noun, stage = "peak_surveys", "Peak survey", "stream", 2

    date = common.DATE
    observer = Text("Observer", entry=Entry.HEADER)
    method = Code(
        "Method", (Choice("aerial", "aerial", "a"), Choice("foot", "foot", "f")), entry=Entry.HEADER
    )
    conditions = Code("Conditions", common.POOR_FAIR_GOOD, entry=Entry.HEADER)
    site = SiteName("Stream", required=True)
    live = Integer(
        "Count of live large fish", heading="Live", unit="fish", count_of="live large fish"
    )
    dead = Integer(
        "Count of dead large fish", heading="Dead", unit="fish", count_of="dead large fish"
    )
    comment = common.COMMENT

"""The effort forms: how hard the nets were fished in event 1."""

from django.db import models

from fieldforms.columns import Entry, Integer, Number, Text, Time, YesNo
from fieldforms.models import common
from fieldforms.models.row import Row


def temperature(when: str) -> Number:
    return Number(f"{when} water temperature", plausible=(0, 25), heading="Water °C", unit="°C")


def depth(when: str) -> Integer:
    return Integer(f"{when} water depth", plausible=(0, 1500), heading="Depth cm", unit="cm")


def catch(species: str) -> Integer:
    heading = species[0].upper() + species[1:]
    return Integer(f"Count of {species}", heading=heading, unit="fish", count_of=species)


class DriftDay(Row):
    """The top of the drift gillnet effort form, filled in once a day."""

    table, title, noun, stage = "drift_days", "Drift gillnet day", "day", 1
    once_a_day = True

    date = common.DATE
    site = common.SITE
    crew = common.CREW
    start_time = Time("First start")
    end_time = Time("Last end")
    morning_time = Time("Morning reading", heading="Morning at")
    morning_temperature_c = temperature("Morning")
    morning_depth_cm = depth("Morning")
    midday_time = Time("Midday reading", heading="Midday at")
    midday_temperature_c = temperature("Midday")
    midday_depth_cm = depth("Midday")
    weather = Text("Weather", longest=500)
    water_notes = Text("Water notes", longest=500)
    comment = common.COMMENT


class Drift(Row):
    table, title, noun, stage = "drifts", "Drift gillnet effort", "drift", 1

    date = common.DATE
    site = common.SITE
    drift_number = Integer("Drift number", heading="Drift no.", entry=Entry.COUNTED)
    done = YesNo("Done")
    chinook = catch("Chinook")
    area = Text("Area", longest=24)
    channel = common.CHANNEL
    comment = common.COMMENT

    class Meta(Row.Meta):
        indexes = [*Row.Meta.indexes, models.Index("season", "date", name="drift_day")]


class SetNetShift(Row):
    table, title, noun, stage = "set_net_shifts", "Set net effort", "shift", 1

    date = common.DATE
    site = common.SITE
    crew = common.CREW
    start_time = Time("Start")
    stop_time = Time("Stop")
    net_hours = Number("Net hours", plausible=(0, 48), unit="h")
    large_chinook = catch("large Chinook")
    medium_chinook = catch("medium Chinook")
    small_chinook = catch("small Chinook")
    chum = catch("chum")
    pink = catch("pink")
    sockeye = catch("sockeye")
    coho = catch("coho")
    other_bycatch = Text("Other bycatch", longest=500, about="Species and counts.")
    comment = common.COMMENT

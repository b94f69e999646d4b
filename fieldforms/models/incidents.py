from fieldforms.columns import Choice, Code, Number, Text, Time, YesNo
from fieldforms.models import common
from fieldforms.models.row import Row


class MammalIncident(Row):
    """A marine mammal caught in, or hurt by, the project's gear."""

    table, title, noun = "mammal_incidents", "Marine mammal incident", "incident"

    date = common.DATE
    site = common.SITE
    time = Time("Time")
    latitude = Number("Latitude", plausible=(-90, 90), unit="degrees north")
    longitude = Number("Longitude", plausible=(-180, 180), unit="degrees east")
    species = Text("Species")
    age_class = Code(
        "Age class", tuple(Choice(w, w, w[0]) for w in ("pup", "juvenile", "adult", "unknown"))
    )
    sex = common.SEX
    gear = Code("Gear", common.GEARS)
    entanglement = Text("How entangled", longest=500)
    impairment = Text("Impairment", longest=500)
    direction = Text("Direction of travel")
    reported = YesNo("Reported")
    comment = common.COMMENT

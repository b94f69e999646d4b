"""The form for marine mammal incidents."""

from fieldforms.columns import Choice, Code, Number, Text, Time, YesNo
from fieldforms.models import common
from fieldforms.models.row import Row


class MammalIncident(Row):
    """A marine mammal caught in, or hurt by, the project's gear."""

    table, title, noun = "mammal_incidents", "Marine mammal incident", "incident"
    # The steps and numbers are those of the Chilkat operational plan (Elliott 2023).
    instructions = (
        "A live, entangled whale: call the U.S. Coast Guard now, on VHF channel 16.",
        "Keep 100 yards away if you can. Take photos or video, and fill in this form.",
        "Report it to the Alaska Marine Mammal Stranding Network as soon as you can: "
        "877-925-7773, day or night.",
        "If the animal is dead, try to call from beside it. They may want samples.",
    )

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

"""The archive's age-sex-length (ASL) table.

It has the columns of ADF&G's Southeast age-sex-length export (doi:10.5063/F1SJ1HWB).
"""

from collections.abc import Iterator
from functools import partial

from fieldforms.columns import Cells, Code, known
from fieldforms.models import FISH, FORMS, ScaleAge, Season
from fieldforms.scales import ScaleIndex, age_of, agreed_value
from fieldforms.tables.writing import Field, FileTable

NOT_RECORDED = "Not recorded by Escapement."
FIELDS = [
    Field("SAMPLE_DATE", "date"),
    Field("SAMPLE_YEAR", "integer"),
    Field("REGION_ID", about=NOT_RECORDED),
    Field("GEAR", about="In words."),
    Field("LENGTH_TYPE"),
    Field("MANAGEMENT_AREA", about=NOT_RECORDED),
    Field("PROJECT_NAME"),
    Field("LOCATION", about="The site."),
    Field("LOCATION_DESCRIPTION", about="The event: marking, or spawning ground."),
    Field("DISTRICT", about=NOT_RECORDED),
    Field("SUBDISTRICT", about=NOT_RECORDED),
    Field("PROJECT"),
    Field("MESH", about=NOT_RECORDED),
    Field("SPECIES"),
    Field("SEX", about="M, F or U."),
    Field("GENDER_DETERMINATION", about=NOT_RECORDED),
    Field("LENGTH_MM", "integer"),
    Field("FW_AGE", "integer", "Blank where this part could not be read."),
    Field("SW_AGE", "integer", "Blank where this part could not be read."),
    Field("AGE_EUROPEAN", about="The age on the fish's own row, or else the ageing lab's."),
    Field("AGE_ERROR_CODE", about="One of the protocol's age_error_codes."),
    Field("WEIGHT", "number", NOT_RECORDED),
]
EVENTS = {"captures": "marking", "spawning_ground": "spawning ground"}


def asl_table(season: Season) -> FileTable:
    """Return the season's ASL table, with a row for each fish in each event that sampled it."""
    title = "Age, sex and length of each fish, once for each event that sampled it"
    return FileTable("asl", title, FIELDS, partial(_rows, season))


def _rows(season: Season) -> Iterator[Cells]:
    lab = ScaleIndex(row | {"table": ScaleAge.table} for row in ScaleAge.of(season).live().cells())
    for table in FISH:
        gear = FORMS[table].under(season.protocol).columns["gear"]
        assert isinstance(gear, Code)
        for cells in FORMS[table].of(season).live().cells():
            if cells.get("fate") == "recapture" or cells.get("lower_punch_present") == "Y":
                continue  # it was sampled before, in this same event
            fish = {name: cell if known(cell) else None for name, cell in cells.items()}
            readings = lab.joined_to(fish | {"table": table})
            age = age_of(fish, readings)
            parts = [int(part) if part.isdigit() else None for part in str(age or ".").split(".")]
            yield {
                "SAMPLE_DATE": fish["date"],
                "SAMPLE_YEAR": season.year,
                "GEAR": gear.labels.get(fish["gear"] or ""),
                "LENGTH_TYPE": season.protocol.length.in_full,
                "PROJECT_NAME": season.protocol.project,
                "LOCATION": cells["site"],
                "LOCATION_DESCRIPTION": EVENTS[table],
                "PROJECT": "escapement",
                "SPECIES": season.protocol.species,
                "SEX": fish["sex"],
                "LENGTH_MM": fish["length_mm"],
                "FW_AGE": parts[0],
                "SW_AGE": parts[1],
                "AGE_EUROPEAN": age,
                "AGE_ERROR_CODE": agreed_value(readings, "age_error") or fish["age_error"],
            }

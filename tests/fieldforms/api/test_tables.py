import pytest
from django.core.management import call_command

from fieldforms.models import FORMS
from tests.cast import edit, enter

URL = "/api/v1/seasons/chilkat-2022/"


def test_rows_come_in_pages_in_the_order_of_arrival(api, season):
    for tag in ("0042", "7", "0009"):
        enter(season, "captures", tag_number=tag, age="1.0", time="725")
    first = api("regional").get(URL + "captures/", {"page_size": 2}).json()
    second = api("regional").get(first["next"]).json()
    assert (first["count"], second["next"]) == (3, None)
    assert [row["tag_number"] for row in first["results"] + second["results"]] == [
        "0042",
        "7",
        "0009",
    ]
    assert {n: second["results"][0][n] for n in ("date", "time", "age", "sex")} == {
        "date": "2022-06-20",
        "time": "07:25",
        "age": "1.0",
        "sex": None,
    }


def test_void_rows_and_other_days_are_left_out_unless_asked_for(api, season):
    edit(enter(season), voided=True)
    enter(season, date="2022-08-16")

    def count(**query):
        return api("crew").get(URL + "spawning_ground/", query).json()["count"]

    assert (count(), count(voided="true"), count(voided="true", date="2022-08-15")) == (1, 2, 1)


@pytest.mark.parametrize("table", FORMS)
def test_every_form_has_a_route(api, table):
    assert api("crew").get(f"{URL}{table}/").json()["results"] == []


def test_the_schema_is_valid_and_has_each_forms_columns(api, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yaml")
    schema = api("crew").get("/api/schema/", {"format": "json"}).json()
    assert "/api/v1/seasons/{slug}/sync/" in schema["paths"]
    condition = schema["components"]["schemas"]["Inspection"]["properties"]["condition"]
    assert condition["enum"] == ["B", "S", "SO", "C", "NE", None]


def test_the_list_of_seasons_has_only_ones_own(api):
    assert [s["slug"] for s in api("crew").get("/api/v1/seasons/").json()["results"]] == [
        "chilkat-2022"
    ]
    assert api("outsider").get("/api/v1/seasons/").json()["results"] == []

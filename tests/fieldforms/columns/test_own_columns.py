"""A project's own column is a cell like any other, and no change to it loses a value."""

import io
import json
import zipfile

import pytest

from escapement.archive.writing import write_archive
from fieldforms.errors import InputError
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from fieldforms.protocol import read_protocol
from fieldforms.services import review
from fieldforms.services.seasons import change_protocol, start_season
from fieldforms.sync import Sender
from tests.analysis.dashboard.page_text import words
from tests.cast import CHILKAT, change, edit, enter, stored
from tests.escapement.archive.copies import ArchiveStore, empty_installation, load
from tests.fieldforms.reading.sheets import bring

API = "/api/v1/seasons/chilkat-2022"
VIAL = {"table": "spawning_ground", "name": "vial", "label": "Genetic vial", "unique": True}
OWN = [
    VIAL,
    {"table": "spawning_ground", "name": "eggs", "kind": "integer"},
    {"table": "spawning_ground", "name": "weight", "kind": "number", "unit": "kg"},
    {"table": "spawning_ground", "name": "origin", "kind": "choice", "choices": ["wild", "NA"]},
    {"table": "spawning_ground", "name": "otolith", "kind": "yes/no"},
]
CELLS = {"vial": "007", "eggs": "NE", "weight": 7.5, "origin": "NA", "otolith": "Y"}


def set_columns(season, *columns, **settings):
    change_protocol(season=season, author="leader", columns=list(columns), **settings)


def own_cells(row):
    return {name: row[name] for name in CELLS}


def test_each_kind_is_synced_pulled_posted_and_exported(season, sync, api):
    set_columns(season, *OWN)
    typed = {"vial": "007", "eggs": "ne", "weight": "7.50", "origin": "na", "otolith": "yes"}
    good, bad = sync(change(**typed), change(eggs="many", origin="farm"))
    assert (good["status"], list(bad["errors"])) == ("applied", ["eggs", "origin"])
    client = api("leader")
    assert own_cells(client.get(f"{API}/changes/").json()["rows"]["spawning_ground"][0]) == CELLS

    posted = client.post(f"{API}/spawning_ground/", change(vial="007")["fields"], format="json")
    assert [flag["message"] for flag in posted.json()["flags"]] == [
        "Genetic vial 007 is on another row too."
    ]
    first, second = client.get(f"{API}/spawning_ground/").json()["results"]
    assert (own_cells(first), second["weight"]) == (CELLS, None)
    exported = client.get(f"{API}/exports/spawning_ground.csv").getvalue().decode()
    assert "vial,eggs,weight,origin,otolith,comment" in exported
    assert ",007,NE,7.5,NA,Y," in exported

    sync(change(id=second["id"], base=1, vial="008"))
    assert not season.flags.open().exists()


def test_a_filter_by_one_is_refused_and_not_passed_over(season, api):
    set_columns(season, *OWN)
    refused = api("crew").get(f"{API}/spawning_ground/?otolith=Y")
    assert (refused.status_code, [*refused.json()]) == (400, ["otolith"])


@pytest.mark.parametrize("vial", ["12", "true", "null", '"12"'])
def test_a_repeat_is_found_by_the_database_in_a_large_season(season, vial):
    set_columns(season, VIAL)
    type(season).objects.update(revision=10**6)  # so that no table is read whole
    for cell in vial, "other", vial:
        enter(season, vial=cell)
    assert season.flags.open().count() == 2


def test_two_edits_conflict_and_the_history_names_the_column(season, sync, as_user):
    set_columns(season, *OWN)
    fish = edit(enter(season, vial="1", eggs=4000), vial="2")
    (result,) = sync(change(id=fish.row_id, base=1, vial="3", weight=6))
    assert result["status"] == "conflict"
    review.settle(conflict=season.conflicts.get(), take_offered=True, sender=Sender(name="leader"))
    assert [(row["vial"], row["eggs"], row["weight"]) for row in stored(season)] == [("3", 4000, 6)]
    page = as_user("leader").get(f"/seasons/chilkat-2022/rows/spawning_ground/{fish.row_id}/")
    assert "Genetic vial: 1 → 2" in words(page)
    assert page.context["form"]["weight"].label == "Weight (kg)"


def test_a_sheet_names_them_by_label(season):
    set_columns(season, *OWN)
    bring(
        season,
        "Date;Tributary;Upper present;Genetic vial;Eggs;Weight (kg);Origin;Otolith\n"
        "2022-08-15;Kelsall River;N;007;n/e;7,5 kg;NA;true\n",
    )
    assert [own_cells(row) for row in stored(season)] == [CELLS]


def test_an_archive_describes_them_and_brings_them_back(db, tmp_path):
    with empty_installation():
        season = start_season(protocol=read_protocol(CHILKAT | {"columns": OWN}))
        enter(season, **CELLS)
        edit(enter(season, vial="=1+1"), voided=True)
        write_archive(season, file := io.BytesIO())
    (tmp_path / "season.zip").write_bytes(file.getvalue())
    season, _ = load_season(read_folder(tmp_path / "season.zip"))
    assert [own_cells(row) for row in stored(season)] == [CELLS]
    assert season.changes.count() == 3

    archive = zipfile.ZipFile(file)
    assert "Weight (kg)." in archive.read("README.txt").decode()
    resources = json.loads(archive.read("datapackage.json"))["resources"]
    (schema,) = [each["schema"] for each in resources if each["name"] == "spawning_ground"]
    fields = {field["name"]: field for field in schema["fields"]}
    assert [fields[name]["type"] for name in CELLS] == [
        "string",
        "integer",
        "number",
        "string",
        "string",
    ]
    assert fields["origin"]["constraints"] == {"enum": ["wild", "NA"]}


def test_a_camps_own_column_and_gear_come_to_the_office_with_its_rows(db, tmp_path):
    with empty_installation():
        own = {"columns": OWN, "gears": {"recovery": ["spear"]}}
        camp = start_season(protocol=read_protocol(CHILKAT | own))
        enter(camp, gear="spear", **CELLS)
        archive = ArchiveStore(tmp_path).archive(camp)
    enter(start_season(protocol=read_protocol(CHILKAT | {"columns": [VIAL]})), vial="1")
    ours, theirs = stored(load(archive, archive))
    assert (ours["vial"], theirs["gear"], own_cells(theirs)) == ("1", "spear", CELLS)


def test_a_column_with_values_can_be_hidden_but_not_removed(season):
    set_columns(season, VIAL)
    edit(enter(season, vial="G7"), voided=True)
    with pytest.raises(InputError, match=r"Genetic vial .* cannot be removed.*Hide it instead"):
        set_columns(season)
    set_columns(season, VIAL, hidden=["vial"])
    enter(season, vial="G8")
    assert stored(season)[0]["vial"] == "G8"


def test_a_column_changes_its_kind_only_if_every_value_fits(season):
    set_columns(season, VIAL)
    enter(season, vial="007")
    lettered = enter(season, vial="G7")
    with pytest.raises(InputError, match='"G7" is not a genetic vial'):
        set_columns(season, VIAL | {"kind": "integer"})
    edit(lettered, vial="8")
    set_columns(season, VIAL | {"kind": "integer"})
    assert [row["vial"] for row in stored(season)] == [7, 8]
    assert season.changes.filter(source="protocol").first().before == {"vial": "007"}


@pytest.mark.parametrize("now", [[], [VIAL | {"kind": "integer"}]], ids=["removed", "retyped"])
def test_a_tablet_that_was_away_loses_nothing(season, sync, now):
    set_columns(season, VIAL, gears={"recovery": ["spear"]})
    earlier = enter(season, comment="Seal bite")
    set_columns(season, *now, gears={})
    results = sync(
        change(length_mm=700, vial="G7", gear="spear"),
        change(id=earlier.row_id, base=1, seen={"vial": None}, vial="G8", sex="F"),
        change(vile="G9"),
    )
    assert [result["status"] for result in results] == ["applied", "applied", "rejected"]
    assert [(row["sex"], row["length_mm"], row["comment"]) for row in stored(season)] == [
        ("F", None, "Seal bite; Genetic vial: G8"),
        (None, 700, "Genetic vial: G7; Gear: spear"),
    ]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"columns": [VIAL | {"table": "fish"}]}, '"fish" is not one of captures'),
        ({"columns": [VIAL | {"name": "condition"}]}, '"condition" is taken'),
        ({"columns": [VIAL | {"name": "voided"}]}, '"voided" is taken'),
        ({"columns": [VIAL | {"name": "second_tag"}]}, '"second_tag" is taken'),
        ({"columns": [VIAL | {"name": "Vial #"}]}, "cannot name a column"),
        ({"columns": [VIAL, VIAL]}, "listed twice"),
        ({"columns": [VIAL | {"kind": "choice"}]}, "has choices"),
        ({"columns": [VIAL | {"kind": "choice", "choices": ["ne"]}]}, "not examined"),
        ({"hidden": ["wand"]}, 'no column "wand"'),
        ({"hidden": ["captures.length_mm"]}, "cannot be hidden"),
        ({"sites": [{"name": "Eddy", "events": [1], "gear": "trap"}]}, "gears.marking"),
    ],
)
def test_a_setting_that_cannot_work_is_refused_by_name(season, settings, cause):
    with pytest.raises(InputError, match=cause):
        change_protocol(season=season, author="leader", **settings)

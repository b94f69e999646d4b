"""The page for a project's species, marks and columns, and what its settings do to the forms."""

import pytest

from fieldforms.models import Capture, Inspection, Season
from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import change_protocol, get_or_create_project
from tests.analysis.dashboard.page_text import words
from tests.cast import CHILKAT, enter

URL = "/seasons/chilkat-2022/protocol/forms/"
TAILORED = {
    "species": "coho",
    "hidden": ["wand_head", "crew", "vial"],
    "gears": {"marking": ["trap, lower"]},
    "tag_types": ["HDX", "disc, red", "Pit River floy"],
    "pit_tag_types": ["HDX"],
    "columns": [
        {"table": "captures", "name": "vial", "about": "From the box."},
        {"table": "captures", "name": "run", "kind": "choice", "choices": ["early, dark", "late"]},
        {"table": "drifts", "name": "mesh", "kind": "number", "plausible": [4, 8]},
    ],
}


def as_shown(client):
    context = client.get(URL).context
    forms = [context["form"], context["form"].columns.management_form, *context["form"].columns]
    values = {field.html_name: field.value() for form in forms for field in form}
    sent = {
        name: value for name, value in values.items() if value not in (None, False) or value == 0
    }
    return sent | {"edits": context["edits"]}


@pytest.mark.parametrize("settings", [{}, TAILORED])
def test_saving_the_page_untouched_changes_nothing(season, as_user, settings):
    change_protocol(season=season, author="leader", **settings)
    leader, edits = as_user("leader"), season.protocol_changes.count()
    assert leader.post(URL, as_shown(leader)).status_code == 302
    assert season.protocol_changes.count() == edits


def test_a_leader_fits_the_forms_to_a_project(season, as_user):
    leader = as_user("leader")
    edits = {
        "species": "Sockeye",
        "plausible__ocean_age": "2-3",
        "gears__marking": "tangle net, trap",
        "gears__recovery": "weir",
        "second_mark": "left ventral clip",
        "hidden": ["captures.sea_lice"],
        "columns-0-table": "both",
        "columns-0-label": "Radio frequency",
        "columns-0-kind": "number",
    }
    assert leader.post(URL, as_shown(leader) | edits).status_code == 302
    season = Season.objects.get()
    plausible = season.protocol.plausible
    assert (season.protocol.latin_name, plausible.length_mm) == ("Oncorhynchus nerka", (200, 800))
    assert plausible.ocean_age == (2, 3)
    captures = Capture.under(season.protocol).columns
    assert (captures["upper_punch"].label, captures["sea_lice"].hidden) == (
        "Left ventral clip",
        True,
    )
    keys = [choice.key for choice in captures["gear"].choices]
    assert len(set(keys)) == len(keys) == 9
    assert enter(season, "captures", gear="Trap").cells()["gear"] == "trap"
    assert enter(season, gear="weir", radio_frequency="150.02").cells()["radio_frequency"] == 150.02

    refused = leader.post(URL, as_shown(leader) | {"gears__marking": "tangle net"})
    assert '"trap" is not a code for gear' in refused.context["problem"]
    refused = leader.post(URL, as_shown(leader) | {"plausible__length_mm": "900-200"})
    assert "Write a range as 1-4" in words(refused)


def test_the_field_that_a_tag_type_is_typed_in_decides_whether_it_is_pit(season, as_user):
    leader = as_user("leader")

    def save(**fields):
        assert leader.post(URL, as_shown(leader) | fields).status_code == 302
        protocol = Season.objects.get().protocol
        return protocol.tag_types, protocol.pit_tag_types

    assert save(tag_types="Pit River floy") == (["Pit River floy"], [])
    assert save(pit_tag_types="RFID") == (["Pit River floy", "RFID"], ["RFID"])
    assert save(tag_types="disc, rfid") == (["RFID", "disc"], ["RFID"])
    assert save(pit_tag_types="") == (["disc"], [])


@pytest.mark.parametrize(
    ("name", "more"), [("Taku Chinook", []), ("Taku River", []), ("Taku coho", ["length_type"])]
)
def test_only_a_project_of_another_species_is_asked_a_new_question(as_user, name, more):
    page = as_user("administrator").get(f"/projects/{get_or_create_project(name).slug}/new-season/")
    assert list(page.context["form"].fields) == ["year", "slug", "timezone", *more]


def asked(form, *hidden):
    columns = form.under(read_protocol(CHILKAT | {"hidden": hidden})).columns
    return {name: column.asked_if for name, column in columns.items() if column.entry == "asked"}


def test_a_hidden_column_takes_along_those_that_only_follow_it():
    gone = asked(Inspection).keys() - asked(Inspection, "adipose_clip").keys()
    assert gone == {"adipose_clip", "wand_head", "wand_back", "flesh", "cinch_strap"}


def test_with_no_tag_type_every_fish_is_asked_for_its_tag():
    questions = asked(Capture, "tag_type")
    assert (questions["tag_number"], questions["fate"]) == (None, {"tag_number": False})


def test_with_no_second_mark_an_untagged_fish_is_still_asked_about_and_so_counts():
    assert asked(Inspection, "upper_punch")["marked"] == {"tag_number": False}

"""Which tag types are PIT tags: the protocol says, and names matter only when it does not."""

import tomllib

import pytest

from fieldforms.api.devices import declarations
from fieldforms.errors import InputError
from fieldforms.models import Capture, Season
from fieldforms.protocol import read_protocol
from fieldforms.protocol.toml import from_toml, to_toml
from fieldforms.services.form_changes import settings_to_admit
from fieldforms.services.seasons import change_protocol
from tests.cast import CHILKAT, change


def protocol_with(tag_types, pit_tag_types=None):
    given = {} if pit_tag_types is None else {"pit_tag_types": pit_tag_types}
    return read_protocol(CHILKAT | {"tag_types": tag_types} | given)


@pytest.mark.parametrize(
    ("tag_types", "given", "pit", "written"),
    [
        ([], None, [], False),
        (["RFID", "Capitol"], None, [], False),
        (["disc", "HDX pit"], None, ["HDX pit"], False),
        (["PIT"], ["PIT"], ["PIT"], False),
        (["disc"], [], [], False),
        (["RFID", "Pit River floy"], ["RFID"], ["RFID"], True),
        (["Pit River floy"], [], [], True),
    ],
)
def test_the_setting_decides_and_is_written_only_if_it_is_not_the_default(
    tag_types, given, pit, written
):
    protocol = protocol_with(tag_types, given)
    assert protocol.pit_tag_types == pit
    assert Capture.under(protocol).columns["tag_number"].letters == bool(pit)
    assert ("pit_tag_types" in tomllib.loads(to_toml(protocol))) == written
    assert from_toml(to_toml(protocol)) == read_protocol(protocol.as_json()) == protocol


def test_a_device_is_told_the_pit_types_of_a_season_stored_without_the_setting(season):
    del season.settings["pit_tag_types"]
    Season.objects.update(settings=season.settings | {"tag_types": ["PIT", "disc"]})
    declared = declarations(Season.objects.get(), "crew", "crew")
    assert declared["protocol"]["pit_tag_types"] == ["PIT"]


def test_a_pit_type_must_be_one_of_the_tag_types(season):
    with pytest.raises(InputError, match='pit_tag_types: "HDX" is not in tag_types'):
        change_protocol(season=season, author="leader", tag_types=["RFID"], pit_tag_types=["HDX"])


@pytest.mark.parametrize("tag_types", ["PIT", 5, [5], None])
def test_tag_types_that_are_not_a_list_of_names_are_refused_by_name(tag_types):
    with pytest.raises(InputError, match=r"^tag_types"):
        protocol_with(tag_types)


def test_a_type_from_another_copy_arrives_as_that_copy_has_it():
    ours = protocol_with(["HDX"], [])
    theirs = protocol_with(["HDX", "RFID", "Pit River floy"], ["HDX", "RFID"])
    assert ours.changed(**settings_to_admit(ours, theirs)).pit_tag_types == ["RFID"]


def test_a_change_is_read_against_history_from_before_the_setting(season, sync):
    change_protocol(season=season, author="leader", tag_types=["PIT"], pit_tag_types=["PIT"])
    season.protocol_changes.update(before={"tag_types": ["disc"]}, after={"tag_types": ["PIT"]})
    (result,) = sync(change("captures", tag_type="disc"))
    assert result["status"] == "applied"

"""An exclusion with no cause is stored, and is flagged while a harvest is on record."""

import zipfile

import pytest

from escapement.backup.restoring import restore_backup
from fieldforms.models import Flag
from fieldforms.services.seasons import change_protocol
from tests.cast import ROOT, change, edit, enter, stored

CODE = "exclusion_without_cause"


@pytest.fixture
def exclusion(season):
    enter(season, "captures", tag_number="301")
    return enter(season, "exclusions", tag_number="301", reason="Sport fishery")


def flagged_rows():
    return [flag.row_id for flag in Flag.objects.open().filter(code=CODE)]


@pytest.mark.parametrize(
    ("away", "back"),
    [
        ({"voided": True}, {"voided": False}),
        ({"fish": 0}, {"fish": 1}),
        ({"size_class": "medium"}, {"size_class": "large"}),
    ],
)
def test_the_flag_follows_a_harvest_that_is_entered_later(season, exclusion, away, back):
    assert flagged_rows() == []
    harvest = enter(season, "harvest", fish=100)
    assert flagged_rows() == [exclusion.row_id]
    edit(harvest, **away)
    assert flagged_rows() == []
    edit(harvest, **back)
    assert flagged_rows() == [exclusion.row_id]


@pytest.mark.parametrize("cells", [{"cause": "harvested"}, {"voided": True}])
def test_the_flag_clears_when_the_row_is_put_right(season, exclusion, cells):
    enter(season, "harvest", fish=100)
    edit(exclusion, **cells)
    assert flagged_rows() == []


def test_the_flag_follows_the_goals_class(season, exclusion):
    enter(season, "harvest", fish=100, size_class="medium")
    assert flagged_rows() == []
    change_protocol(season=season, author="leader", goal_class="medium")
    assert flagged_rows() == [exclusion.row_id]
    change_protocol(season=season, author="leader", goal_class=None)
    assert flagged_rows() == []


def test_sync_and_rest_store_a_row_with_no_cause_and_flag_it(season, sync, api):
    enter(season, "harvest", fish=100)
    (result,) = sync(change("exclusions", tag_number="301", reason="Sport fishery"), by="leader")
    reply = api("leader").post(
        f"/api/v1/seasons/{season.slug}/exclusions/",
        {"tag_number": "302", "reason": "Sport fishery"},
        format="json",
    )
    assert (result["status"], reply.status_code) == ("applied", 201)
    for flags in result["flags"], reply.json()["flags"]:
        assert CODE in [flag["code"] for flag in flags]
    assert [row["cause"] for row in stored(season, "exclusions")] == [None, None]


def test_a_season_stored_by_release_0_2_0_is_flagged_once_it_is_upgraded(
    transactional_db, tmp_path
):
    # That release's season has a harvest, and one exclusion, whose cause is blanked here.
    with (
        zipfile.ZipFile(ROOT / "tests/releases/0.2.0/installation.backup") as kept,
        zipfile.ZipFile(tmp_path / "old.backup", "w") as backup,
    ):
        for name in kept.namelist():
            content = kept.read(name)
            if name == "tables/fieldforms.exclusion.jsonl":
                content = content.replace(b'"died"', b'""')
            backup.writestr(name, content)
    restore_backup(tmp_path / "old.backup")
    assert len(flagged_rows()) == 1

import uuid

import pytest

from analysis.recompute import refresh
from fieldforms.models import Season
from fieldforms.services.seasons import change_protocol, delete_season
from fieldforms.sync import recording
from tests.cast import change, edit, enter

SEASON = "/seasons/chilkat-2022/"
DELETE = SEASON + "delete/"
SYNC = "/api/v1/seasons/chilkat-2022/sync/"


def report(client, waiting):
    device = {"id": str(uuid.uuid4()), "name": "Kelsall", "waiting": waiting}
    client.post(SYNC, {"changes": [], "device": device}, format="json")


def test_a_leader_deletes_a_season_with_no_rows_and_can_start_it_again(as_user, api, season):
    change_protocol(season=season, author="leader", about="The wrong year")
    report(api("crew"), waiting=0)
    refresh(season.pk)
    leader = as_user("leader")
    assert DELETE in leader.get(SEASON + "protocol/").text
    assert "opened on Kelsall" in leader.get(DELETE).text
    assert "2022 is deleted" in leader.post(DELETE, {"delete": ""}, follow=True).text
    assert not Season.objects.exists()

    again = {"year": 2022, "timezone": "America/Juneau", "slug": "chilkat-2022"}
    leader.post("/projects/chilkat-river-chinook/new-season/", again)
    assert leader.get(SEASON + "protocol/").status_code == 200


@pytest.mark.parametrize(
    ("holds", "reason"),
    [
        ("a row", "It has rows"),
        ("a void row", "It has rows"),
        ("a held row", "sent while it was locked"),
        ("a row on a tablet", "yet to arrive"),
        ("a lock", "It is locked"),
    ],
)
def test_a_season_stays_if_it_holds(as_user, api, sync, season, holds, reason):
    match holds:
        case "a row":
            enter(season)
        case "a void row":
            edit(enter(season), voided=True)
        case "a held row":
            change_protocol(season=season, author="leader", finished=True)
            sync(change())
            change_protocol(season=season, author="leader", finished=False)
        case "a row on a tablet":
            report(api("crew"), waiting=1)
        case "a lock":
            change_protocol(season=season, author="leader", finished=True)
    leader = as_user("leader")
    assert DELETE not in leader.get(SEASON + "protocol/").text
    assert reason in leader.post(DELETE, {"delete": ""}).text
    assert Season.objects.exists()


def test_a_batch_that_waited_for_a_deleted_season_is_not_found(api, season, monkeypatch):
    write_lock = recording.write_lock

    def too_late(season):
        delete_season(season=season)
        return write_lock(season)

    monkeypatch.setattr(recording, "write_lock", too_late)
    assert api("crew").post(SYNC, {"changes": [change()]}, format="json").status_code == 404

import datetime as dt

import pytest
from django.utils import timezone

from fieldforms.checks.flags import check_season
from fieldforms.models import Inspection
from tests.cast import change, edit

NOW = dt.datetime(2022, 8, 18, 20, 0, tzinfo=dt.UTC)  # noon in Juneau
DEVICE = {"id": "0b0e6c1e-6a53-4a51-9d0b-0d6a1f6f3a11", "name": "Skiff"}


@pytest.fixture
def send(api, season, monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: NOW)

    def send(clock, date="2022-08-15"):
        batch = {
            "changes": [change(date=date) | {"made_at": "2022-08-15T19:00Z"}],
            "device": DEVICE | ({"clock": clock} if clock else {}),
        }
        reply = api("crew").post("/api/v1/seasons/chilkat-2022/sync/", batch, format="json")
        return [flag["message"] for flag in reply.json()["results"][0]["flags"]]

    return send


def test_a_row_dated_by_a_slow_clock_is_flagged_until_its_date_changes(send, season):
    assert send("2022-08-15T20:00Z") == [
        "2022-08-15 came from a device whose clock was wrong. "
        "By the server's clock, the row was typed on 2022-08-18."
    ]
    row = edit(Inspection.of(season).get(), length_mm=815)
    check_season(season)
    assert season.flags.open().count() == 1
    edit(row, date="2022-08-18")
    assert not season.flags.open()


@pytest.mark.parametrize(
    ("clock", "date"),
    [
        pytest.param("2022-08-18T20:00Z", "2022-08-15", id="it waited three days for a link"),
        pytest.param(None, "2022-08-15", id="an older device does not tell its time"),
        pytest.param("2022-08-15T20:00Z", "2022-08-18", id="the crew put the date right"),
        pytest.param("2022-08-18T18:00Z", "2022-08-15", id="two hours slow is the same day"),
    ],
)
def test_an_old_date_alone_is_no_doubt(send, clock, date):
    assert send(clock, date) == []

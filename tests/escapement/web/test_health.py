import datetime as dt

import pytest
from django.utils import timezone

from analysis.models import Estimate
from analysis.recompute import refresh
from tests.cast import enter

AGE = "oldest_stale_estimate_seconds"


def test_it_stays_ok_and_says_how_long_a_change_has_waited(client, season):
    refresh(season.pk)
    assert client.get("/healthz").json() == {"status": "ok", AGE: None}

    week_ago = timezone.now() - dt.timedelta(days=7)
    Estimate.objects.update(computed_at=week_ago)
    season.protocol_changes.update(received_at=week_ago)
    enter(season)
    season.changes.update(received_at=timezone.now() - dt.timedelta(hours=3))
    enter(season)
    assert client.get("/healthz").json() == {"status": "ok", AGE: pytest.approx(3 * 3600, abs=600)}


def test_a_season_that_was_never_computed_is_stale(client, season):
    assert client.get("/healthz").json()[AGE] >= 0

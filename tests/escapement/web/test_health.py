import datetime as dt
import shutil
from types import SimpleNamespace

import psycopg
import pytest
from django.db import OperationalError
from django.utils import timezone

from analysis.models import Estimate
from analysis.recompute import refresh
from escapement.web import errors, health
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


@pytest.mark.sqlite_only
@pytest.mark.parametrize(("free", "status"), [(0, 503), (4096, 503), (10**8, 200)])
def test_it_is_not_ok_on_a_full_disk(client, db, monkeypatch, free, status):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free))
    assert client.get("/healthz").status_code == status


@pytest.mark.parametrize(("memory", "status"), [(120, 503), (0, 200)])
def test_it_is_not_ok_for_a_while_after_postgresql_had_no_room(
    client, db, rf, monkeypatch, memory, status
):
    disk = health.DatabaseDisk()
    monkeypatch.setattr(health, "database_disk", disk)
    monkeypatch.setattr(errors, "database_disk", disk)
    monkeypatch.setattr(health, "FULL_DISK_MEMORY", memory)
    try:
        raise OperationalError from psycopg.errors.DiskFull()
    except OperationalError:
        assert errors.server_error(rf.post("/api/v1/")).status_code == 507
    assert client.get("/healthz").status_code == status

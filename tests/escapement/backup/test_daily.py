import datetime as dt
import errno
import os
import shutil

import pytest
from django.utils import timezone

from escapement.backup import daily
from escapement.backup.restoring import restore_backup
from tests.analysis.dashboard.page_text import words
from tests.cast import enter, stored

pytestmark = pytest.mark.sqlite_only


@pytest.fixture
def stick(settings, tmp_path, monkeypatch):
    settings.HOME, settings.BACKUP_FOLDER = tmp_path, tmp_path / "stick"
    settings.BACKUP_FOLDER.mkdir()
    monkeypatch.setattr(daily, "failures", {})
    return settings.BACKUP_FOLDER


@pytest.fixture
def after(monkeypatch):
    """Return `after(hours)`, which advances the clock and makes a backup if one is due."""

    def look(hours):
        then = timezone.now() + dt.timedelta(hours=hours)
        monkeypatch.setattr(timezone, "now", lambda: then)
        daily.back_up_if_due()

    return look


def test_one_is_made_each_day_and_only_its_own_oldest_go(stick, after, season, monkeypatch):
    monkeypatch.setattr(daily, "GENERATIONS", 2)
    another_laptops = stick / "daily-00000000-20010101T000000Z.zip"
    another_laptops.touch()
    after(0)
    after(23)
    (first,) = set(stick.iterdir()) - {another_laptops}
    after(1)
    enter(season)
    after(24)
    kept = sorted(set(stick.iterdir()) - {another_laptops})
    assert (len(kept), first.exists(), another_laptops.exists()) == (2, False, True)
    enter(season)
    restore_backup(kept[-1], replace=True)
    assert len(stored(season)) == 1


def test_an_empty_installation_makes_none(stick, after, db):
    after(0)
    assert not any(stick.iterdir())


def test_without_the_stick_it_stays_on_the_laptop_and_the_leader_is_told(stick, after, as_user):
    stick.rmdir()
    after(0)
    after(3)
    page = words(as_user("leader").get("/"))
    assert f"cannot be written to {stick}" in page
    assert f"Last backup: 3 hours ago, in {stick.parent / 'backups'}" in page
    assert not stick.exists()
    assert "backup" not in words(as_user("crew").get("/"))

    stick.mkdir()
    after(1)
    page = words(as_user("leader").get("/"))
    assert (f"0 minutes ago, in {stick}" in page, "cannot" in page) == (True, False)


def test_a_full_stick_keeps_what_it_has(stick, after, as_user, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(daily, "GENERATIONS", 1)
    after(0)
    before = list(stick.iterdir())
    monkeypatch.setattr(os, "fsync", full)
    after(24)
    assert list(stick.iterdir()) == before
    assert "No space left on device" in words(as_user("leader").get("/"))


def test_one_made_under_a_wrong_clock_does_not_put_off_the_next(stick, after, season):
    after(24 * 365)
    after(-24 * 365)
    assert len(list(stick.iterdir())) == 2


@pytest.mark.parametrize("days_wrong", [365, 10, -365])
def test_the_last_seven_made_are_kept_whatever_the_clock_said(stick, after, season, days_wrong):
    made = []
    for days in [0, days_wrong, *[1] * 6, 1 - days_wrong, *[1] * 11]:
        after(24 * days)
        (new,) = set(stick.iterdir()) - set(made)
        made.append(new)
        assert set(stick.iterdir()) == set(made[-7:])


def test_a_copied_data_folder_makes_its_own_and_leaves_the_originals(
    stick, after, season, settings, tmp_path, monkeypatch
):
    monkeypatch.setattr(daily, "GENERATIONS", 1)
    original = settings.HOME = tmp_path / "original"
    original.mkdir()
    after(0)
    (originals,) = stick.iterdir()
    settings.HOME = shutil.copytree(original, tmp_path / "copy")
    assert daily.latest_backup_time(stick) is None
    after(1)
    (first,) = set(stick.iterdir()) - {originals}
    after(24)
    assert (originals.exists(), first.exists(), len([*stick.iterdir()])) == (True, False, 2)


def test_those_of_release_0_2_0_are_deleted_only_from_the_data_folder(
    stick, after, season, settings, monkeypatch
):
    monkeypatch.setattr(daily, "GENERATIONS", 1)
    after(0)
    (made,) = stick.iterdir()
    name = f"daily-{made.name.split('-')[1]}-20010101T000000Z.zip"
    perhaps_another_laptops, own = stick / name, settings.HOME / "backups" / name
    own.parent.mkdir()
    own.touch()
    perhaps_another_laptops.touch()
    after(24)
    settings.BACKUP_FOLDER = None
    after(0)
    assert (perhaps_another_laptops.exists(), own.exists()) == (True, False)

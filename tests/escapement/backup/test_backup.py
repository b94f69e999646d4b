import json
import threading
import zipfile

import pytest
from django.conf import settings
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from escapement.backup import restoring
from escapement.backup.restoring import restore_backup
from escapement.backup.schema import Schema
from escapement.backup.writing import write_backup
from escapement.management.database import migrate
from fieldforms.errors import InputError
from fieldforms.models import Inspection, Project, Season, Token
from fieldforms.signals import season_changed
from tests.cast import DEMO_SEASONS, edit, enter, stored
from tests.installations import wait_for


def contents(path):
    """Return every table as rows, without the edition, which a restore renews."""
    with zipfile.ZipFile(path) as packed:
        tables = {
            n: [*map(json.loads, packed.open(n))] for n in packed.namelist() if "tables/" in n
        }
    return {
        name: [dict(zip(header, row, strict=True)) | {"edition": None} for row in rows]
        for name, (header, *rows) in tables.items()
    }


def altered(path, name, change):
    with zipfile.ZipFile(path) as old, zipfile.ZipFile(path.with_name("altered"), "w") as new:
        for each in old.namelist():
            new.writestr(each, change(old.read(each)) if each == name else old.read(each))
    return path.with_name("altered")


@pytest.fixture
def backup(people, season, tmp_path):
    edit(enter(season, length_mm=450, sex="F", comment="Río 🐟\n=1"), sex="NE")
    Token.issue(people.crew, "tablet")
    write_backup(tmp_path / "backup")
    return tmp_path / "backup"


def test_a_restore_replaces_nothing_unless_told_and_then_keeps_what_it_replaced(backup, season):
    enter(season)
    with pytest.raises(InputError, match="--replace"):
        restore_backup(backup)
    kept = restore_backup(backup, replace=True)
    assert len(contents(kept)["tables/fieldforms.inspection.jsonl"]) == 2
    write_backup(backup.with_name("again"))
    assert contents(backup.with_name("again")) == contents(backup)
    assert Season.objects.get().edition != season.edition
    enter(season)
    assert len(stored(season)) == 2


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("tables/fieldforms.change.jsonl", lambda text: text.splitlines(True)[0], "damaged"),
        ("tables/fieldforms.season.jsonl", lambda text: text[:-9], "damaged"),
        ("backup.json", lambda text: text.replace(b"0002_imports", b"9999_later"), "newer"),
        ("backup.json", lambda text: text.replace(b'"version": 1', b'"version": 2'), "newer"),
        ("backup.json", lambda text: b"[]", "not an Escapement backup"),
    ],
)
def test_a_backup_that_cannot_be_restored_changes_nothing(backup, season, name, change, message):
    enter(season)
    with pytest.raises(InputError, match=message):
        restore_backup(altered(backup, name, change), replace=True)
    assert len(stored(season)) == 2


def test_a_backup_taken_while_crews_write_restores_whole(transactional_db, season, tmp_path):
    stop = threading.Event()

    def crew():
        while not stop.is_set():
            enter(Season.objects.get())
        connection.close()

    def write_between_tables(execute, sql, *arguments):
        if 'FROM "fieldforms_inspection"' in sql or 'FROM "fieldforms_change"' in sql:
            seen = len(entered)
            wait_for(lambda: len(entered) > seen + 1)
        return execute(sql, *arguments)

    entered = []
    season_changed.connect(note := lambda **_: entered.append(1))
    writer = threading.Thread(target=crew)
    writer.start()
    try:
        wait_for(lambda: entered)
        with connection.execute_wrapper(write_between_tables):
            write_backup(tmp_path / "backup")
    finally:
        stop.set()
        writer.join()
        season_changed.disconnect(note)
    restore_backup(tmp_path / "backup", replace=True)
    season = Season.objects.get()
    assert (
        0
        < season.revision
        == season.changes.count()
        == Inspection.of(season).count()
        < len(entered)
    )


def test_an_older_database_backs_itself_up_and_that_backup_restores(db, tmp_path, monkeypatch):
    monkeypatch.setattr(settings, "HOME", tmp_path)
    with restoring._scratch_database(tmp_path / "old.sqlite3"):
        then = MigrationExecutor(connection).migrate([("fieldforms", "0001_initial")])
        then.apps.get_model("fieldforms", "Project").objects.create(name="Unuk", slug="unuk")
        migrate()
        assert Schema.of_database().is_current
    (backup,) = tmp_path.glob("backups/before-upgrade-*")
    assert "tables/fieldforms.import.jsonl" not in contents(backup)
    assert restore_backup(backup) is None
    assert Project.objects.get().name == "Unuk"


def test_a_laptop_moves_to_the_regional_server_and_back(install, postgresql_url, tmp_path):
    laptop, region = install(), install(DATABASE_URL=postgresql_url)
    for installation, *command in (
        (laptop, "load", DEMO_SEASONS / "blossom-2005"),
        (laptop, "backup", tmp_path / "laptop"),
        (region, "restore", tmp_path / "laptop"),
        (region, "backup", tmp_path / "region"),
        (laptop, "restore", tmp_path / "region", "--replace"),
    ):
        done = installation.run(*command)
        assert done.returncode == 0, done.stderr
    assert "Seasons: 1." in done.stdout
    assert contents(tmp_path / "region") == contents(tmp_path / "laptop")

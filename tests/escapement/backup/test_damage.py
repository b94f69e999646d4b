"""Commands on a laptop whose database is damaged."""

import shlex
import shutil
import sqlite3
from contextlib import closing

import pytest

from escapement.backup import daily, recovery
from escapement.backup.naming import backup_name
from escapement.backup.writing import write_backup
from tests.cast import DEMO_SEASONS
from tests.installations import Installation, wait_for

pytestmark = pytest.mark.sqlite_only


def overwrite(path, offset, length):
    with path.open("r+b") as file:
        file.seek(offset)
        file.write(b"\xff" * length)


def damage_table(path, table="fieldforms_change"):
    with closing(sqlite3.connect(path)) as database:
        query = "SELECT rootpage, page_size FROM sqlite_master, pragma_page_size WHERE name = ?"
        page, size = database.execute(query, [table]).fetchone()
    overwrite(path, (page - 1) * size, size)


DAMAGE = {
    "header": lambda path: overwrite(path, 0, 100),
    "one table": damage_table,
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:50_000]),
    "emptied": lambda path: path.write_bytes(b""),
}


@pytest.fixture(scope="module")
def used_home(tmp_path_factory):
    """Return a data folder with a season and a daily backup."""
    laptop = Installation(tmp_path_factory.mktemp("used"))
    assert laptop.run("load", DEMO_SEASONS / "blossom-2005").returncode == 0
    try:
        laptop.serve()
        wait_for(lambda: [*laptop.home.glob("backups/daily-*.zip")])
    finally:
        laptop.stop()
    with closing(sqlite3.connect(laptop.home / "escapement.sqlite3")) as database:
        database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
    return laptop.home


@pytest.fixture
def laptop(install, used_home):
    laptop = install()
    shutil.copytree(used_home, laptop.home)
    laptop.database = laptop.home / "escapement.sqlite3"
    (laptop.backup,) = laptop.home.glob("backups/daily-*.zip")
    return laptop


def editions(path):
    with closing(sqlite3.connect(path)) as database:
        return database.execute("SELECT edition FROM fieldforms_season").fetchall()


@pytest.mark.parametrize(
    "kind", [pytest.param(k, marks=[] if k == "one table" else pytest.mark.slow) for k in DAMAGE]
)
def test_serve_gives_a_command_that_restores_and_keeps_the_damaged_file(laptop, kind):
    before = editions(laptop.database)
    DAMAGE[kind](laptop.database)
    damaged = laptop.database.read_bytes()
    server = laptop.start("escapement", "serve", "--port", "0")
    assert server.wait(30) == 1
    (line,) = [each for each in server.log.read_text().splitlines() if "--replace" in each]
    _, *command = shlex.split(line)
    assert command == ["restore", str(laptop.backup), "--replace"]
    done = laptop.run(*command)
    assert "Seasons: 1." in done.stdout, done.stderr
    (kept,) = laptop.home.glob("damaged-*/escapement.sqlite3")
    assert kept.read_bytes() == damaged
    assert editions(laptop.database) != before


@pytest.mark.parametrize("command", ["backup new.zip", "migrate"])
def test_other_commands_name_the_backup_too(laptop, command):
    DAMAGE["header"](laptop.database)
    refused = laptop.run(*command.split())
    assert (refused.returncode, "Traceback" in refused.stderr) == (1, False)
    assert str(laptop.backup) in refused.stderr


@pytest.mark.slow
def test_nothing_moves_without_replace_or_for_a_bad_backup(laptop):
    DAMAGE["header"](laptop.database)
    assert "--replace" in laptop.run("restore", laptop.backup).stderr
    overwrite(laptop.backup, laptop.backup.stat().st_size // 2, 200)
    refused = laptop.run("restore", laptop.backup, "--replace")
    assert (refused.returncode, "Traceback" in refused.stderr) == (1, False)
    assert (laptop.database.exists(), [*laptop.home.glob("damaged-*")]) == (True, [])


@pytest.mark.slow
def test_the_database_is_not_moved_from_under_a_server(laptop):
    laptop.serve()
    damage_table(laptop.database, "django_session")
    assert "Stop the server" in laptop.run("restore", laptop.backup, "--replace").stderr
    assert not [*laptop.home.glob("damaged-*")]


def test_what_is_still_readable_can_be_backed_up(laptop):
    damage_table(laptop.database, "django_session")
    done = laptop.run("backup", "rescued.zip")
    assert (done.returncode, "damaged" in done.stderr) == (0, True)


def test_the_advice_passes_over_a_damaged_backup(season, settings, tmp_path):
    settings.HOME, settings.BACKUP_FOLDER = tmp_path, tmp_path / "usb stick"
    settings.BACKUP_FOLDER.mkdir()
    assert "restore FILE --replace" in recovery.describe_damage()
    daily.back_up_if_due()
    (good,) = settings.BACKUP_FOLDER.iterdir()
    bad = good.with_name(backup_name(2, daily.latest_backup_time(good.parent)))
    write_backup(bad)
    overwrite(bad, 100, 200)
    assert f"restore {shlex.quote(str(good))} --replace" in recovery.describe_damage()


def test_the_advice_for_the_demo_does_not_replace_the_real_data(db, settings, monkeypatch):
    monkeypatch.setattr(recovery, "default_home", lambda: settings.HOME.parent)
    settings.HOME = settings.HOME / "demo"
    assert "--replace --demo" in recovery.describe_damage()

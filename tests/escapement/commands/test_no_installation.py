"""A mistyped ESCAPEMENT_HOME or DATABASE_URL."""

import psycopg
import pytest
from django.core.management import CommandError, call_command
from django.db import connection


def test_a_backup_of_nothing_is_refused_and_leaves_no_trace(install, tmp_path):
    laptop, good = install(), tmp_path / "good.backup"
    good.write_text("last week's")
    refused = laptop.run("backup", good)
    assert refused.returncode == 1
    assert f"There is no installation in {laptop.home}." in refused.stderr
    assert (good.read_text(), laptop.home.exists()) == ("last week's", False)


def test_restoring_a_file_that_is_not_there_makes_nothing(db, tmp_path, monkeypatch):
    monkeypatch.setitem(connection.settings_dict, "NAME", tmp_path / "escapement.sqlite3")
    with pytest.raises(CommandError, match="no such file"):
        call_command("restore", str(tmp_path / "mistyped.backup"))
    assert not [*tmp_path.iterdir()]


def test_nor_does_one_of_djangos_commands_make_anything(install):
    laptop = install()
    assert "There is no installation" in laptop.run("dumpdata").stderr
    assert laptop.run("check", "--deploy", "--tag", "security").returncode == 0
    assert not laptop.home.exists()


@pytest.mark.sqlite_only
@pytest.mark.parametrize("command", ["archive unuk a.zip", "report unuk a.docx", "token crew"])
def test_no_command_that_needs_data_makes_a_database(db, command, tmp_path, monkeypatch):
    monkeypatch.setitem(connection.settings_dict, "NAME", tmp_path / "escapement.sqlite3")
    with pytest.raises(CommandError, match="There is no installation"):
        call_command(*command.split())


def test_an_installation_that_was_never_used_is_not_backed_up(db, tmp_path):
    with pytest.raises(CommandError, match="Nothing was backed up"):
        call_command("backup", tmp_path / "backup")
    assert not any(tmp_path.iterdir())


def test_an_empty_postgresql_database_is_left_empty(install, postgresql_url, tmp_path):
    region = install(DATABASE_URL=postgresql_url)
    assert postgresql_url.rpartition("/")[2] in region.run("backup", tmp_path / "backup").stderr
    with psycopg.connect(postgresql_url) as database:
        assert not database.execute("SELECT 1 FROM pg_tables WHERE schemaname = 'public'").rowcount
    assert not region.home.exists()

"""What each release stored opens whole. Never change a release's folder to make these pass."""

from django.apps import apps

from analysis.models import PastYear
from analysis.recompute import refresh
from escapement.backup.restoring import restore_backup
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from fieldforms.models import FORMS, Season, User
from fieldforms.sync import Sender
from fieldforms.sync.carry import load_carry_file
from tests.cast import stored
from tests.releases.interface import interface
from tests.releases.kept import RELEASES, every_release, unpacked


def is_within(kept, now):
    """A later release may add settings, and must keep those that were there."""
    if isinstance(kept, dict):
        return all(is_within(value, now[name]) for name, value in kept.items())
    if isinstance(kept, list):
        return len(kept) == len(now) and all(map(is_within, kept, now))
    return kept == now


def assert_season_is_whole(release):
    kept = unpacked(release / "stored.json.gz")
    season = Season.objects.get(slug=kept["slug"])
    for table, rows in kept["rows"].items():
        now = {cells["id"]: cells for cells in FORMS[table].of(season).cells()}
        assert {row["id"]: {name: now[row["id"]][name] for name in row} for row in rows} == {
            row["id"]: row for row in rows
        }
        assert len(now) == len(rows)
    assert season.changes.count() == kept["changes"]
    assert [(c.stored, c.offered) for c in season.conflicts.all()] == [(1350, 835)]
    assert season.flags.exclude(accepted_at=None).get().reason == "Measured twice"
    assert (season.protocol.peak_count, season.proofreadings.count()) == (40, 1)
    assert is_within(kept.get("protocol", {}), season.protocol.as_json())
    assert refresh(season.pk).result["total"]["estimate"] > 0


def assert_installation_is_whole(release):
    counts = unpacked(release / "stored.json.gz").get("records", {})
    assert {label: apps.get_model(label).objects.count() for label in counts} == counts
    assert_season_is_whole(release)
    project = Season.objects.get().project
    assert {user.username: user.role_in(project) for user in User.objects.all()} == {
        "crew": "crew",
        "leader": "leader",
    }
    assert [(year.year, year.inriver) for year in PastYear.objects.all()] == [(2021, 250)]


def test_the_first_release_is_kept():
    assert "0.1.0" in [release.name for release in RELEASES]


def test_all_that_a_program_could_be_written_against_is_still_there():
    kept = [unpacked(release / "stored.json.gz").get("interface", []) for release in RELEASES]
    promised = set().union(*kept)
    assert "analysis.stats.chapman(marked)" in promised
    assert promised - interface() == set()


@every_release
def test_its_database_opens(transactional_db, install, release):
    laptop = install()
    laptop.home.mkdir()
    (laptop.home / "escapement.sqlite3").write_bytes(unpacked(release / "escapement.sqlite3.gz"))
    assert laptop.run("backup", "now.backup").returncode == 0  # which migrates it first
    restore_backup(laptop.folder / "now.backup")
    assert_installation_is_whole(release)


@every_release
def test_its_backup_restores(transactional_db, release):
    restore_backup(release / "installation.backup")
    assert_installation_is_whole(release)


@every_release
def test_its_archive_and_carry_file_load(db, release):
    season, _ = load_season(read_folder(release / "archive.zip"))
    assert_season_is_whole(release)
    content = (release / "device.carry.json").read_bytes()
    load_carry_file(season=season, name="carried", content=content, sender=Sender(name="leader"))
    assert [fish["length_mm"] for fish in stored(season)[-2:]] == [815, 705]

"""Loading a season's archive or a year's where the season is new, empty or already in use."""

import io
import uuid
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command

from escapement.archive.writing import write_year_archive
from fieldforms.folders.loading import Outcome
from fieldforms.models import Device, Membership, Project, Season
from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import change_protocol, start_season
from tests.cast import CHILKAT, DEMO_SEASONS, enter, stored
from tests.escapement.archive.copies import ArchiveStore, empty_installation

UPLOAD = "/archives/load/"
DATA_TAB = "/seasons/{}/data/import/".format
STIKINE = CHILKAT | {"slug": "stikine-2022", "project": "Stikine River Chinook"}
BY_HAND = {"year": 2026, "size_classes": [{"name": "adult", "min_mm": 0}]}


def finished_stikine():
    season = start_season(protocol=read_protocol(STIKINE))
    enter(season, fish_number=1, length_mm=800)
    change_protocol(season=season, author="ann", escapement_goal=[14_000, 28_000])
    change_protocol(season=season, author="ann", finished=True)
    return season


def assert_is_stikine():
    season = Season.objects.get(slug="stikine-2022")
    assert (season.project.name, season.year, season.locked) == (STIKINE["project"], 2022, True)
    assert season.protocol.escapement_goal == (14_000, 28_000)
    assert list(season.protocol.class_names) == ["small", "medium", "large"]
    assert [change.author for change in season.protocol_changes.all()] == ["ann", "ann"]
    assert len(stored(season)) == 1
    return season


@pytest.fixture
def stikine(db, tmp_path):
    """The archive of a locked season with a goal, whose project is not here."""
    with empty_installation():
        return ArchiveStore(tmp_path).archive(finished_stikine())


@pytest.fixture
def year(season, tmp_path):
    """The archive of 2022: Chilkat with one more fish than it has here, and Stikine."""
    enter(season, fish_number=1, length_mm=800)
    with empty_installation(), (path := tmp_path / "seasons-2022.zip").open("wb") as file:
        enter(season, fish_number=2, length_mm=700)
        write_year_archive([season, finished_stikine()], file)
    return path


def by_hand(leader=None, **settings):
    season = start_season(protocol=read_protocol(BY_HAND | settings))
    if leader:
        Membership.objects.create(user=leader, project=season.project, role="leader")
    return season


def offer(client, path, url=UPLOAD):
    return client.post(url, {"file": SimpleUploadedFile(path.name, path.read_bytes())}, follow=True)


def confirm(client, preview):
    url = preview.wsgi_request.get_full_path()
    return client.post(url, {"load": preview.context["token"]})


def outcomes(preview):
    return {load.protocol.slug: load.outcome for load in preview.context["loads"]}


def slugs():
    return set(Season.objects.values_list("slug", flat=True))


def run(*arguments):
    call_command(*map(str, arguments), stdout=(out := io.StringIO()), stderr=out)
    return out.getvalue()


def rezipped(path, **changed):
    with zipfile.ZipFile(path) as packed:
        files = {name: packed.read(name) for name in packed.namelist()} | changed
    with zipfile.ZipFile(path, "w") as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return path


@pytest.fixture(autouse=True)
def already_migrated(monkeypatch):
    monkeypatch.setattr("escapement.management.base.migrate", lambda: None)


def test_an_administrator_loads_a_new_project_after_a_preview(stikine, as_user):
    client = as_user("administrator")
    preview = offer(client, stikine)
    assert outcomes(preview) == {"stikine-2022": Outcome.CREATED}
    assert not Project.objects.filter(name=STIKINE["project"]).exists()
    assert confirm(client, preview).url == assert_is_stikine().get_absolute_url()
    assert client.get("/seasons/stikine-2022/protocol/").status_code == 200
    assert confirm(client, preview).url == "/"  # pressed twice
    assert_is_stikine()


def test_a_leader_cannot_create_a_project_but_can_add_a_season_to_their_own(
    stikine, as_user, people
):
    client = as_user("leader")
    assert offer(client, stikine).request["PATH_INFO"] == UPLOAD
    by_hand(people.leader, slug="stikine-2026", project=STIKINE["project"])
    confirm(client, offer(client, stikine))
    assert_is_stikine()


def test_an_upload_is_its_owners_alone_and_can_be_discarded(stikine, as_user):
    client = as_user("administrator")
    url = offer(client, stikine).request["PATH_INFO"]
    assert as_user("leader").post(url, {"discard": ""}).url == "/"
    assert client.get(url).status_code == 200
    client.post(url, {"discard": ""})
    assert client.post(url, {"load": ""}).url == "/"
    assert slugs() == {"chilkat-2022"}


@pytest.mark.parametrize("url", [UPLOAD, DATA_TAB("chilkat-2022")])
def test_a_years_archive_merges_one_season_and_creates_another(year, season, as_user, url):
    client = as_user("administrator")
    preview = offer(client, year, url)
    assert outcomes(preview) == {"chilkat-2022": Outcome.MERGED, "stikine-2022": Outcome.CREATED}
    assert (slugs(), len(stored(season))) == ({"chilkat-2022"}, 1)
    assert confirm(client, preview).url == "/"
    assert len(stored(season)) == 2
    assert_is_stikine()


def test_seasons_that_the_user_does_not_lead_are_left_out(year, season, as_user):
    other = by_hand(slug="stikine-2022", project=STIKINE["project"])
    client = as_user("leader")
    preview = offer(client, year)
    assert outcomes(preview) == {"chilkat-2022": Outcome.MERGED, "stikine-2022": None}
    confirm(client, preview)
    assert (len(stored(season)), stored(other)) == (2, [])


def test_one_locked_season_stops_the_whole_year(year, season, as_user):
    client = as_user("administrator")
    preview = offer(client, year)
    locked = by_hand(slug="stikine-2022", project=STIKINE["project"], year=2022, finished=True)
    page = client.get(confirm(client, preview).url)
    assert "stikine-2022 is locked" in page.text
    assert (len(stored(season)), stored(locked)) == (1, [])


def test_a_preview_that_is_out_of_date_loads_nothing(stikine, as_user):
    client = as_user("administrator")
    preview = offer(client, stikine)
    season = by_hand(slug="stikine-2022", project=STIKINE["project"])
    again = client.get(confirm(client, preview).url)
    assert (outcomes(again), stored(season)) == ({"stikine-2022": Outcome.FILLED}, [])


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: path.write_bytes(b"date,site"), "is not a season folder or archive"),
        (lambda path: zipfile.ZipFile(path, "w").close(), "it has no season.toml"),
        (lambda path: path.write_bytes(path.read_bytes()[:999]), "is damaged or cut short"),
        (lambda path: rezipped(path, **{"stikine-2022.zip": b""}), "is not as it was archived"),
        (
            lambda path: rezipped(path, SHA256SUMS=b"", **{"stikine-2022.zip": b"PK\3\4"}),
            "stikine-2022.zip is damaged",
        ),
    ],
)
def test_a_bad_file_is_named_with_its_fault(year, season, as_user, settings, spoil, words):
    spoil(year)
    page = offer(as_user("administrator"), year)
    assert "seasons-2022.zip was not loaded" in page.text
    assert words in page.text
    assert str(settings.HOME) not in page.text
    assert len(stored(season)) == 1


def test_a_file_that_is_missing_or_too_large_is_asked_for_again(stikine, as_user, monkeypatch):
    monkeypatch.setattr("fieldforms.tables.limits.MAX_UPLOAD_BYTES", 10)
    client = as_user("administrator")
    assert client.post(UPLOAD).context["problem"]
    assert "escapement load" in offer(client, stikine).context["problem"]


@pytest.mark.parametrize(
    "names",
    [
        {"slug": "stikine-2022", "project": STIKINE["project"], "year": 2022},
        {"slug": "stik", "project": STIKINE["project"], "year": 2022},
        {"slug": "stikine-2022", "project": "Stikine"},
        {"slug": "test-2026", "project": "Test"},
    ],
)
def test_a_season_made_by_hand_becomes_the_archives(stikine, as_user, people, names):
    made, client = by_hand(people.leader, **names), as_user("leader")
    change_protocol(season=made, author="leader", peak_count=5)
    preview = offer(client, stikine, DATA_TAB(made.slug))
    assert "its protocol will be replaced" in preview.text
    assert Season.objects.get(pk=made.pk).protocol == made.protocol
    confirm(client, preview)
    assert assert_is_stikine().pk == made.pk
    assert client.get("/seasons/stikine-2022/protocol/").status_code == 200
    assert outcomes(offer(client, stikine)) == {"stikine-2022": Outcome.MERGED}


def test_an_empty_season_that_was_set_up_is_replaced_only_on_request(stikine, season, as_user):
    client = as_user("administrator")
    preview = offer(client, stikine, DATA_TAB(season.slug))
    assert outcomes(preview) == {"stikine-2022": Outcome.CREATED}
    confirm(client, client.get(preview.request["PATH_INFO"], {"replace": "yes"}))
    assert assert_is_stikine().pk == season.pk


def test_a_season_made_by_hand_can_be_kept(stikine, as_user):
    made, client = by_hand(slug="test", project="Test"), as_user("administrator")
    preview = offer(client, stikine, DATA_TAB("test"))
    confirm(client, client.get(preview.request["PATH_INFO"], {"replace": "no"}))
    assert assert_is_stikine().pk != made.pk


@pytest.mark.parametrize("has", ["rows", "rows on a tablet"])
def test_a_season_in_use_is_never_replaced_by_another(stikine, season, as_user, has):
    if has == "rows":
        enter(season)
    else:
        Device.objects.create(season=season, device_id=uuid.uuid4(), waiting=3)
    client = as_user("administrator")
    preview = offer(client, stikine, DATA_TAB(season.slug))
    confirm(client, client.get(preview.request["PATH_INFO"], {"replace": "yes"}))
    assert slugs() == {"chilkat-2022", "stikine-2022"}


def test_a_leader_cannot_move_their_empty_season_into_anothers_project(stikine, as_user, people):
    by_hand(slug="stikine-2026", project=STIKINE["project"])
    made = by_hand(people.leader, slug="stikine-2022", project="Mine")
    assert "loads" not in offer(as_user("leader"), stikine, DATA_TAB(made.slug)).context
    run("load", stikine)
    assert assert_is_stikine().pk == made.pk


def test_another_species_study_with_the_same_short_name_is_not_taken_over(stikine):
    coho = by_hand(
        slug="stikine-2022", project="Stikine coho", species="coho", sites=CHILKAT["sites"]
    )
    with pytest.raises(CommandError, match="already Stikine coho"):
        run("load", stikine)
    assert Season.objects.get().protocol == coho.protocol


def test_sites_that_a_tablet_may_have_used_are_kept(stikine):
    made = by_hand(**STIKINE | {"sites": [{"name": "Verrett River", "events": [2]}]})
    Device.objects.create(season=made, device_id=uuid.uuid4())
    run("load", stikine)
    names = {site.name for site in assert_is_stikine().protocol.sites}
    assert names >= {"Verrett River", "Kelsall River"}


def test_a_season_with_rows_keeps_its_protocol(stikine):
    enter(made := start_season(protocol=read_protocol(STIKINE)), fish_number=9)
    run("load", stikine)
    assert (Season.objects.get().protocol, len(stored(made))) == (made.protocol, 2)


def test_an_empty_season_takes_a_plain_folders_protocol_and_records_the_old_one(db):
    by_hand(slug="blossom-2005", project="Blossom")
    assert "protocol is replaced" in run("load", DEMO_SEASONS / "blossom-2005")
    season = Season.objects.get()
    assert (season.year, "large" in season.protocol.class_names) == (2005, True)
    assert season.protocol_changes.get().before["size_classes"][0]["name"] == "adult"
    assert "no row was new" in run("load", DEMO_SEASONS / "blossom-2005")


def test_the_browser_takes_a_zipped_folder_only_while_its_season_has_no_rows(as_user, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "blossom.zip", "w") as packed:
        for file in (DEMO_SEASONS / "blossom-2005").iterdir():
            packed.write(file, f"blossom/{file.name}")
    client = as_user("administrator")
    assert confirm(client, offer(client, path)).url == "/seasons/blossom-2005/"
    assert "It has no history" in offer(client, path).text


@pytest.mark.parametrize("unzipped", [0, 1, 2])
def test_the_command_loads_a_year_however_far_it_is_unzipped(year, season, tmp_path, unzipped):
    if unzipped:
        with zipfile.ZipFile(year) as packed:
            packed.extractall(year := tmp_path / "year")
    for inner in list(year.glob("*.zip")) if unzipped == 2 else ():
        with zipfile.ZipFile(inner) as packed:
            packed.extractall(inner.with_suffix(""))
        inner.unlink()
    assert run("load", year).count("rows stored") == 2
    assert len(stored(season)) == 2
    assert_is_stikine()
    assert run("load", year).count("no row was new") == 2
    with pytest.raises(CommandError, match=r'escapement estimate ".*chilkat-2022'):
        run("estimate", year)

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fieldforms.imports.drafts import Progress
from fieldforms.models import Inspection
from fieldforms.tables import limits
from tests.cast import edit, stored
from tests.fieldforms.reading.sheets import bring, preview

UPLOAD = "/seasons/chilkat-2022/data/import/"
SHEET = "date,site,marked,length\n2022-08-15,Kelsall River,N,815\n"


@pytest.mark.parametrize(("name", "status"), [("crew", 403), ("regional", 403), ("outsider", 404)])
def test_only_a_leader_imports(as_user, name, status):
    assert as_user(name).post(UPLOAD, {"pasted": SHEET}).status_code == status


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "is not a table"),
        (b"x" * (limits.MEGABYTE + 1), "larger than 1 MB"),
    ],
    ids=["empty", "no table", "too large"],
)
def test_a_file_that_cannot_be_taken_is_refused_by_name(as_user, monkeypatch, content, message):
    monkeypatch.setattr(limits, "MAX_UPLOAD_BYTES", limits.MEGABYTE)
    page = as_user("leader").post(
        UPLOAD, {"file": SimpleUploadedFile("fish.csv", content)}, follow=True
    )
    assert "fish.csv" in page.text
    assert message in page.text


def test_pressing_import_twice_stores_once(as_user, season):
    leader = as_user("leader")
    page = leader.post(UPLOAD, {"pasted": SHEET}, follow=True)
    for _ in range(2):
        done = leader.post(
            page.request["PATH_INFO"], {"import": page.context["preview"].token}, follow=True
        )
        assert done.context["account"]["added"] == 1
    assert len(stored(season)) == season.imports.count() == 1


def test_progress_can_be_read_while_rows_are_being_stored(as_user, season):
    key = preview(season, SHEET).draft.key
    rows = Progress(season, key).through(range(5000), "Storing", 5000)
    assert next(row for row in rows if row == 2500)
    told = as_user("leader").get(f"{UPLOAD}{key}/progress/").json()
    assert told == {"doing": "Storing", "done": 2000, "total": 5000}


def test_corrected_rows_are_undone_only_once_the_leader_has_seen_them(as_user, season):
    leader, done = as_user("leader"), bring(season, SHEET)
    address = f"/seasons/chilkat-2022/data/imports/{done.key}/"
    fish = edit(Inspection.of(season).get(), length_mm=851, by="crew")
    page = leader.get(address)
    assert "<del>815</del> → <ins>851</ins>" in page.text
    edit(fish, sex="F", by="crew")
    page = leader.post(f"{address}undo/", {"corrections_too": page.context["token"]}, follow=True)
    assert ("Nothing was undone" in page.text, len(stored(season))) == (True, 1)
    leader.post(f"{address}undo/", {"corrections_too": page.context["token"]})
    assert stored(season) == []


@pytest.mark.parametrize(
    ("tag", "count", "key"),
    [("4101", 3, "tagged counts"), ("", 600_000, "column:spawning_ground:fishcount")],
)
def test_a_count_that_cannot_be_right_stops_the_import(season, tag, count, key):
    sheet = f"date,site,marked,tag_number,fish_count\n2022-08-15,Kelsall River,Y,{tag},{count}\n"
    shown = preview(season, sheet)
    assert [question.key for question in shown.findings.open_questions] == [key]
    assert not shown.ready

import csv
import hashlib
import io
import json
import shutil
import subprocess
import zipfile

import frictionless
import pytest
from python_calamine import CalamineWorkbook

from escapement.archive.writing import write_archive
from fieldforms.errors import InputError
from fieldforms.folders.reading import read_folder
from fieldforms.services.seasons import start_season
from tests.cast import edit, enter
from tests.needs import needs_libreoffice


def unpacked(season, folder):
    with (folder / "season.zip").open("wb") as file:
        write_archive(season, file)
    shutil.unpack_archive(folder / "season.zip", folder / "season")
    return folder / "season"


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def archive(season, tmp_path):
    fish = enter(
        season,
        "captures",
        time="725",
        sex="F",
        length_mm=450,
        scale_card=1,
        scale_column=1,
        tag_number="0042",
        comment='=1;"a"\nb',
    )
    edit(fish, wand_head="NE", river_km="NE")
    enter(
        season,
        "scale_ages",
        gear="drift gillnet",
        scale_card=1,
        scale_column=1,
        age="R.3",
        age_error="3",
    )
    enter(season, tag_number="42", length_mm="NE", gear="C")
    edit(enter(season), voided=True)
    return unpacked(season, tmp_path)


def test_the_validator_accepts_an_archive_and_catches_a_wrong_code(archive):
    report = frictionless.validate(archive / "datapackage.json")
    assert report.flatten(["type", "message"]) == []
    captures = archive / "captures.csv"
    captures.write_bytes(captures.read_bytes().replace(b",F,", b",Q,"))
    report = frictionless.validate(archive / "datapackage.json", name="captures")
    assert report.flatten(["type"]) == [["constraint-error"]]


def test_every_file_has_its_checksum(archive):
    listed = dict(
        line.split("  ")[::-1] for line in (archive / "SHA256SUMS").read_text().splitlines()
    )
    files = [path for path in archive.rglob("*.*") if path.is_file()]
    assert listed == {
        p.relative_to(archive).as_posix(): hashlib.sha256(p.read_bytes()).hexdigest() for p in files
    }


def test_the_readme_has_the_versions_codes_and_protocol(archive):
    readme = (archive / "README.txt").read_text("utf-8")
    for words in (
        "archive format 1",
        "SO = spawned out",
        "3: regenerated",
        'slug = "chilkat-2022"',
    ):
        assert words in readme


def test_asl_has_the_labs_age_on_its_fish(archive):
    caught, recovered = table(archive / "asl.csv")
    assert len(caught) == 22
    names = ("SAMPLE_DATE", "LENGTH_MM", "FW_AGE", "SW_AGE", "AGE_EUROPEAN", "AGE_ERROR_CODE")
    assert [caught[name] for name in names] == ["2022-06-20", "450", "", "3", "R.3", "3"]
    assert (recovered["GEAR"], recovered["LENGTH_MM"]) == ("carcass", "")


def test_blossom_is_valid_and_has_its_published_counts(demo, tmp_path):
    # Pahlke and Magnus (2006): 170 large fish marked, and 49 recaptured.
    archive = unpacked(demo("blossom-2005"), tmp_path)
    large = json.loads((archive / "estimate.json").read_text())["classes"]["large"]
    row = next(r for r in table(archive / "results/abundance.csv") if r["size_class"] == "large")
    assert (large["marked"], row["recaptured"]) == (170, "49")
    assert frictionless.validate(archive / "datapackage.json").flatten(["message"]) == []


@needs_libreoffice
def test_libreoffice_opens_the_workbook(archive, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "ods", "season.xlsx"]
    subprocess.run(command, cwd=archive, check=True, capture_output=True)
    workbook = CalamineWorkbook.from_path(archive / "season.ods")
    assert {"captures", "exclusions", "abundance", "composition"} <= set(workbook.sheet_names)
    assert {"0042", 450, '=1;"a"\nb'} <= set(workbook.get_sheet_by_name("captures").to_python()[1])


def test_an_altered_zip_is_refused_and_an_altered_folder_says_so(archive, tmp_path):
    captures = archive / "captures.csv"
    captures.write_bytes(captures.read_bytes().replace(b",450,", b",850,"))
    assert "history does not come along" in read_folder(archive).notes[0]
    with pytest.raises(InputError, match=r"captures\.csv is missing or is not as it was archived"):
        read_folder(tmp_path / shutil.make_archive(tmp_path / "altered", "zip", archive))


def test_a_later_format_is_refused(archive):
    (archive / "datapackage.json").write_text('{"escapement": {"format_version": 2}}')
    with pytest.raises(InputError, match="archive format 2"):
        read_folder(archive)


def test_a_failed_analysis_does_not_keep_the_data_from_being_archived(
    season, tmp_path, monkeypatch
):
    enter(season)
    monkeypatch.setattr("analysis.recompute.estimate.analyse_stored", lambda *_, **__: 1 / 0)
    archive = unpacked(season, tmp_path)
    assert len(table(archive / "spawning_ground.csv")) == 1
    assert "the analysis failed" in (archive / "README.txt").read_text("utf-8")


def test_a_year_holds_the_seasons_that_its_reader_may_export(api, people, season):
    start_season(protocol=season.protocol.changed(slug="taku-2022", project="Taku River Chinook"))

    def seasons(name):
        content = api(name).get("/api/v1/archives/2022/").getvalue()
        return [n for n in zipfile.ZipFile(io.BytesIO(content)).namelist() if n.endswith(".zip")]

    assert seasons("regional") == ["chilkat-2022.zip", "taku-2022.zip"]
    assert seasons("leader") == ["chilkat-2022.zip"]
    assert api("crew").get("/api/v1/archives/2022/").status_code == 404
    assert api("crew").get("/api/v1/seasons/chilkat-2022/archive/").status_code == 403

import json
import shutil
import zipfile
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from analysis.models import Estimate
from analysis.recompute import refresh
from fieldforms.errors import InputError
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder
from fieldforms.models import Capture, Project, Season
from fieldforms.services.seasons import change_protocol
from tests.cast import DEMO_SEASONS, edit, stored
from tests.fieldforms.reading.sheets import REAL_FILES, filled, workbook

CAPTURES = (
    "date,site,fish_number,length_mm,tag_number\n2005-07-08,Camp,1,770,0042\n"
    + "2005-07-09,Camp,,700,\n" * 2
)


@pytest.fixture
def folder(tmp_path):
    shutil.copy(DEMO_SEASONS / "blossom-2005" / "season.toml", tmp_path)
    (tmp_path / "captures.csv").write_text(CAPTURES)
    return tmp_path


def load(folder, captures=None):
    if captures:
        (folder / "captures.csv").write_text(captures)
    return load_season(read_folder(folder))


def run(*arguments):
    out = StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=StringIO())
    return out.getvalue()


def test_a_folder_as_people_save_it_gives_the_same_rows_as_a_clean_one(folder):
    clean = [filled(row) for row in read_folder(folder).tables["captures"]]
    (folder / "captures.csv").unlink()
    messy = "Blossom River\r\n\r\nDATE;Location;Fish #; MEF ;Tag #\r\n"
    messy += "8-Jul;Camp;1;770,0;0042\r\n9-Jul;Camp;;700;no tag\r\n;;;700;-\r\n;;;;\r\n"
    (folder / "Captures.CSV").write_bytes(messy.encode("utf-16"))
    assert [filled(row) for row in read_folder(folder).tables["captures"]] == clean


def test_a_printed_table_serves_as_a_form_and_what_is_left_out_is_told(folder):
    shutil.copy(REAL_FILES / "chickamin-2001-setnet-effort.tsv", folder / "set_net_shifts.tsv")
    assert (
        "set_net_shifts.tsv, row 81: left out. Printed twice, and counted once as row 74."
        in read_folder(folder).notes
    )


def test_of_a_workbook_the_one_sheet_with_the_forms_columns_is_read(folder):
    fish = [["date", "site", "marked"], ["2005-08-20", "Creek", "N"]]
    (folder / "spawning_ground.xlsx").write_bytes(workbook(Notes=[["Read me"]], Fish=fish))
    assert read_folder(folder).tables["spawning_ground"][0]["site"] == "Creek"
    (folder / "spawning_ground.xlsx").write_bytes(workbook(July=fish, August=fish))
    with pytest.raises(InputError, match="several sheets"):
        read_folder(folder)


def test_one_file_can_show_the_order_of_day_and_month_for_another(folder):
    (folder / "spawning_ground.csv").write_text("date,site,marked\n9/8/2005,Creek,N\n")
    with pytest.raises(InputError, match=r"spawning_ground\.csv, row 2, date: .* month or its day"):
        read_folder(folder)
    (folder / "captures.csv").write_text("date,site,tag_number\n13/7/2005,Camp,42\n")
    assert read_folder(folder).tables["spawning_ground"][0]["date"] == "2005-08-09"


@pytest.mark.parametrize(
    ("captures", "message"),
    [
        (CAPTURES.replace("770", "8l0"), 'captures.csv, row 2, length_mm: "8l0" is not a length.'),
        (
            CAPTURES.replace("07-08", "02-30"),
            'captures.csv, row 2, date: "2005-02-30" is not a date.',
        ),
        (CAPTURES.replace("2005-07-08", ""), "captures.csv, row 2, date: A date is needed."),
        (CAPTURES.replace("08,Camp", "08,"), "captures.csv, row 2, site: A site is needed."),
        (
            CAPTURES.replace("length_mm", "lenght_mm"),
            'row 1: This form has no column "lenght_mm". Is it length_mm?',
        ),
        (
            CAPTURES.replace("fish_number", "length_mm"),
            'row 1: Two columns are headed "length_mm".',
        ),
        (
            CAPTURES.replace("770", "1,020"),
            "captures.csv, row 2: It has more cells than the header.",
        ),
        (CAPTURES.partition("\n")[2], "captures.csv, row 1: there is no header."),
    ],
)
def test_bad_input_is_named_and_nothing_is_stored(folder, db, captures, message):
    (folder / "captures.csv").write_text(captures)
    with pytest.raises(CommandError) as error:
        run("load", folder)
    assert message in str(error.value)
    assert not Project.objects.exists()


def test_a_second_load_changes_nothing_even_after_a_correction(folder, db):
    season, added = load(folder)
    edit(Capture.of(season).first(), fish_number=9, length_mm=870)
    edit(Capture.of(season).last(), voided=True)
    before = stored(season, "captures"), Season.objects.get().revision
    assert (added, load(folder)[1]) == (3, 0)
    assert (stored(season, "captures"), Season.objects.get().revision) == before


def test_an_edited_folder_changes_its_numbered_fish_and_adds_its_new_ones(folder, db):
    load(folder)
    season, added = load(folder, CAPTURES.replace("770,0042", "775,42") + "2005-07-09,Camp,,700,\n")
    assert added == 1
    assert [(f["length_mm"], f["tag_number"]) for f in stored(season, "captures")] == [
        (775, "0042"),
        *[(700, None)] * 3,
    ]


def test_an_edit_to_a_fish_with_no_number_is_refused_rather_than_doubled(folder, db):
    season, _ = load(folder)
    with pytest.raises(InputError, match="another version of this folder"):
        load(folder, CAPTURES.replace("700", "705", 1))
    assert len(stored(season, "captures")) == 3


def test_a_locked_season_takes_no_news_from_its_folder(folder, db):
    change_protocol(season=load(folder)[0], author="leader", finished=True)
    assert load(folder)[1] == 0
    with pytest.raises(InputError, match="locked"):
        load(folder, CAPTURES + "2005-07-10,Camp,2,800,43\n")


def test_a_folder_zipped_by_hand_is_read(folder):
    with zipfile.ZipFile(folder / "season.zip", "w") as packed:
        for name in ("season.toml", "captures.csv"):
            packed.write(folder / name, f"blossom/{name}")
    assert len(read_folder(folder / "season.zip").tables["captures"]) == 3


def test_a_zip_that_points_outside_its_folder_is_refused(folder):
    with zipfile.ZipFile(folder / "season.zip", "w") as packed:
        packed.write(folder / "season.toml", "season.toml")
        packed.writestr("../captures.csv", CAPTURES)
    with pytest.raises(InputError, match="outside its folder"):
        read_folder(folder / "season.zip")


def test_a_simulated_folder_loads_and_its_estimate_covers_the_truth(tmp_path, db):
    run("simulate", tmp_path / "run", "--run", 1500, "--seed", 3, "--capture-rate", 0.3)
    truth = json.loads((tmp_path / "run" / "truth.json").read_text())
    result = json.loads(run("estimate", tmp_path / "run", "--json"))
    low, high = result["classes"]["large"]["ci"]
    assert (truth["total"], truth["scenario"]["capture_rate"]) == (1500, 0.3)
    assert low < truth["classes"]["large"] < high
    lines = sum(len(file.read_text().splitlines()) - 1 for file in tmp_path.glob("run/*.csv"))
    assert load(tmp_path / "run")[1] == lines


def test_simulate_overwrites_no_real_season_and_names_a_bad_option(folder):
    with pytest.raises(CommandError, match="were not simulated"):
        run("simulate", folder)
    with pytest.raises(CommandError, match="--tag-loss must be from 0 to 1"):
        run("simulate", folder / "new", "--tag-loss", 2)
    assert (folder / "captures.csv").read_text() == CAPTURES


def test_sites_that_the_rows_name_go_in_order_of_name_whatever_the_order_of_the_rows(folder):
    names = ["km 10", "Upper", "km 9", "lower"]
    for order in names, names[::-1]:
        rows = "".join(f"2005-08-20,{name},N\n" for name in order)
        (folder / "spawning_ground.csv").write_text(f"date,site,marked\n{rows}")
        sites = [site.name for site in read_folder(folder).protocol.sites if site.name in names]
        assert sites == ["km 9", "km 10", "lower", "Upper"]


def test_a_folder_gives_the_same_figures_estimated_directly_or_loaded_first(demo):
    direct = json.loads(run("estimate", DEMO_SEASONS / "chena-1991", "--json"))
    season = demo("chena-1991")
    refresh(season.pk)
    stored = Estimate.objects.get(season=season).result
    assert direct["classes"]["all"]["strata"]["recovery"] == ["Lower", "Middle", "Upper"]
    assert stored["classes"] == direct["classes"]

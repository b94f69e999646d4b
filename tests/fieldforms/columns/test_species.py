import io
import re
import uuid
import zipfile

import pytest

from analysis.recompute import analyse_rows, refresh
from fieldforms.models import FORMS, PeakSurvey
from fieldforms.protocol import read_protocol
from fieldforms.protocol.toml import from_toml, to_toml
from fieldforms.services.seasons import change_protocol, start_season
from fieldforms.species import species_of_project
from fieldforms.sync import Sender, Submission, record_all
from tests.analysis.dashboard.page_text import links
from tests.cast import CHILKAT, change, enter, stored
from tests.fieldforms.reading.sheets import read

COHO = {"species": "Coho salmon", "length_type": "Fork length"}
OF_ANOTHER_PROJECT = re.compile(r"chinook|tshawytscha|\bchin\b|mid.?eye|\bMET?F\b", re.IGNORECASE)


@pytest.mark.parametrize(
    ("typed", "name", "latin_name"),
    [
        ("king", "Chinook", "Oncorhynchus tshawytscha"),
        ("Sockeye", "sockeye", "Oncorhynchus nerka"),
        ("silver salmon", "coho", "Oncorhynchus kisutch"),
        ("pink", "pink", "Oncorhynchus gorbuscha"),
        ("chum", "chum", "Oncorhynchus keta"),
        ("steelhead trout", "steelhead", "Oncorhynchus mykiss"),
        ("Dolly Varden", "Dolly Varden", ""),
    ],
)
def test_the_analysis_is_told_the_species(typed, name, latin_name):
    settings = read_protocol(CHILKAT | {"species": typed}).as_json()
    assert (settings["species"], settings["latin_name"]) == (name, latin_name)


def test_a_project_is_not_named_for_its_creek():
    assert species_of_project("Coho Creek sockeye").name == "sockeye"
    assert species_of_project("Steelhead River") is None


def test_starting_values_follow_the_species_and_a_leaders_own_stay():
    coho = read_protocol(CHILKAT | {"plausible": {"smallest_female_mm": 410}}).changed(**COHO)
    assert (coho.latin_name, coho.species_code) == ("Oncorhynchus kisutch", "430")
    assert (coho.plausible.smallest_female_mm, coho.plausible.length_mm) == (410, (180, 990))


def test_a_written_protocol_takes_a_species_and_a_column_typed_into_it():
    written = to_toml(read_protocol(CHILKAT))
    edited = from_toml(f'species = "chum"\n{written}[[columns]]\ntable = "captures"\nname = "vial"')
    assert (edited.latin_name, edited.plausible.length_mm) == ("Oncorhynchus keta", (300, 950))
    assert [column.name for column in edited.columns] == ["vial"]
    assert from_toml(to_toml(edited)) == edited


def test_the_analysis_believes_the_lengths_that_the_forms_do():
    fish = {"spawning_ground": [change(length_mm=1100)["fields"]]}
    chinook, coho = (analyse_rows(fish, read_protocol(CHILKAT | each)) for each in ({}, COHO))
    assert (chinook["classes"]["large"]["inspected"], coho["classes"]["large"]["inspected"]) == (
        1,
        0,
    )


@pytest.mark.parametrize(
    ("heading", "asked"), [("Fork length", False), ("Length (FL)", False), ("MEF", True)]
)
def test_only_the_projects_own_measure_is_read_as_the_length_unasked(heading, asked):
    findings = read(f"Date,Site,Marked,{heading}\n2022-08-15,Kelsall River,N,600\n", **COHO)
    assert bool(findings.open_questions) == asked
    assert findings.rows["captures"][0].cells.get("length_mm") == (None if asked else 600)


def test_rows_and_tablets_follow_a_change_of_species(season, sync, api):
    day = {"date": "2022-06-20", "site": "Gillnet"}
    enter(season, "drifts", chinook=3, **day)
    enter(season, "cwt_heads", date="2022-06-20", event="1", species_code="411")
    before = season.revision
    change_protocol(season=season, author="leader", **COHO)
    sync(change("drifts", chinook=1, **day), change("drifts", catch=2, **day))
    pulled = api("crew").get(f"/api/v1/seasons/{season.slug}/changes/?since={before}").json()
    assert [drift["catch"] for drift in pulled["rows"]["drifts"]] == [3, 1, 2]
    assert stored(season, "cwt_heads")[0]["species_code"] is None


def texts_of(name, content):
    """A file's text, or that of each file inside it."""
    if content[:2] != b"PK":
        return {name: content.decode(errors="ignore")} if not name.endswith(".png") else {}
    files = zipfile.ZipFile(io.BytesIO(content))
    inside = (texts_of(f"{name}/{each}", files.read(each)) for each in files.namelist())
    return {each: text for texts in inside for each, text in texts.items()}


def coho_season(year):
    named = {"slug": f"berners-{year}", "project": "Berners River coho", "year": year}
    days = {"starts": f"{year}-06-01", "ends": f"{year}-09-15", "replicates": 100}
    classes = {"size_classes": [{"name": "adult", "min_mm": 0}]}
    season = start_season(protocol=read_protocol(CHILKAT | COHO | named | days | classes))
    net = {"date": f"{year}-06-20", "site": "Gillnet"}
    creek = {"date": f"{year}-08-15", "site": "Kelsall River"}
    found = [("drifts", net | {"catch": 5}), ("set_net_shifts", net | {"large_catch": 1})]
    found += [("cwt_days", {"date": net["date"], "event": "1", "examined": 30})]
    found += [(PeakSurvey.table, creek | {"live": year - 2000})]
    for n in range(30):
        fish = {"sex": "MF"[n % 2], "length_mm": 550 + 5 * n, "age": ("1.1", "2.1", "2.0")[n % 3]}
        head = {"adipose_clip": "Y", "cinch_strap": "77"} if n == 1 else {}
        found += [("captures", net | fish | {"gear": "drift gillnet", "tag_number": n + 1})]
        mark = {"tag_number": n + 1} if n % 3 else {"marked": "N"}
        found += [("spawning_ground", creek | fish | mark | head)]
    submissions = [Submission(table=table, id=uuid.uuid4(), fields=cells) for table, cells in found]
    record_all(season, submissions, Sender())
    change_protocol(season=season, author="leader", finished=True)
    refresh(season.pk)
    return season


def test_a_coho_project_with_fork_lengths_hears_of_no_other(people, as_user):
    coho_season(2021)
    season = coho_season(2022)
    people.leader.memberships.update(project=season.project)
    leader, home = as_user("leader"), f"/seasons/{season.slug}/"
    api = f"/api/v1{home}"
    waiting = ["/", home, f"{home}report.docx", f"{api}archive/", f"{api}changes/"]
    waiting += [f"{api}exports/shipping_list.csv", *(f"{api}{table}/" for table in FORMS)]
    waiting += [f"{home}rows/drifts/{stored(season, 'drifts')[0]['id']}/"]
    texts, kinds = {}, set()
    for path in waiting:
        # One of each kind of page: the season's, and not every fish's.
        kind = re.sub(r"\?.*|#.*|[0-9a-f-]{36}|\d+", "", path)
        if kind in kinds or not path.startswith("/") or path.startswith(("/static", "/api/docs")):
            continue
        kinds.add(kind)
        response = leader.get(path, follow=True)
        assert response.status_code == 200, path
        texts |= texts_of(path, response.getvalue())
        waiting += links(response) if "text/html" in response["Content-Type"] else ()

    assert {f"{home}{page}/" for page in ("composition", "protocol/forms", "report")} <= {*texts}
    found = {n: hit[0] for n, text in texts.items() if (hit := OF_ANOTHER_PROJECT.search(text))}
    assert found == {}
    assert "Oncorhynchus kisutch" in texts[f"{home}report.docx/word/document.xml"]
    asl = texts[f"{api}archive//asl.csv"].splitlines()[1].split(",")
    assert (asl[4], asl[13]) == ("tip of snout to fork of tail", "coho")
    assert ",430," in texts[f"{api}exports/shipping_list.csv"]

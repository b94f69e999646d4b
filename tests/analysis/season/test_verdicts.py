"""A judgement is made once, in the result, and every output repeats it."""

import csv
import io
import json
import zipfile

import pytest

from analysis.models import Estimate
from analysis.report.plain_text import as_plain_text
from analysis.season.cautions import catalog
from escapement.archive.writing import write_archive
from fieldforms.services.seasons import change_protocol
from tests.analysis.dashboard.page_text import words
from tests.analysis.dashboard.stages import settle
from tests.analysis.season.seasons import Season, context, doubts

VERDICTS = ("status", "bounds_spanned", "chance_of_goal", "inriver_status", "precision")
GOALS = {"escapement_goal": [100, 900], "inriver_goal": [100, 900], "finished": True}


@pytest.mark.parametrize(
    ("counts", "code"),
    [
        ((60, 60, 7), "few_recaptures"),
        ((60, 12, 12), "saturated"),
        ((12, 60, 12), "saturated"),
        ((60, 60, 0), "no_recaptures"),
    ],
)
def test_an_unreliable_estimate_gets_no_verdict_and_says_why(counts, code):
    season = Season(**GOALS)
    season.experiment(*counts)
    result = season.analyse()
    escapement = result["escapement"]
    assert (escapement["reliable"], {escapement[key] for key in VERDICTS}) == (False, {None})
    assert doubts(result)[0] == code


def test_one_more_recapture_makes_it_reliable():
    season = Season(**GOALS)
    season.experiment(60, 60, 8)
    escapement = season.analyse()["escapement"]
    assert (escapement["reliable"], escapement["status"]) == (True, "within")  # 61 × 61 ÷ 9 − 1


def test_a_class_scaled_from_an_unreliable_one_is_unreliable():
    season = Season(goal_class="medium", **GOALS)
    season.protocol["size_classes"][0]["from_fraction"] = {"of": ["large"]}
    season.experiment(60, 12, 12)
    season.inspect(30, length_mm=500)
    result = season.analyse()
    escapement = result["escapement"]
    assert (round(escapement["estimate"]), escapement["status"]) == (150, None)
    assert doubts(result)[0] == "fraction_reference_unreliable"
    assert context(result, "fraction_reference_unreliable") == {"classes": "large fish"}


def test_no_output_gives_a_verdict_that_the_page_withholds(demo, as_user, api):
    season = demo("blossom-2005")  # its medium fish have 5 recaptures
    change_protocol(season=season, author="leader", goal_class="medium", replicates=200, **GOALS)
    settle(season)
    assert "Do not act on it" in words(as_user("leader").get(season.get_absolute_url()))
    rest = api("leader").get(f"/api/v1/seasons/{season.slug}/estimate/").json()
    write_archive(season, file := io.BytesIO())
    archive = zipfile.ZipFile(file)
    for result in rest, json.loads(archive.read("estimate.json")):
        assert {result["escapement"][key] for key in VERDICTS} == {None}
    (row,) = csv.DictReader(archive.read("results/escapement.csv").decode("utf-8-sig").splitlines())
    assert (row["status"], catalog.FEW_RECAPTURES(recaptured=5).text in row["doubts"]) == ("", True)
    assert "Do not act on it" in " ".join(as_plain_text(rest, season.protocol).split())


def test_pages_wait_for_a_result_that_an_older_version_made(demo, as_user):
    season = demo("blossom-2005")
    Estimate.objects.create(season=season, version="0.1.0", result_json='{"classes": {}}')
    assert "Working it out" in words(as_user("leader").get(season.get_absolute_url()))
    assert "Not computed yet" in words(as_user("leader").get("/region/"))

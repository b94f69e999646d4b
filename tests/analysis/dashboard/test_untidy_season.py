"""What a leader does about untidy rows, from the page to the archive."""

import io
import re
from html import unescape

from analysis.models import Estimate
from analysis.recompute import analyse_rows
from analysis.season.counting.harvest import CAUSES
from escapement.archive.writing import write_archive
from fieldforms.folders.reading import read_folder
from fieldforms.models import Exclusion
from fieldforms.services.review import accept_flags
from fieldforms.services.seasons import change_protocol
from tests.analysis.dashboard.page_text import words
from tests.analysis.dashboard.stages import settle
from tests.cast import edit, enter


def test_the_analysis_and_the_forms_agree_on_causes():
    assert tuple(Exclusion.columns["cause"].labels) == CAUSES


def test_an_impossible_length_counts_once_accepted_and_until_it_changes(
    transactional_db, season, tmp_path
):
    def inspected():
        settle(season)
        return Estimate.of(season).result["classes"]["large"]["inspected"]

    fish = enter(season, length_mm=1350)
    assert inspected() == 0
    accept_flags(season=season, flags=season.flags.all(), reason="Measured twice", by="leader")
    assert inspected() == 1

    write_archive(season, file := io.BytesIO())
    (tmp_path / "season.zip").write_bytes(file.getvalue())
    folder = read_folder(tmp_path / "season.zip")
    assert analyse_rows(folder.tables, folder.protocol) == Estimate.of(season).result

    edit(fish, length_mm=1530)
    assert inspected() == 0


def test_a_leader_is_offered_the_correction_of_a_shift_and_adopts_it(season, as_user):
    for tag in range(1, 21):
        enter(season, "captures", tag_number=tag, length_mm=800)
    for tag in range(1, 11):
        enter(season, tag_number=tag, upper_punch="Y", length_mm=820)
    for length in [670] * 10 + [820] * 10:
        enter(season, length_mm=length)
    settle(season)
    leader, url = as_user("leader"), season.get_absolute_url()
    assert "20 mm longer" in words(leader.get(url))
    offer = re.search(r'href="([^"]*)">Try the correction', leader.get(url + "decide/").text)
    adopted = leader.post(url + "decide/" + unescape(offer[1]), {"reason": "Boards", "edits": 0})
    assert adopted.status_code == 302
    settle(season)
    assert Estimate.of(season).result["classes"]["large"]["inspected"] == 20
    assert "changed by −20 mm" in words(leader.get(url + "report/"))


def test_doubts_and_the_range_go_wherever_the_number_goes(season, as_user, api):
    for tag in range(1, 41):
        enter(season, "captures", tag_number=tag, length_mm=800)
    for tag in [*range(1, 13), *[None] * 30]:
        punch = "Y" if tag else "N"
        enter(season, date="2022-07-10", tag_number=tag, upper_punch=punch, length_mm=800)
    goal = {"escapement_goal": [60, 500], "marking_ends": "2022-07-25"}
    change_protocol(season=season, author="leader", **goal)
    settle(season)
    escapement = api("leader").get("/api/v1/seasons/chilkat-2022/estimate/").json()["escapement"]
    doubt, known = (
        "Marking goes on until 25 July, so the estimate will rise.",
        f"least {escapement['range'][0]:.0f}",
    )
    assert escapement["doubts"][0] == doubt
    url = season.get_absolute_url()
    for page in url, url + "report/", "/region/":
        text = words(as_user("leader").get(page))
        assert (doubt in text, known in text, "clears the goal" in text) == (True, True, True), page
        assert "within the goal" not in text.lower()

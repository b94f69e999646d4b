import csv
import io

import pytest

from analysis.recompute import refresh, stale_seasons
from fieldforms.models import Season
from fieldforms.services import labs
from tests.cast import enter, stored
from tests.fieldforms.reading.sheets import bring

SCALES = "/seasons/chilkat-2022/data/scales/"


@pytest.fixture
def sampled(season):
    """Card 1, column 1 is taken twice: once by a gear, and once by a tributary."""
    enter(season, "captures", scale_card=1, scale_column=1, length_mm=800, cinch_strap="026501")
    enter(season, "captures", scale_card=1, scale_column=2, length_mm=400, cinch_strap="26502")
    enter(season, scale_card=1, scale_column=1, length_mm=600)
    return season


def test_ages_list_what_did_not_match_and_what_is_still_out_and_set_off_a_recompute(
    sampled, as_user
):
    refresh(sampled.pk)
    bring(
        sampled, "Gear,Card,Col,Age,AEC\ndrift net,1,1,13,\ndrift net,1,2,,3\nfish wheel,1,1,12,\n"
    )
    work = labs.scales(sampled)
    assert (work.back, [fish["site"] for fish in work.still_out]) == (2, ["Kelsall River"])
    assert [reading["gear"] for reading, _ in work.unmatched] == ["fish wheel"]
    assert stale_seasons() == [sampled.pk]
    assert "1.3" in {row["age"] for row in refresh(sampled.pk).result["length_at_age"]}
    assert "fish wheel, card 1, column 1, age 1.2" in as_user("regional").get(SCALES).text


def test_an_error_code_in_a_fishs_own_row_is_a_scale_that_is_back(sampled):
    enter(sampled, scale_card=1, scale_column=2, age_error="3")
    enter(sampled, scale_card=1, scale_column=3, age_error="4")
    enter(sampled, age_error="4")
    bring(sampled, "Tributary,Card,Col,Age,AEC\nKelsall River,1,2,,3\n")
    assert labs.scales(sampled).back == 2
    assert labs.age_errors(sampled) == {"3": 1, "4": 2}


def test_an_age_read_at_last_clears_the_error_code(season):
    sheet = "Date,Site,Fish no.,Length,Marked,Age\n2022-08-10,Kelsall River,1,800,N,{}\n"
    for age, cells in ("E4", (None, "4")), ("1.3", ("1.3", None)):
        bring(season, sheet.format(age), {"form": "spawning_ground"}, overlap="newer")
        assert [(fish["age"], fish["age_error"]) for fish in stored(season)] == [cells]


def test_a_second_reading_from_the_lab_replaces_the_first(sampled):
    bring(sampled, "Tributary,Card,Col,Age\nKelsall River,1,1,1.3\n")
    done = bring(sampled, "Tributary,Card,Col,Age\nKelsall River,1,1,1.2\n", name="reread.csv")
    assert (done.account["added"], done.account["changed"]) == (0, 1)


def test_the_commissions_head_statuses_are_read_in_a_labs_words(sampled):
    words = ["Unresolved discrepancy", "Head lost", "Head not processed", "Blank wire", "Lost"]
    bring(sampled, "Head #,Tag code\n" + "".join(f"{n},{w}\n" for n, w in enumerate(words, 71)))
    found = {head["head_number"]: head["result"] for head in stored(sampled, "head_results")}
    assert [found[number] for number in sorted(found)] == [
        *("unresolved", "not processed", "not processed", "blank wire", "tag lost")
    ]


def test_a_numbered_head_status_is_not_taken_for_a_tag_code(sampled):
    meanings = {"code:head_results:result:2": "no tag", "code:head_results:result:9": "blank wire"}
    bring(sampled, "Head #,Tag status\n71,2\n72,9\n", meanings)
    heads = stored(sampled, "head_results")
    assert {(head["result"], head["tag_code"] or "") for head in heads} == {
        ("no tag", ""),
        ("blank wire", ""),
    }


def test_heads_match_without_their_leading_zeros(sampled, as_user):
    bring(sampled, "Head #,Tag code,Brood year\n26501,041234,2017\n99,no tag,\n")
    work = labs.heads(sampled)
    assert [fish["cinch_strap"] for fish in work.still_out] == ["26502"]
    assert [result["head_number"] for result, _ in work.unmatched] == ["99"]
    assert (
        "No fish has this cinch strap"
        in as_user("leader").get("/seasons/chilkat-2022/data/heads/").text
    )


@pytest.mark.parametrize(
    ("listed", "finding", "work", "count"),
    [
        ("card_list", {"age": "1.3"}, labs.scales, 3),
        ("shipping_list", {"result": "no tag"}, labs.heads, 2),
    ],
)
def test_a_list_that_the_lab_fills_in_imports_as_it_is(sampled, api, listed, finding, work, count):
    sent = api("leader").get(f"/api/v1/seasons/chilkat-2022/exports/{listed}.csv").getvalue()
    lines, back = csv.DictReader(io.StringIO(sent.decode("utf-8-sig"))), io.StringIO()
    writer = csv.DictWriter(back, lines.fieldnames)
    writer.writeheader()
    writer.writerows(line | finding for line in lines)
    bring(sampled, back.getvalue(), name=f"{listed}.csv")
    assert (work(sampled).back, work(sampled).still_out, work(sampled).unmatched) == (count, [], [])


def test_a_leader_edits_the_age_error_codes(as_user):
    assert as_user("regional").post(SCALES, {"codes": "9 wet"}).status_code == 403
    assert "Line 2" in as_user("leader").post(SCALES, {"codes": "3 regenerated\n9"}).text
    as_user("leader").post(SCALES, {"codes": "3 regenerated\r\n9 card got wet"})
    assert Season.objects.get().protocol.age_error_codes == {
        "3": "regenerated",
        "9": "card got wet",
    }

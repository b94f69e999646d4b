"""A caution is one record, from which `cautions`, `doubts` and `reliable` follow."""

import datetime
import json
import re

import pytest

from analysis import stats
from analysis.season import analyse
from analysis.season.cautions import KINDS, Caution, Cautions, catalog
from analysis.simulation import simulate
from tests.analysis.season.seasons import ROOT, Season, codes, published


def untidy_results():
    for slug in "unuk-2006", "blossom-2005", "chena-1991":
        tables, protocol = published(slug)
        yield analyse(tables, protocol | {"replicates": 100})
    season = simulate(run=1500, typing_errors=0.1, uneven_mixing=0.8, unmeasured_carcasses=0.2)
    for month, day in (6, 1), (7, 1), (7, 25), (8, 5), (10, 1):
        as_of = datetime.date(2022, month, day)
        yield analyse(season.tables, season.protocol | {"replicates": 100}, as_of=as_of)


def test_cautions_doubts_and_reliable_follow_from_the_details():
    for result in untidy_results():
        details, escapement = (
            json.loads(json.dumps(result["caution_details"])),
            result["escapement"],
        )

        def messages(chosen):
            return [f"{each['text']} {each['advice']}".strip() for each in chosen]

        for name, size in result["classes"].items():
            own = [each for each in details if each["size_class"] == name]
            assert size["cautions"] == messages(own)
            assert size["reliable"] == (not any(each["blocks"] for each in own))
        assert result["cautions"] == messages(e for e in details if e["size_class"] is None)
        doubts = [e for e in details if e["size_class"] == escapement["size_class"]]
        doubts += [e for e in details if e["topic"] == "escapement"]
        assert escapement["doubts"] == messages(doubts)
        assert escapement["reliable"] == (not any(each["blocks"] for each in doubts))
        assert [Caution.from_result(each).as_result() for each in details] == details


def test_the_gravest_caution_is_one_that_blocks_wherever_it_is_listed():
    season = Season()
    tags = season.experiment(100, 100, 20)
    season.capture(tag_number=tags[0], fate="died", date="2022-07-02")
    season.add("harvest", fish=5000, size_class="large")
    result = season.analyse()
    doubts = Cautions.from_result(result["caution_details"]).of_escapement("large")
    assert [each.kind for each in doubts] == [
        catalog.TAGS_OF_DEAD_FISH,
        catalog.HARVEST_EXCEEDS_RUN,
    ]
    assert doubts.most_severe.kind is catalog.HARVEST_EXCEEDS_RUN
    assert (result["classes"]["large"]["reliable"], result["escapement"]["reliable"]) == (
        True,
        False,
    )


def test_an_estimators_failure_keeps_its_advice_apart():
    season = Season(decisions={"estimator": "joint"})
    season.experiment(30, 12, 12)
    (failure,) = (
        e
        for e in season.analyse()["caution_details"]
        if e["size_class"] == "large" and e["code"] == "joint_model_failed"
    )
    assert (failure["text"], failure["advice"], failure["blocks"]) == (
        "No unmarked fish was inspected.",
        "Check that they were entered.",
        False,
    )


def test_the_librarys_error_still_reads_as_one_message():
    with pytest.raises(stats.NotEstimableError, match=r"is singular\. Pool some strata\.$"):
        stats.darroch(released=[50, 50], recaptured=[[5, 5], [5, 5]], unmarked=[40, 40])


def test_a_few_unknown_tags_are_a_caution_and_many_block():
    def large_codes(unknown):
        season = Season()
        season.experiment(200, 150, 50)
        season.recover([f"X{n}" for n in range(unknown)])
        result = season.analyse()
        return codes(result, size_class="large"), result["escapement"]["reliable"]

    assert large_codes(2) == ([], True)
    assert large_codes(4) == (["some_releases_missing"], True)
    assert large_codes(10) == (["releases_missing"], False)


def test_names_with_braces_are_only_text():
    season = Season(size_classes=[{"name": "{small}"}, {"name": "{cited}", "min_mm": 660}])
    season.experiment(100, 100, 20)
    assert "The total lacks {small} fish, which have no estimate." in season.analyse()["cautions"]


def test_the_manual_lists_every_code_that_can_block():
    manual = (ROOT / "docs" / "methods.md").read_text(encoding="utf-8")
    listed = set(re.findall(r"`(\w+)`", manual))
    assert {code for code, kind in KINDS.items() if kind.blocks} - listed == set()

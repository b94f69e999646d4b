"""The pages and the report state the result's judgements, and make none of their own.

Most of these tests edit a stored judgement until it contradicts the figures beside it. A page that
worked the judgement out again from those figures would not change.
"""

import json
from contextlib import contextmanager

import pytest

from analysis.models import Estimate
from analysis.recompute import refresh
from analysis.report import compose
from fieldforms.services.seasons import change_protocol
from tests.analysis.dashboard.page_text import words
from tests.analysis.report.reading import section, table


def recompute(season, **settings):
    change_protocol(season=season, author="leader", **settings)
    return refresh(season.pk).result


@contextmanager
def stored_result(season):
    """Yield a season's stored result, and then store it again as it was edited."""
    result = Estimate.of(season).result
    yield result
    Estimate.objects.filter(season=season).update(result_json=json.dumps(result))


def report_of(season):
    return compose(Estimate.of(season))


@pytest.mark.parametrize(("ends", "over"), [("2005-08-25", True), ("2005-12-31", False)])
def test_an_unlocked_season_asks_for_more_fish_only_before_its_last_day(
    blossom, as_user, ends, over
):
    result = recompute(blossom, ends=ends, objectives={"relative_precision": 0.1})
    assert (blossom.locked, result["stage"]["over"]) == (False, over)

    overview = as_user("leader").get(blossom.get_absolute_url())
    precision = overview.context["precision"]
    assert precision.met is False
    assert (precision.table is None) == over
    assert ("Inspect about" in words(overview)) != over
    assert ("Where should the crews go?" in words(overview)) != over

    report = report_of(blossom)
    unmet = "was not met" if over else "has not yet been met"
    assert f"The objective for precision {unmet}." in section(report, "Abstract")
    assert table(report, "Objectives")[1]["Met"] == ("No" if over else "Not yet")


def test_a_season_that_is_over_with_no_reliable_estimate_asks_for_no_more_fish(blossom, as_user):
    for ends, over in ("2005-12-31", False), ("2005-08-25", True):
        objectives = {"relative_precision": 0.1}  # the medium fish have 5 recaptures
        result = recompute(blossom, ends=ends, goal_class="medium", objectives=objectives)
        assert (result["stage"]["over"], result["escapement"]["reliable"]) == (over, False)
        page = words(as_user("leader").get(blossom.get_absolute_url()))
        assert ("the marks now out call for" in page) != over


def test_the_report_takes_each_objective_from_the_result(blossom):
    recompute(blossom, objectives={"marks": 100}, finished=True)  # 170 were marked
    for met, with_doubts, summary in (
        ("no", False, "The study met none of its objectives in full"),
        ("yes", False, "The study met every objective (Table"),
        ("yes", True, "The study met every objective, subject to the doubts"),
    ):
        with stored_result(blossom) as result:
            result["objectives"] = [{"code": "marked", "met": met, "with_doubts": with_doubts}]
        report = report_of(blossom)
        assert [row["cells"] for row in table(report, "Objectives")] == [
            ["Mark 100 large fish", "170 marked", met.capitalize()]
        ]
        assert summary in section(report, "Objectives met")


@pytest.mark.parametrize("in_doubt", [[], ["mixing"]])
def test_the_report_puts_an_assumption_in_doubt_only_if_the_result_does(blossom, as_user, in_doubt):
    with stored_result(blossom) as result:
        for size in result["classes"].values():
            size |= {"in_doubt": in_doubt, "reliable": True}
            for assumption in size["assumptions"]:
                assumption["standing"] = "passed" if in_doubt else "doubtful"
    page = words(as_user("crew").get(f"{blossom.get_absolute_url()}report/"))
    assert ("was used, though the tests put an assumption in doubt" in page) == bool(in_doubt)
    assert ("For medium fish, the tests put an assumption in doubt" in page) == bool(in_doubt)


def test_pages_take_the_inriver_bounds_spanned_from_the_result(blossom, as_user):
    result = recompute(blossom, inriver_goal=[100, 9000])
    assert result["escapement"]["inriver_bounds_spanned"] == []
    for bounds, ending in (
        ([], "."),
        (["upper"], ", but the interval spans its upper bound."),
        (["lower", "upper"], ", but the interval spans both its bounds."),
    ):
        with stored_result(blossom) as result:
            result["escapement"]["inriver_bounds_spanned"] = bounds
        page = words(as_user("crew").get(f"{blossom.get_absolute_url()}report/"))
        assert page.count(f"within its goal of 100 to 9,000{ending}") == 2  # abstract and results
        overview = words(as_user("crew").get(blossom.get_absolute_url()))
        assert f"within its own goal of 100 to 9,000{ending}" in overview

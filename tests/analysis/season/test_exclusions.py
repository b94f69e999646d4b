"""An exclusion with no cause, beside a harvest: its reason may place it, but never in silence."""

import pytest

from tests.analysis.season.seasons import Season, codes

# 201 × 201 ÷ 41 − 1 − 100, and with the 20 marks out of M, 181 × 201 ÷ 41 − 1 − 100.
STAYS_IN_M, LEAVES_M = 884, 786


def analysed(*, excluded=20, harvest=100, **exclusion):
    season = Season()
    tags = season.experiment(200, 200, 40)
    season.add("harvest", fish=harvest, size_class="large")
    for tag in tags[-excluded:]:
        season.add("exclusions", tag_number=tag, **exclusion)
    return season.analyse()


@pytest.mark.parametrize(
    "reason",
    [
        "Harvested in the upriver sport fishery",
        "Harvested in the upriver sport fishery, tag not returned",
        "Sport-caught; length not taken",
        "KEPT BY AN ANGLER",
        "Personal use",
    ],
)
def test_a_reason_that_names_a_fishery_keeps_the_mark_in_m_with_a_doubt(reason):
    result = analysed(reason=reason)
    assert round(result["escapement"]["estimate"]) == STAYS_IN_M
    assert codes(result, topic="escapement") == ["exclusion_taken_as_harvested"]


@pytest.mark.parametrize(
    "reason",
    [
        "Died in transport",
        "Tangled in the net",
        "Found by a kingfisher's perch",
        "Not harvested: found dead",
        "Harvested, but not in this river",
        "Caught at sea in the troll fishery",
        "Harvested below the marking site",
        "Tag sent in",
        None,
    ],
)
def test_any_other_reason_takes_the_mark_out_of_m_with_a_doubt(reason):
    result = analysed(reason=reason)
    assert round(result["escapement"]["estimate"]) == LEAVES_M
    assert codes(result, topic="escapement") == ["exclusion_without_cause"]


def test_even_one_such_row_is_a_doubt():
    assert len(analysed(excluded=1, reason="Tag sent in")["escapement"]["doubts"]) == 1


@pytest.mark.parametrize(("cause", "expected"), [("harvested", STAYS_IN_M), ("died", LEAVES_M)])
@pytest.mark.parametrize("reason", ["Sport fishery", "Lost at sea"])
def test_a_cause_settles_it_whatever_the_reason_says(cause, reason, expected):
    escapement = analysed(cause=cause, reason=reason)["escapement"]
    assert (round(escapement["estimate"]), escapement["doubts"]) == (expected, [])


def test_with_no_harvest_the_cause_changes_nothing_and_is_not_asked_for():
    result = analysed(harvest=0, reason="Sport fishery")
    assert (result["classes"]["large"]["marked"], result["escapement"]["doubts"]) == (180, [])

"""A report claims no more than its season shows, and says it as a biologist would."""

import datetime as dt

import pytest

from analysis.formatting import class_phrase, quoted
from analysis.report.event_summary import date_range
from tests.analysis.report.reading import section, table, unsupported_numbers
from tests.analysis.report.test_cautions import report_of, tagged, unmarked

JACKS = [{"name": "jacks", "min_mm": 0}, {"name": "adults", "min_mm": 660}]


def test_a_doubtful_season_with_jacks(season):
    report = report_of(
        season,
        {
            "size_classes": JACKS,
            "inriver_goal": [50, 100],
            "decisions": {
                "estimator": "chapman",
                "stratify_by_sex": ["jacks"],
                "reasons": {"stratify_by_sex": "Males stray"},
            },
        },
        captures=[
            *tagged(range(301, 331), scale_card="1"),
            *tagged(range(331, 341), 400),
            *tagged([301], fate="recapture"),
        ],
        spawning_ground=[
            *tagged(range(301, 313), sex="F"),
            *unmarked(20, sex="F"),
            *unmarked(1, sex="F", lower_punch_present="Y"),
            *unmarked(1, sex="F", marked="NE", upper_punch="NE"),
            *tagged([331], 400, sex="M"),
            *unmarked(11, 400, sex="M"),
        ],
        harvest=[{"fishery": "sport", "size_class": "adults", "fish": 9}],
    )
    abstract, everything = section(report, "Abstract"), repr(report.blocks)
    assert unsupported_numbers(report) == []
    # Chapman's estimates are 31 × 33 / 13 − 1 = 78 adults, and 11 × 13 / 2 − 1 = 70 jacks.
    assert (
        "The inriver run of 78 adults is within its goal of 50 to 100, but the interval spans"
    ) in abstract
    assert "total of 148 (SE" in abstract
    assert "before harvest" in abstract
    assert "time or place could not be tested" in abstract
    assert "These shares rest on the unreliable estimate for jacks." in abstract
    assert "escapement of adult Chinook salmon" in abstract
    for slip in "jacks fish", "adults fish", "adults Chinook", "there are 1", "n = 1;":
        assert slip not in everything
    assert "Nothing on record would show" not in everything
    assert "Event 2 includes 1 fish sampled but not counted" in everything
    assert section(report, "Sampling").count("took scales") == 1

    adults, jacks = section(report, "Abundance").split("The inriver abundance of jacks")
    assert "Males stray" not in adults
    assert "also chose a sum over length or sex strata. That is not used" in jacks
    assert "“Males stray.”" in jacks
    assert f"raised {season.flags.open().count()} flags" in section(report, "Data")


def test_classes_by_age_are_named_by_their_ages(season):
    sizes = [{"name": "jack", "min_mm": 0}, {"name": "adult", "min_mm": 660, "min_ocean_age": 3}]
    report = report_of(
        season,
        {"size_by": "age", "size_classes": sizes},
        captures=tagged(range(301, 311), age="1.3"),
        spawning_ground=[*tagged([301, 302]), *unmarked(3, age="1.3")],
    )
    labels = [row["cells"][0].split() for row in table(report, "Fish marked, inspected and")]
    assert labels[:2] == [["Jack", "(ocean", "ages", "1–2)"], ["Adult", "(ocean", "age", "≥3)"]]


def test_a_pass_on_small_counts_is_called_approximate(season):
    report = report_of(
        season,
        captures=tagged(range(301, 321)),
        spawning_ground=[
            *tagged(range(301, 310), site="Kelsall River"),
            *unmarked(9, site="Kelsall River"),
            *tagged([310], site="Tahini River"),  # where 1 marked fish is expected
            *unmarked(1, site="Tahini River"),
        ],
    )
    assert "only approximate" in section(report, "Tests of the assumptions")


def test_dates_in_different_years_show_their_years():
    dates = dt.date(2023, 8, 10), dt.date(2024, 8, 4)
    assert date_range(*dates) == "from 10 August 2023 through 4 August 2024"


@pytest.mark.parametrize(
    ("names", "words"),
    [(["medium", "large"], "medium and large fish"), (["jack", "large"], "jacks and large fish")],
)
def test_classes_in_a_sentence(names, words):
    assert class_phrase(names) == words


def test_a_quotation_ends_its_sentence_once():
    assert quoted("A flood") == quoted("A flood.") == "“A flood.”"


def test_numbered_sites_are_in_the_order_of_their_numbers(season):
    creeks = ["Creek 2", "Creek 10"]
    sites = [*season.protocol.sites, *({"name": name, "events": [2]} for name in creeks)]
    report = report_of(
        season,
        {"sites": sites},
        captures=tagged(range(301, 311)),
        spawning_ground=[*tagged([301, 302], site=creeks[1]), *unmarked(3, site=creeks[0])],
    )
    surveys = [row["Tributary"] for row in table(report, "by tributary")]
    daily = [row["panel"] for row in table(report, "each day in event 2, by site")]
    for names in surveys, daily:
        assert [name for name in dict.fromkeys(names) if name in creeks] == creeks

import datetime

import pytest

from analysis.season import SeasonError
from tests.analysis.season.seasons import Season, codes, context, counts, share


@pytest.fixture
def season():
    """Build a season with M = 20, C = 30 and R = 10. Tags T11 to T20 are still at large."""
    season = Season()
    season.experiment(20, 30, 10)
    return season


@pytest.mark.parametrize(
    ("cells", "marked"),
    [
        ({"tag_number": "X"}, 21),
        ({"fate": "marked"}, 21),
        ({"fate": "marked", "lower_punch": "Y"}, 20),
        ({"fate": "marked", "lower_punch": "Y", "tag_number": "X"}, 21),
        ({}, 20),
        ({"tag_number": "NE"}, 20),
        ({"tag_number": "X", "fate": "died"}, 20),
        ({"tag_number": "X", "fate": "released unmarked"}, 20),
        ({"tag_number": "T11", "fate": "recapture", "date": "2022-07-05"}, 20),
        ({"tag_number": "t11", "fate": "marked", "date": "2022-07-05"}, 20),
        ({"tag_number": "X", "voided": True}, 20),
        ({"tag_number": "X", "voided": "Y"}, 20),
        ({"tag_number": "X", "length_mm": "NE", "size_class": "large"}, 21),
    ],
)
def test_m_is_the_fish_released_alive_with_a_mark_once_each(season, cells, marked):
    season.capture(**cells)
    assert counts(season.large()) == (marked, 30, 10)


@pytest.mark.parametrize(
    ("cells", "inspected", "recaptured"),
    [
        ({"marked": "N", "tag_number": "T11"}, 31, 11),
        ({"marked": "N", "upper_punch": "Y"}, 31, 11),
        ({"marked": None, "axillary_clip": "Y"}, 31, 11),
        ({"marked": "Y"}, 31, 11),
        ({"marked": None, "tag_number": "misread"}, 31, 11),
        ({"marked": None, "upper_punch": "N"}, 31, 10),
        ({"marked": None, "axillary_clip": "N"}, 31, 10),
        ({"marked": "N", "adipose_clip": "Y", "lower_punch_given": "Y"}, 31, 10),
        ({"marked": None}, 30, 10),
        ({"marked": None, "upper_punch": "NE", "tag_number": "NE"}, 30, 10),
        ({"marked": "NE", "upper_punch": "N"}, 30, 10),
        ({"marked": "N", "lower_punch_present": "Y"}, 30, 10),
        ({"marked": "Y", "tag_number": "T1", "date": "2022-08-20"}, 30, 10),
    ],
)
def test_c_and_r_are_the_fish_examined_for_marks_once_each(season, cells, inspected, recaptured):
    season.inspect(**cells)
    assert counts(season.large()) == (20, inspected, recaptured)


@pytest.mark.parametrize(
    ("released", "recovered"), [("0042", "42"), ("a7", " A7 "), ("42", 42.0), ("000", "0")]
)
def test_a_tag_is_traced_whatever_its_case_and_leading_zeros(released, recovered):
    season = Season()
    season.capture(tag_number=released)
    season.inspect(tag_number=recovered)
    assert season.analyse()["sex_agreement"]["of"] == 1


def test_a_traced_recapture_takes_its_class_at_marking(season):
    season.recover(season.mark(1, length_mm=655), length_mm=670)
    classes = season.analyse()["classes"]
    assert (counts(classes["medium"]), counts(classes["large"])) == ((1, 1, 1), (20, 30, 10))


def test_fish_that_fit_no_class_are_left_out_and_counted(season):
    season.mark(2, length_mm=400)
    season.inspect(length_mm=None)
    result = season.analyse()
    assert counts(result["classes"]["large"]) == (20, 30, 10)
    assert (result["left_out"]["no_class_event_1"], result["left_out"]["no_class_event_2"]) == (
        2,
        1,
    )
    assert context(result, "no_size_class") == {"fish": 3}


def test_an_exclusion_leaves_m_from_its_date(season):
    season.add("exclusions", date="2022-08-20", tag_number="T11", reason="Caught at sea")
    assert counts(season.large()) == (19, 30, 10)
    assert season.analyse(as_of=datetime.date(2022, 8, 19))["classes"]["large"]["marked"] == 20


def test_an_excluded_fish_that_turns_up_leaves_both_events_with_a_caution(season):
    season.add("exclusions", date="2022-07-20", tag_number="T1")
    assert counts(season.large()) == (19, 29, 9)
    assert "excluded_recovered" in codes(season.analyse())


def test_a_resent_row_counts_once_and_two_identical_rows_are_two_fish(season):
    season.inspect(3, id="resent")
    season.inspect(2, id=None)
    assert counts(season.large()) == (20, 33, 10)


def test_a_stale_copy_does_not_bring_back_a_voided_row(season):
    season.inspect(id="mistake")
    season.inspect(id="mistake", voided=True)
    assert counts(season.large()) == (20, 30, 10)


@pytest.mark.parametrize(
    ("age", "length", "name"),
    [
        ("1.1", 700, "small"),
        ("1.2", 700, "medium"),
        ("R.3", 500, "large"),
        ("1.5", None, "large"),
        ("1.R", 500, "medium"),
        (None, 660, "large"),
    ],
)
def test_size_by_age_falls_back_on_length_for_unaged_fish(age, length, name):
    limits = {"small": 0, "medium": 440, "large": 660}
    season = Season(
        size_by="age", size_classes=[{"name": n, "min_mm": mm} for n, mm in limits.items()]
    )
    season.mark(1, age=age, length_mm=length)
    assert [n for n, each in season.analyse()["classes"].items() if each["marked"]] == [name]


def test_a_class_may_name_its_own_ocean_age():
    classes = [
        {"name": "medium", "min_mm": 0},
        {"name": "large", "min_mm": 660, "min_ocean_age": 3},
    ]
    season = Season(size_by="age", size_classes=classes)
    season.mark(1, age="1.2")
    assert season.analyse()["classes"]["medium"]["marked"] == 1


def test_lab_ages_join_by_gear_or_tributary_and_a_fishs_own_age_wins():
    season, scale = Season(), {"scale_card": "001", "scale_column": 1}
    season.capture(gear="fish wheel", site="Kelsall", **scale)
    season.inspect(site="Kelsall", **scale)
    season.inspect(site="Tahini", age="1.5", **scale)
    season.inspect(site="Klehini", **scale)
    lab = {"scale_card": 1, "scale_column": "1"}
    season.add("scale_ages", gear="fish wheel", site="Kelsall", age="1.2", **lab)
    season.add("scale_ages", site="Kelsall", age="1.3", **lab)
    season.add("scale_ages", site="Tahini", age="1.4", **lab)
    season.add("scale_ages", site="Klehini", age="1.3", **lab)
    season.add("scale_ages", site="Klehini", age="1.4", **lab)  # read two ways, so not at all
    result = season.analyse()
    assert [share(result, age=age)["n"] for age in ("1.2", "1.3", "1.5")] == [1, 1, 1]
    assert share(result, age="1.2")["sampled"] == 3


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"length_mm": "8l0"}, 'spawning_ground, row 31, length_mm: "8l0" is not a number'),
        ({"length_mm": "inf"}, "is not a number"),
        ({"date": "8/15"}, 'row 31, date: "8/15" is not a date'),
        ({"date": None}, "row 31, date: a fish needs a date"),
    ],
)
def test_an_unreadable_cell_is_named(season, cells, message):
    season.inspect(**cells)
    with pytest.raises(SeasonError, match=message):
        season.analyse()


def test_each_left_out_fish_can_be_listed_under_its_reason(season):
    punched, unexamined = season.inspect(lower_punch_present="Y"), season.inspect(marked=None)
    again = season.inspect(tag_number="T1", date="2022-08-16")
    assert season.behind(count="already_punched") == [punched]
    assert season.behind(count="tag_recovered_before") == [again]
    assert set(season.behind(count="left_out")) == {punched, unexamined, again}


def test_asking_for_the_fish_behind_an_unknown_count_names_the_choices(season):
    with pytest.raises(SeasonError, match="Use one of caught, marked, inspected"):
        season.behind(count="seen")


def test_two_tags_with_an_unread_digit_are_two_recaptures(season):
    for _ in range(2):
        season.inspect(tag_number="T?1")
    assert counts(season.large()) == (20, 32, 12)

import pytest

from analysis.season import analyse
from tests.analysis.season.seasons import Season, chapman, codes, context, share


def test_a_season_with_no_fish_says_so():
    result = analyse({}, Season().protocol)
    assert (result["total"]["estimate"], result["escapement"]["estimate"]) == (None, None)
    assert (result["composition"], codes(result, size_class=None)) == ([], ["no_fish"])


def test_no_recaptures_give_only_a_lower_bound():
    season = Season()
    season.experiment(1, 100, 0)
    result = season.analyse()
    large = result["classes"]["large"]
    assert (large["estimate"], large["se"], large["ci"]) == (None, None, None)
    assert large["lower_bound"] == 106  # the first N with 1 - 100/N ≥ 0.05
    assert context(result, "no_recaptures", size_class="large")["at_least"] == 106


def test_recoveries_that_arrive_before_their_releases_give_no_estimate():
    season = Season()
    season.experiment(2, 40, 0)
    season.recover(["A", "B", "C"])
    assert season.large()["estimate"] is None
    assert "more_recaptures_than_marks" in codes(season.analyse(), size_class="large")


@pytest.mark.parametrize(("unknown", "expected"), [(1, []), (5, ["releases_missing"])])
def test_many_recovered_tags_with_no_release_are_warned_of(unknown, expected):
    season = Season()
    season.experiment(100, 100, 20)
    season.recover([f"X{number}" for number in range(unknown)])
    assert codes(season.analyse(), size_class="large") == expected


def test_the_total_and_the_pooled_composition_name_the_classes_they_lack():
    season = Season()
    season.experiment(100, 100, 20, age="1.4")
    season.experiment(5, 5, 0, length_mm=500, age="1.2")
    result = season.analyse()
    assert result["total"]["estimate"] == pytest.approx(chapman(100, 100, 20))
    assert (result["total"]["classes"], result["total"]["lacks"]) == (["large"], ["medium"])
    assert result["composition_covers"]["age"] == {
        "classes": ["large"],
        "lacks": ["medium"],
        "weighted": True,
    }
    assert context(result, "total_lacks_classes") == {"classes": "medium fish"}
    medium = share(result, "medium", age="1.2")
    assert (medium["proportion"], medium["estimate"]) == (1, None)


def test_a_season_with_no_ages_still_has_its_sexes():
    season = Season()
    season.experiment(100, 100, 20, age="R.3")
    result = season.analyse()
    assert {(row["sex"], row["age"]) for row in result["composition"]} == {("M", None)}
    assert context(result, "no_composition") == {"trait": "age"}


def test_a_composition_from_a_handful_of_fish_is_doubted():
    season = Season()
    season.experiment(100, 100, 20)
    season.inspect(2, age="1.3")
    few = context(season.analyse(), "composition_few_fish")
    assert few == {"trait": "age", "classes": "large fish", "minimum": 10}


def test_a_size_fraction_waits_for_its_reference_class():
    season = Season()
    season.protocol["size_classes"][0]["from_fraction"] = {"of": ["large"]}
    season.inspect(9, length_mm=500)
    result = season.analyse()
    medium = result["classes"]["medium"]
    assert (medium["method"], medium["estimate"]) == ("fraction", None)
    lacks = context(result, "fraction_lacks_reference", size_class="medium")
    assert lacks == {"classes": "large fish"}


def test_a_season_with_no_marking_gets_the_goodpaster_proportions():
    season = Season(size_classes=[{"name": "all", "min_mm": 0}])
    # Evenson 1992, Appendix B1.
    for sex, sampled in ("F", [1, 9, 16, 4]), ("M", [5, 35, 12, 2]):
        for ocean, fish in enumerate(sampled, 2):
            season.inspect(fish, sex=sex, age=f"1.{ocean}", marked=None, length_mm=None)
    result = season.analyse()
    rows = share(result, sex="M", age="1.3"), share(result, sex="F"), share(result, age="1.4")
    printed = [(0.417, 0.054), (0.357, 0.053), (0.333, 0.052)]
    assert [
        (round(row["proportion"], 3), round(row["proportion_se"], 3)) for row in rows
    ] == printed
    assert all(row["estimate"] is None for row in result["composition"])

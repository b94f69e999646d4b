"""The three reference seasons, from their fish rows, against the figures in their reports."""

import datetime
import json
import math
from functools import cache

import pytest

from analysis.season import analyse, fish_behind
from tests.analysis.season.seasons import codes, counts, published, share, step


@cache
def result(slug):
    return analyse(*published(slug))


@pytest.mark.parametrize(
    ("slug", "name", "expected", "estimate", "se", "interval", "within"),
    [
        ("unuk-2006", "large", (853, 680, 102), 5645.35, 490, (4830, 6750), 0.05),
        ("unuk-2006", "medium", (147, 226, 18), 1767.21, 413, (1254, 2843), 0.05),
        ("blossom-2005", "large", (170, 270, 49), 925.82, 104, (762, 1169), 0.05),
        ("blossom-2005", "medium", (45, 41, 5), 321.00, 174, (186, 799), 0.08),
        ("chena-1991", "all", (612, 389, 78), 3025.20, 292, (2551, 3690), 0.05),
    ],
)
def test_counts_and_estimates_match(slug, name, expected, estimate, se, interval, within):
    found = result(slug)["classes"][name]
    assert (counts(found), found["method"]) == (expected, "chapman")
    assert found["estimate"] == pytest.approx(estimate, abs=0.005)
    assert [found["se"], *found["ci"]] == pytest.approx([se, *interval], rel=within)


def test_unuk_small_fish_come_from_their_size_fraction():
    small = result("unuk-2006")["classes"]["small"]
    assert (small["method"], round(small["estimate"])) == ("fraction", 311)
    assert small["fraction"] == {
        "of": ["medium", "large"],
        "event": 2,
        "in_class": 38,
        "in_reference": 906,
    }
    assert small["se"] == pytest.approx(58, rel=0.05)


def test_the_unuk_total_carries_the_covariance_that_adding_variances_leaves_out():
    total, classes = result("unuk-2006")["total"], result("unuk-2006")["classes"]
    assert (round(total["estimate"]), total["lacks"]) == (7723, [])
    assert total["se_independent"] == pytest.approx(
        math.hypot(*(each["se"] for each in classes.values()))
    )
    # Small fish are 38/906 of the others, which scales the others' SE by 944/906.
    assert total["se"] / total["se_independent"] == pytest.approx(944 / 906, abs=0.015)


def test_unuk_escapement_concerns_large_fish_and_is_within_the_goal():
    escapement = result("unuk-2006")["escapement"]
    assert (escapement["size_class"], round(escapement["estimate"])) == ("large", 5645)
    assert (escapement["goal"], escapement["status"]) == ([3000, 7000], "within")
    assert escapement["expansion_factor"] == pytest.approx(5645 / 940, abs=0.001)


def test_unuk_composition_matches_table_5():
    age, females = share(result("unuk-2006"), age="1.2"), share(result("unuk-2006"), sex="F")
    assert (age["estimate"], females["estimate"]) == pytest.approx((3256, 2466), abs=1)
    assert (age["proportion"], age["proportion_se"]) == pytest.approx((0.422, 0.034), abs=0.001)
    assert (age["se_independent"], females["se"]) == pytest.approx((436, 246), rel=0.05)
    assert age["se"] > age["se_independent"]
    assert share(result("unuk-2006"), "large", "F", "1.4")["n"] == 177


def test_blossom_composition_counts_each_fish_once_as_table_2_does():
    row = share(result("blossom-2005"), "large", age="1.3")
    assert (row["sampled"], round(row["proportion"], 3), round(row["estimate"])) == (
        325,
        0.612,
        567,
    )


def test_blossom_marked_and_recaptured_lengths_give_the_reference_distance():
    test = result("blossom-2005")["classes"]["large"]["tests"]["length"]["marked_vs_recaptured"]
    assert test["statistic"] == pytest.approx(0.1578, abs=5e-5)


def test_blossom_medium_fish_are_called_unreliable():
    assert "few_recaptures" in codes(result("blossom-2005"), size_class="medium", blocks=True)


def test_all_53_traced_blossom_fish_were_sexed_alike():
    agreement = result("blossom-2005")["sex_agreement"]
    assert (agreement["count"], agreement["of"]) == (53, 53)


@pytest.mark.parametrize(
    ("slug", "name", "expected"),
    [
        ("unuk-2006", "large", [(23.701, 14), (2.048, 6), (13.663, 2)]),
        ("chena-1991", "all", [(43.808, 6), (12.484, 2), (6.590, 2)]),
    ],
)
def test_consistency_tests_match(slug, name, expected):
    tests = result(slug)["classes"][name]["tests"]
    found = [tests[key] for key in ("mixing", "equal_proportions", "complete_mixing")]
    assert [(round(test["statistic"], 3), test["df"]) for test in found] == expected


def test_chena_sex_test_tag_loss_and_both_darroch_forms_match():
    chena, loss = result("chena-1991")["classes"]["all"], result("chena-1991")["tag_loss"]
    assert round(chena["tests"]["sex"]["marked_vs_recaptured"]["statistic"], 3) == 0.312
    assert (loss["count"], loss["of"], round(loss["proportion"], 2), round(loss["se"], 2)) == (
        3,
        78,
        0.04,
        0.02,
    )
    assert chena["darroch"] == pytest.approx(
        {"estimate": 3172.22, "se": 574.93, "admissible": False}, abs=0.005
    )
    assert (chena["darroch_ml"]["estimate"], chena["darroch_ml"]["se"]) == pytest.approx(
        (3187, 557), abs=0.5
    )
    assert chena["darroch_ml"]["difference_from_pooled"] == pytest.approx(3187.0 - 3025.2, abs=0.1)


def test_the_chena_trail_recommends_darroch_and_shows_the_leaders_choice():
    decision = step(result("chena-1991"), "estimator", "all")
    assert (decision["recommended"], decision["chosen"]) == ("darroch", "chapman")
    assert decision["reason"].startswith("The Darroch estimate does not differ")
    assert "all three consistency tests fail" in decision["text"]


def test_left_to_itself_chena_uses_darroch_and_says_how_many_replicates():
    tables, protocol = published("chena-1991")
    chena = analyse(tables, protocol | {"decisions": None})["classes"]["all"]
    assert (chena["method"], round(chena["estimate"]), round(chena["se_analytic"])) == (
        "darroch",
        3187,
        557,
    )
    assert round(chena["pooled"]["estimate"]) == 3025
    assert chena["darroch_ml"]["replicates"] == 1000
    assert 0 < chena["darroch_ml"]["replicates_not_fitted"] < 50
    assert chena["ci"][0] < 3187 < chena["ci"][1]


def test_chena_egg_production_is_near_the_report_with_a_wider_se():
    eggs = result("chena-1991")["egg_production"]
    # The single fish are reconstructed, so their lengths are not those of Table 7.
    assert (eggs["estimate"], eggs["se_independent"], eggs["se"]) == pytest.approx(
        (8_532_194, 616_207, 920_000), rel=0.05
    )


@pytest.mark.parametrize("slug", ["unuk-2006", "blossom-2005", "chena-1991"])
def test_a_protocol_through_json_and_cells_as_objects_give_the_same_result(slug):
    tables, protocol = published(slug)
    for table in tables.values():
        table["length_mm"] = table["length_mm"].map(lambda cell: int(cell) if cell else None)
    as_objects = {
        name: table.astype(object).where(table != "", None) for name, table in tables.items()
    }
    stored = json.dumps(
        analyse(as_objects, json.loads(json.dumps(protocol, default=str))), allow_nan=False
    )
    assert json.loads(stored) == result(slug)
    assert len(stored) < 60_000


def test_a_result_as_of_a_date_is_that_of_the_rows_up_to_it():
    tables, protocol = published("blossom-2005")
    so_far = {name: table[table["date"] <= "2005-08-22"] for name, table in tables.items()}
    earlier = analyse(tables, protocol, as_of=datetime.date(2005, 8, 22))
    assert earlier == analyse(so_far, protocol) | {"as_of": "2005-08-22"}
    assert 0 < earlier["classes"]["large"]["recaptured"] < 49


def test_the_fish_behind_a_cell_of_chena_table_4_are_listed():
    tables, protocol = published("chena-1991")
    found = fish_behind(
        tables, protocol, count="recaptured", marking_stratum="Upper", recovery_stratum="Middle"
    )
    rows = tables["spawning_ground"].iloc[[int(position) for _, position in found]]
    assert (len(rows), set(rows["site"]), set(rows["marked"])) == (22, {"Middle"}, {"Y"})

"""What holds for any season, however thin or odd."""

import json
from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analysis.season import analyse, fish_behind
from tests.analysis.season.seasons import codes

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::RuntimeWarning")]
seeded = settings(derandomize=True, deadline=None, database=None, max_examples=50)

YES_NO = ["N", "N", "Y", "", "NE"]
FISH = {
    "site": ["A", "B", "C"],
    "sex": ["M", "F", "U", ""],
    "length_mm": ["800", "700", "905", "500", "655", "300", "8000", "", "NE"],
    "size_class": ["", "large"],
    "age": ["1.3", "1.2", "0.4", "R.3", "1.R", ""],
    "axillary_clip": ["", "N"] * 10 + ["Y"],
    "adipose_clip": YES_NO,
    "wand_head": YES_NO,
}
CELLS = {
    "captures": FISH
    | {
        "date": ["2022-06-20", "2022-07-01", "2022-07-20"],
        "time": ["", "07:25", "13:00"],
        "gear": ["fish wheel", "set gillnet", ""],
        "fate": ["marked", "", "marked", "recapture", "died"],
    },
    "spawning_ground": FISH
    | {
        "date": ["2022-08-10", "2022-08-20", "2022-06-01"],
        "marked": [*YES_NO, *"N" * 20],
        "marked_at": ["", "A"],
        "lower_punch_present": ["N", "", "N", "Y"],
    },
}
PAST_YEARS = [{"year": 2000 + i, "fish_per_day": i + 1, "estimate": 90 * i**2} for i in range(4)]


@st.composite
def seasons(draw):
    """Draw the tables and protocol of a random season.

    In a thin season, each column keeps to its first few values: one sex, one site, no ages.
    """
    rng, tables = np.random.default_rng(draw(st.integers(0, 10**6))), {}
    thin = rng.random() < 0.5
    for name, columns in CELLS.items():
        size = rng.choice([0, 1, 2, 6, 40, 150] if thin else [150, 400])
        cells = {
            column: rng.choice(values[: rng.integers(len(values)) + 1] if thin else values, size)
            for column, values in columns.items()
        }
        tagged = rng.random(size) < rng.choice([0, 0.3, 0.3, 1] if name != "captures" else [0.5, 1])
        cells["tag_number"] = np.where(tagged, rng.integers(1, 400, size).astype(str), "")
        tables[name] = pd.DataFrame({"id": [f"{name}-{i}" for i in range(size)], **cells})

    def pick(*options):
        return options[rng.integers(len(options))]

    protocol = {
        "year": 2022,
        "replicates": 100,
        "finished": pick(False, True),
        "size_by": pick("length", "age"),
        "size_classes": [
            {"name": "medium", "min_mm": 440, "from_fraction": pick(None, {"of": ["large"]})},
            {"name": "large", "min_mm": 660},
        ],
        "strata": {
            "marking": pick(None, "site", "gear", ["2022-06-11", "2022-07-01", "2022-07-15"]),
            "untested": pick([], ["C"]),
        },
        "decisions": {
            "estimator": pick(None, None, "chapman", "darroch", "stratified", "cpue"),
            "composition_from": pick(None, "event 1", "event 2", "both events"),
            "length_breaks": pick({}, {}, {"large": [750]}),
            "stratify_by_sex": pick([], [], ["large"]),
        },
        "escapement_goal": [100, 500],
        "fecundity": pick(None, {"intercept": -7940, "slope": 20, "mse": 2e6}),
        "catch_rate": pick(None, {"sites": ["A"], "history": PAST_YEARS}),
    }
    return tables, protocol


@seeded
@given(seasons())
def test_any_season_gives_strict_json_and_explains_each_missing_estimate(season):
    result = analyse(*season)
    assert json.loads(json.dumps(result, allow_nan=False)) == result
    for name, each in result["classes"].items():
        if each["estimate"] is None:
            assert each["cautions"]
            assert each["se"] is each["ci"] is None
            continue
        assert 0 <= each["ci"][0] <= each["ci"][1]
        handled = each["marked"] + each["inspected"] - each["recaptured"]
        if each["method"] in ("chapman", "darroch", "stratified"):
            assert each["estimate"] >= handled - 1e-6
            assert each["recaptured"] > 7 or "few_recaptures" in codes(result, size_class=name)
        assert (each["estimate"] >= handled - 0.5 and each["se"] > 0) or each["cautions"]


@seeded
@given(seasons())
def test_proportions_sum_to_one_and_fish_to_the_abundance(season):
    result, groups = analyse(*season), defaultdict(list)
    for row in result["composition"]:
        trait = "age" if row["sex"] is None else "sex" if row["age"] is None else "age_and_sex"
        groups[row["size_class"], trait].append(row)
    for row in result["length_composition"]:
        groups[row["size_class"], "length"].append(row)
    for (name, trait), rows in groups.items():
        assert sum(row["proportion"] for row in rows) == pytest.approx(1)
        if rows[0]["estimate"] is not None:
            names = [name] if name else result["composition_covers"][trait]["classes"]
            run = sum(result["classes"][each]["estimate"] for each in names)
            assert sum(row["estimate"] for row in rows) == pytest.approx(run)


@seeded
@given(seasons())
def test_row_order_changes_nothing(season):
    tables, protocol = season
    shuffled = {name: table.sample(frac=1, random_state=1) for name, table in tables.items()}
    assert analyse(shuffled, protocol) == analyse(tables, protocol)


@seeded
@given(seasons())
def test_resent_and_voided_rows_change_nothing(season):
    tables, protocol = season
    noisy = {
        name: pd.concat(
            [
                table.assign(id=table["id"].map("void-{}".format), voided="Y", site="Z"),
                table,
                table.iloc[::2],
            ]
        )
        for name, table in tables.items()
    }
    assert analyse(noisy, protocol) == analyse(tables, protocol)


@settings(seeded, max_examples=15)
@given(seasons())
def test_categorical_columns_and_an_index_of_ids_change_nothing(season):
    tables, protocol = season

    def coded(table):
        columns = table.set_index("id").replace("", None).astype(object).astype("category")
        return pd.DataFrame({n: c.cat.add_categories("in no row") for n, c in columns.items()})

    quick = {name: coded(table) for name, table in tables.items()}
    assert analyse(quick, protocol) == analyse(tables, protocol)
    assert fish_behind(quick, protocol, count="caught") == fish_behind(*season, count="caught")


@settings(seeded, max_examples=25)
@given(seasons())
def test_the_fish_behind_each_count_are_as_many_as_the_count(season):
    result = analyse(*season)
    large = result["classes"]["large"]

    def behind(count, **where):
        return len(set(fish_behind(*season, count=count, **where)))

    for count in "marked", "inspected", "recaptured":
        assert behind(count, size_class="large") == large[count]
    for site in large["by_site"][:1]:
        assert behind("inspected", size_class="large", site=site["site"]) == site["inspected"]
    for row in [row for row in result["composition"] if row["size_class"]][-2:]:
        assert (
            behind("composition", **{k: row[k] for k in ("size_class", "sex", "age")}) == row["n"]
        )
    for row in [row for row in result["length_composition"] if row["size_class"]][-1:]:
        assert (
            behind("composition", **{k: row[k] for k in ("size_class", "min_mm", "max_mm")})
            == row["n"]
        )
    rows = sum(len(table) for table in season[0].values())
    assert behind("marked") + behind("inspected") + sum(result["left_out"].values()) == rows

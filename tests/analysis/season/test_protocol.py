"""The library reads the same protocol as the application, and takes a script's looser one too."""

import datetime

import numpy as np
import pandas as pd
import pytest

from analysis.season import SeasonError, analyse, headcount
from fieldforms.protocol import read_partial_protocol, read_protocol
from fieldforms.species import SPECIES
from tests.analysis.season.seasons import Season, chapman, codes, published

STORED = {"slug": "s", "project": "P", "year": 2022, "size_classes": [{"name": "a", "min_mm": 0}]}


@pytest.mark.parametrize("length_type", ["mid-eye to fork", "fork"])
@pytest.mark.parametrize("species", [*(each.name for each in SPECIES), "red salmon", "pike"])
def test_a_script_gets_the_defaults_that_a_stored_season_gets(species, length_type):
    settings = STORED | {"species": species, "length_type": length_type}
    partial, stored = read_partial_protocol(settings), read_protocol(settings)
    assert read_protocol(partial.model_dump(warnings=False)) == stored


@pytest.mark.parametrize(("species", "long_fish_count"), [("Chinook", True), ("sockeye", False)])
def test_lengths_are_believed_by_the_species_own_limits(species, long_fish_count):
    season = Season(species=species, size_classes=[{"name": "adult", "min_mm": 400}])
    season.experiment(100, 100, 20, length_mm=550)
    season.inspect(34, length_mm=850)
    result = season.analyse()
    expected = chapman(100, 134 if long_fish_count else 100, 20)
    assert result["total"]["estimate"] == pytest.approx(expected)
    assert ("impossible_lengths" in codes(result)) != long_fish_count


@pytest.mark.parametrize("slug", ["unuk-2006", "blossom-2005", "chena-1991"])
def test_a_file_and_its_stored_protocol_give_one_result(slug):
    tables, settings = published(slug)
    settings["replicates"] = 100
    assert analyse(tables, settings) == analyse(tables, read_protocol(settings))


def test_a_script_may_give_what_a_stored_season_may_not():
    season = Season(
        replicates=2,
        seed=np.int64(-3),
        escapement_goal=[300.5],
        ends=pd.Timestamp("2022-08-15 06:00"),
        size_classes=[{"name": "large", "min_mm": 659.5, "from_fraction": {}}, {"name": "small"}],
        strata={"marking": ["2022-07-01", datetime.date(2022, 6, 1), "2022-07-01"], "order": None},
        sites=[{"name": "Kelsall"}],
        decisions={"estimator": ""},
        fecundity={"slope": 5},
        marks_stayed={},
        notes="a setting of the script's own",
    )
    season.experiment(100, 100, 20)
    result = season.analyse()
    assert list(result["classes"]) == ["small", "large"]
    assert result["escapement"]["estimate"] == pytest.approx(chapman(100, 100, 20))
    assert (result["escapement"]["status"], result["stage"]["over"]) == ("within", True)
    assert result["classes"]["large"]["strata"]["marking"] == ["from 1 Jul"]
    assert headcount(season.tables, {}) == {"all": (100, 100, 20)}


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"ends": "August"}, 'ends: "August" is not a date'),
        ({"size_classes": [{"min_mm": 0}]}, "size_classes.1.name: this setting is needed"),
        ({"strata": "site"}, "strata: give a table of settings"),
        ({"goal_class": "huge"}, 'goal_class: "huge" is unknown'),
    ],
)
def test_a_setting_that_cannot_be_used_is_named(settings, message):
    with pytest.raises(SeasonError, match=message):
        analyse({}, settings)

"""Ordinary untidiness must not move the number quietly. Unuk's large fish are 5,645 when tidy."""

import pandas as pd
import pytest

from analysis.season import analyse
from tests.season.seasons import counts, published


@pytest.fixture
def unuk():
    tables, protocol = published("unuk-2006")
    return tables, protocol | {"replicates": 500}


def large_releases(tables, *, recovered):
    captures = tables["captures"]
    large = (pd.to_numeric(captures.length_mm) >= 660) & (captures.tag_number != "")
    seen = captures.tag_number.isin(tables["spawning_ground"].tag_number)
    return captures[large & (seen == recovered)]


def test_a_recovered_tag_whose_fish_died_at_marking_is_a_doubt(unuk):
    tables, protocol = unuk
    tables["captures"].loc[large_releases(tables, recovered=True).index[0], "fate"] = "died"
    result = analyse(tables, protocol)
    assert counts(result["classes"]["large"]) == (852, 680, 102)
    assert "died or was sacrificed in event 1: 1." in " ".join(result["escapement"]["doubts"])


@pytest.mark.parametrize("fate", ["died", "sacrificed"])
def test_marked_fish_that_die_when_caught_again_leave_m(unuk, fate):
    tables, protocol = unuk
    again = large_releases(tables, recovered=False).head(5).assign(date="2006-07-30", fate=fate)
    tables["captures"] = pd.concat([tables["captures"], again])
    result = analyse(tables, protocol)
    assert counts(result["classes"]["large"]) == (848, 680, 102)
    assert result["left_out"]["died_after_marking"] == 5

import pytest

from tests.dashboard.stages import settle


@pytest.fixture
def blossom(demo):
    """The smallest published season, with its jobs done."""
    season = demo("blossom-2005")
    season.settings["replicates"] = 1000
    season.save()
    settle(season)
    return season

import pytest

from analysis.recompute import refresh


@pytest.fixture
def blossom(demo):
    """Return the smallest published season, with its estimate."""
    season = demo("blossom-2005")
    season.settings["replicates"] = 500
    season.save()
    refresh(season.pk)
    return season

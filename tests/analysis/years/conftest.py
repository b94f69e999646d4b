import pytest

from analysis.years.loading import load_summaries
from tests.cast import ROOT


@pytest.fixture
def load(season):
    """Return a function that adds past years to the project, from CSV text or a demo file name."""

    def load(text, project=season.project, **options):
        path = ROOT / "escapement" / "demo" / "history" / text
        content = path.read_bytes() if text.endswith(".csv") else text.encode()
        return load_summaries(
            project=project, content=content, name="years.csv", author="leader", **options
        )

    return load

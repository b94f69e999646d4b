"""Listing an estimator and its description is enough for every page and output to know it."""

import pytest

from analysis.exhibits.methods import DESCRIPTIONS
from analysis.exhibits.methods.base import Description, Passage
from analysis.exhibits.methods.references import Reference
from analysis.season import ESTIMATORS
from analysis.season.estimators.base import Estimator, Fit
from analysis.season.experiment.abundance import Abundance
from fieldforms.errors import InputError
from fieldforms.services.seasons import change_protocol
from tests.analysis.dashboard.page_text import words
from tests.analysis.dashboard.stages import settle


class Petersen(Estimator):
    name, label, phrase = "petersen", "Petersen", "Petersen's estimate"

    def recommended_because(self):
        return None

    def fit(self):
        marked, inspected, recaptured = self.experiment.counts.values()
        if not self.experiment.pooled:
            return Fit(None)
        pooled, value = self.experiment.pooled, marked * inspected / recaptured
        replicates = pooled.replicates * value / pooled.value
        return Fit(Abundance(self.name, value, pooled.se_analytic, replicates))


class PetersenDescription(Description):
    estimator = Petersen
    source = Reference(
        "Petersen", 1896, "Petersen, C. G. J. 1896. The yearly immigration of plaice."
    )

    def methods(self, result):
        used = self.classes_estimated(result)
        return [Passage("It follows ", self.source.narrative, ".")] if used else []


def test_every_estimator_has_a_description():
    assert {name: each.estimator for name, each in DESCRIPTIONS.items()} == ESTIMATORS
    for description in DESCRIPTIONS.values():
        assert bool(description.interval_note) != description.estimator.bootstrapped


def test_a_listed_estimator_can_be_chosen_and_reaches_the_pages_and_the_report(
    demo, as_user, monkeypatch
):
    monkeypatch.setitem(ESTIMATORS, Petersen.name, Petersen)
    monkeypatch.setitem(DESCRIPTIONS, Petersen.name, PetersenDescription())
    season = demo("blossom-2005")
    change_protocol(season=season, author="x", replicates=200, decisions={"estimator": "petersen"})
    settle(season)
    overview, trail, decide, report = (
        words(as_user("leader").get(season.get_absolute_url() + page))
        for page in ("", "assumptions/", "decide/", "report/")
    )
    assert "937 large fish" in overview  # 170 × 270 ÷ 49
    assert "The leader chose Petersen's estimate." in trail
    assert "Survey catch rate Petersen" in decide
    assert "It follows Petersen (1896)." in report
    assert "The yearly immigration of plaice." in report


@pytest.mark.parametrize("name", ["petersen", "fraction"])
def test_the_protocol_refuses_an_estimator_that_cannot_be_chosen(season, name):
    with pytest.raises(InputError, match=f'"{name}" is not one of chapman, darroch'):
        change_protocol(season=season, author="leader", decisions={"estimator": name})

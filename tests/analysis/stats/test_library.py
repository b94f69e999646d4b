import doctest
import subprocess
import sys

import pytest

from analysis import season, simulation, stats
from tests.analysis.season.seasons import ROOT

MANUAL = ROOT / "docs" / "library.md"


def test_the_estimators_import_without_django_or_pandas():
    code = "import sys, analysis.stats; print({'django', 'pandas'} & set(sys.modules))"
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == "set()"


def test_the_examples_in_the_manual_run_as_printed(monkeypatch):
    monkeypatch.chdir(ROOT)
    text = MANUAL.read_text(encoding="utf-8").replace("```", "")
    examples = doctest.DocTestParser().get_doctest(text, {}, MANUAL.name, str(MANUAL), 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.attempted
    assert not outcome.failed


@pytest.mark.parametrize("package", [stats, season, simulation])
def test_the_manual_names_everything_public(package):
    text = MANUAL.read_text(encoding="utf-8")
    assert [name for name in package.__all__ if f"`{name}`" not in text] == []


def test_results_can_be_built_from_the_fields_that_the_first_release_had():
    assert stats.DarrochFit(3187.0, 557.0, [3187.0], ()).against_chapman is None
    assert stats.CatchRateModel(300.0, 100.0, 350.0, 3).predict(8).value == 2400
    assert stats.ExpansionFactor(5.0, 1.0, 1.0, 2).expand(150).value == 750

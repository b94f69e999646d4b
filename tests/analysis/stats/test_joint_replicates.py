import numpy as np
import pytest

from analysis import stats
from tests.analysis.stats.rivers import LARGE, SMALL, river

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def season():
    season = river(5000, unmeasured=0.1, unsexed=0.1)
    season.fit = stats.joint_model(**season.fish)
    season.run = season.fit.replicates(rng=1)
    return season


def one_in(step, codes):
    return np.where(np.arange(codes.size) % step == 0, codes, -1)


def test_the_replicates_percentiles_are_the_formulas_interval(season):
    # At 10,000 replicates a limit has a Monte Carlo error of about 0.4%.
    for draws, estimate in zip(season.run.classes, season.fit.classes, strict=True):
        assert stats.percentile_interval(draws) == pytest.approx(estimate.ci, rel=0.015)
    total = stats.percentile_interval(season.run.total)
    assert total == pytest.approx(season.fit.total.ci, rel=0.015)
    for share in season.run.composition(one_in(5, season.age), rng=2):
        if share.proportion > 0.2:
            drawn = stats.percentile_interval(share.replicates)
            assert drawn == pytest.approx(share.abundance.ci, rel=0.03)


def test_in_every_replicate_the_categories_sum_to_their_class(season):
    shares = season.run.composition(one_in(5, season.age), rng=2)
    wholes = {None: season.run.total} | dict(enumerate(season.run.classes))
    for size_class, whole in wholes.items():
        parts = [share for share in shares if share.size_class == size_class]
        np.testing.assert_allclose(sum(share.replicates for share in parts), whole)
        assert sum(share.proportion for share in parts) == pytest.approx(1)


def test_any_group_is_drawn_in_the_same_imagined_seasons(season):
    large, long = season.fish["size_class"] == LARGE, season.fish["length"] > 800
    draws = season.run.groups([large, long], rng=2)
    np.testing.assert_allclose(draws[0], season.run.classes[LARGE], rtol=1e-5)
    interval = stats.percentile_interval(draws[1])
    assert interval == pytest.approx(season.fit.estimate(long).ci, rel=0.015)


def test_a_category_that_is_known_for_every_fish_is_a_plain_group(season):
    old = season.run.composition(season.age, rng=2)[1]
    assert (old.size_class, old.category, old.sampled) == (None, 1, season.age.sum())
    assert old.abundance.ci == pytest.approx(season.fit.estimate(season.age).ci)


def test_with_few_aged_fish_a_share_has_a_binomial_error():
    marked, inspected = np.repeat([[1, 1, 0], [1, 0, 1]], [1000, 2000, 2000], axis=1)
    age = np.full(5000, -1)
    age[::100] = [0, 0, 0, 1, 1] * 10
    run = stats.joint_model(marked=marked, inspected=inspected).replicates(rng=1)
    old = run.composition(age)[1]
    assert old.proportion == pytest.approx(0.4)
    assert old.proportion_se == pytest.approx(np.sqrt(0.4 * 0.6 / 49), rel=0.02)
    assert old.proportion_ci == pytest.approx((0.276, 0.538), abs=0.015)  # Wilson's interval


def test_the_key_mends_a_sample_of_ages_that_favours_long_fish():
    season = river(100_000)
    age = np.where(season.fish["length"] > 750, season.age, one_in(10, season.age))
    old = stats.joint_model(**season.fish).replicates(10, rng=1).composition(age)[1]
    assert old.proportion == pytest.approx(season.old / 100_000, abs=0.025)  # 3 SE


def test_unsexed_fish_are_shared_rightly_when_females_are_the_easier_to_catch():
    season = river(100_000, female=1.5, unsexed=0.6)
    run = stats.joint_model(**season.fish).replicates(10, rng=1)
    females = run.composition(season.fish["sex"])[1]
    assert females.abundance.value == pytest.approx(season.females, rel=0.025)  # 3 SE


def test_a_class_with_no_aged_fish_is_left_out(season):
    shares = season.run.composition(np.where(season.fish["size_class"] == SMALL, -1, season.age))
    assert {share.size_class for share in shares} == {None, LARGE}
    whole = sum(share.abundance.value for share in shares if share.size_class is None)
    assert whole == pytest.approx(season.fit.classes[LARGE].value)
    assert season.run.composition(np.full(season.age.size, -1)) == []

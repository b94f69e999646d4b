import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.special import expit

from analysis import stats
from analysis.stats.joint import solver
from analysis.stats.joint.likelihood import JointLikelihood
from analysis.stats.joint.spline import spline_basis
from tests.analysis.stats.cautions import codes
from tests.analysis.stats.rivers import LARGE, SMALL, river, without
from tests.analysis.stats.test_assumption_tests import CHENA, UNUK_LARGE

pytestmark = pytest.mark.filterwarnings("error")


def test_chena_matches_an_independent_implementation():
    # That one was printed in whole fish.
    total = stats.joint_model_from_table(**CHENA).total
    assert (total.value, total.se, *total.ci) == pytest.approx((3194, 445, 2470, 4257), abs=1)


def test_chena_pooled_into_one_cell_matches_it_too():
    total = stats.joint_model_from_table(released=[612], recaptured=[[78]], unmarked=[311]).total
    assert (total.value, total.se) == pytest.approx((3042, 287), abs=0.5)


def test_a_huge_table_outweighs_the_penalties_and_gives_darrochs_closed_form():
    table = {"released": [500, 500], "recaptured": [[80, 20], [10, 40]], "unmarked": [400, 500]}
    huge = {name: np.array(counts) * 10_000 for name, counts in table.items()}
    total, exact = stats.joint_model_from_table(**huge).total, stats.darroch(**huge)
    assert (total.value, total.se) == pytest.approx((exact.value, exact.se), rel=1e-3)


def test_an_untraced_recapture_counts_once():
    lost = stats.joint_model_from_table(
        released=[612], recaptured=[[48]], untraced=[30], unmarked=[311]
    )
    assert (lost.total.value, lost.total.se) == pytest.approx((3042, 287), abs=0.5)


def test_untraced_recaptures_that_resemble_no_release_do_not_stop_the_fit():
    fish = river(5000, tag_loss=0.5).fish
    length = fish["length"].copy()
    length[np.flatnonzero(fish["marked"] & (fish["marking_stratum"] < 0))[:4]] = 1000
    slipped = stats.joint_model(**fish | {"length": length}).total
    # Those four are under 3% of the recaptures.
    assert slipped.value == pytest.approx(stats.joint_model(**fish).total.value, rel=0.03)


def test_fish_by_fish_agrees_with_their_table():
    # Marked, inspected, marking stratum and recovery stratum, then how many such fish.
    kinds = np.array(
        [
            [1, 1, 0, 0, 30],
            [1, 1, 0, 1, 5],
            [1, 1, 1, 1, 24],
            [1, 1, -1, 1, 4],
            [1, 0, 0, -1, 165],
            [1, 0, 1, -1, 276],
            [0, 1, -1, 0, 200],
            [0, 1, -1, 1, 300],
        ]
    )
    names = "marked", "inspected", "marking_stratum", "recovery_stratum"
    fish = dict(zip(names, np.repeat(kinds[:, :4], kinds[:, 4], axis=0).T, strict=True))
    table = stats.joint_model_from_table(
        released=[200, 300], recaptured=[[30, 5], [0, 24]], untraced=[0, 4], unmarked=[200, 300]
    )
    assert stats.joint_model(**fish).total.value == pytest.approx(table.total.value)


@pytest.fixture
def likelihood():
    rng = np.random.default_rng(1)
    counts = rng.poisson(4, (5, 2 * 3 + 2 + 3 + 3)).astype(float)
    model = JointLikelihood(counts, np.linspace(-2, 2, 5), rng.normal(size=(5, 2)), (2, 3))
    return model, rng.normal(0, 0.2, model.size)


def finite_differences(function, at):
    steps = 1e-6 * np.eye(at.size)
    return np.stack([(function(at + h) - function(at - h)) / 2e-6 for h in steps], axis=-1)


def test_the_gradient_matches_finite_differences(likelihood):
    model, theta = likelihood
    expected = finite_differences(
        lambda at: model.log_likelihood(at, model.probabilities(at)), theta
    )
    assert model.gradient(theta, model.probabilities(theta)) == pytest.approx(expected, abs=1e-5)


def test_the_score_of_every_cell_matches_finite_differences(likelihood):
    model, theta = likelihood

    def log_cells(at):
        probabilities = model.probabilities(at)
        return np.log(probabilities.cells / model.probability_seen(probabilities)[:, None])

    assert model.scores(model.probabilities(theta)) == pytest.approx(
        finite_differences(log_cells, theta), abs=1e-6
    )


def test_the_spline_is_natural_and_its_penalty_is_its_roughness():
    z, coefficients = np.linspace(-3, 2, 501), np.array([0.3, -1, 0.5, 2])
    curve = spline_basis(z, np.ones(z.size), -3, 2) @ coefficients
    scipys = CubicSpline(z[::100], curve[::100], bc_type="natural")
    assert curve == pytest.approx(scipys(z), abs=1e-9)
    assert np.trapezoid(scipys(z, 2) ** 2, z) == pytest.approx(coefficients @ coefficients, 1e-3)
    assert np.polyfit(z, curve, 1) == pytest.approx([0, 0], abs=1e-9)


# With 100,000 fish the SE is about 1.5%, and Chapman's estimate is 15% low or worse.
@pytest.mark.parametrize(
    "trouble",
    [
        {"per_100_mm": 0.5, "uneven": 1},
        {"per_100_mm": 0.5, "uneven": 1, "tag_loss": 0.4},
        {"per_100_mm": 0.5, "unmeasured": 0.5},
        {"female": 1.5},
        {"female": 1.5, "unsexed": 0.5},
    ],
)
def test_a_big_run_is_recovered_when_assumptions_fail(trouble):
    season = river(100_000, **trouble)
    fit = stats.joint_model(**season.fish)
    assert fit.total.value == pytest.approx(100_000, rel=0.05)
    assert fit.classes[LARGE].value == pytest.approx(season.large, rel=0.05)
    assert fit.against_chapman().p < 0.001


def test_the_classes_sum_to_the_total_and_any_group_can_be_estimated():
    fish = river(5000).fish
    fit = stats.joint_model(**fish)
    assert sum(each.value for each in fit.classes) == pytest.approx(fit.total.value)
    large = fit.estimate(fish["size_class"] == LARGE)
    assert large.ci == pytest.approx(fit.classes[LARGE].ci)
    half = fit.estimate(0.5 * (fish["size_class"] == LARGE))
    assert (half.value, half.se) == pytest.approx((large.value / 2, large.se / 2))


def test_the_order_of_the_fish_does_not_matter():
    fish = river(3000, tag_loss=0.1, unmeasured=0.1, unsexed=0.1).fish
    backwards = {name: values[::-1] for name, values in fish.items()}
    draws = [stats.joint_model(**each).replicates(50, rng=1).total for each in (fish, backwards)]
    assert draws[0] == pytest.approx(draws[1])


def test_fish_that_neither_event_could_catch_get_only_a_lower_limit():
    fish = river(5000, per_100_mm=1.2).fish
    fit = stats.joint_model(**fish)
    tiny = fit.estimate(fish["length"] < 520)
    assert (tiny.value, tiny.se, tiny.ci) == (None, None, None)
    assert tiny.at_least >= (fish["length"] < 520).sum()
    assert fit.classes[LARGE].value


def test_a_class_with_no_fish_has_no_estimate():
    fish = river(3000).fish
    fit = stats.joint_model(**fish | {"size_class": fish["size_class"] * 2})
    assert fit.classes[1] == stats.JointEstimate(None, None, None, 0)
    assert not fit.replicates(10, rng=1).classes[1].any()


def test_a_class_that_was_not_measured_is_fitted_as_a_whole_with_a_caution():
    season = river(50_000)
    length = np.where(season.fish["size_class"] == SMALL, np.nan, season.fish["length"])
    fit = stats.joint_model(**season.fish | {"length": length})
    assert fit.without_length == (SMALL,)
    assert codes(fit) == ["few_lengths"]
    assert fit.classes[SMALL].value == pytest.approx(50_000 - season.large, rel=0.1)  # 3 SE


def test_sex_is_no_term_if_one_event_did_not_record_it():
    fish = river(3000).fish
    fit = stats.joint_model(**fish | {"sex": np.where(fish["marked"], -1, fish["sex"])})
    assert not fit.by_sex
    assert fit.total == stats.joint_model(**without(fish, "sex")).total


def test_a_mistyped_length_hardly_moves_the_estimate():
    fish = river(5000, per_100_mm=0.3).fish
    length = fish["length"].copy()
    length[:2] = 8100, 81
    slipped = stats.joint_model(**fish | {"length": length}).total
    assert slipped.value == pytest.approx(stats.joint_model(**fish).total.value, rel=0.02)


def test_a_fish_that_was_caught_but_not_marked_is_not_counted():
    fish = river(3000).fish
    more = {name: np.append(values, values[:50]) for name, values in fish.items()}
    more["marked"][-50:] = more["inspected"][-50:] = False
    assert stats.joint_model(**more).total.ci == pytest.approx(stats.joint_model(**fish).total.ci)


def test_empty_strata_change_nothing():
    padded = stats.joint_model_from_table(
        released=[260, 0, 279, 73],
        recaptured=[[0, 19, 22, 1], [0, 0, 0, 0], [0, 0, 28, 4], [0, 0, 0, 4]],
        unmarked=[0, 121, 130, 60],
    )
    assert padded.total.value == pytest.approx(3194, abs=1)
    assert (padded.marking_groups, padded.cautions) == (((0,), (2,), (3,)), ())


def test_a_stratum_with_no_recapture_needs_no_pooling():
    fit = stats.joint_model_from_table(
        released=[600, 12], recaptured=[[78, 0], [0, 0]], unmarked=[305, 6]
    )
    assert len(fit.marking_groups) == len(fit.recovery_groups) == 2
    assert fit.total.ci[0] < 3025 < fit.total.ci[1]  # Chapman's


def test_too_many_strata_are_pooled_with_their_neighbours_and_it_says_so():
    fit = stats.joint_model(**without(river(20_000, strata=(60, 3)).fish, "length", "sex"))
    assert [stratum for group in fit.marking_groups for stratum in group] == list(range(60))
    assert fit.cautions[0].code == "strata_pooled"
    assert "12 marking strata" in fit.cautions[0]
    assert fit.total.value == pytest.approx(20_000, rel=0.1)  # 3 SE


def test_the_curves_follow_the_true_chances():
    fit = stats.joint_model(**river(100_000, per_100_mm=0.4, uneven=1, female=0.5).fish)
    for event in 1, 2:
        curve = fit.catch_curve(event=event, stratum=0, sex=1)
        true = expit(-1.5 + 0.4 * (curve.length - 700) / 100 + 0.5 + 2 / 3)
        assert curve.chance == pytest.approx(true, abs=0.05)
        assert ((curve.low < true) & (true < curve.high)).mean() > 0.7
    overall = fit.catch_curve(event=1)
    odds = -1.5 + 0.4 * (overall.length - 700) / 100
    mixed = [expit(odds + sex + stratum) for sex in (0, 0.5) for stratum in (-2 / 3, 0, 2 / 3)]
    assert overall.chance == pytest.approx(np.mean(mixed, axis=0), abs=0.03)


def test_without_lengths_a_curve_is_one_chance_with_a_binomial_band():
    fit = stats.joint_model_from_table(released=[612], recaptured=[[78]], unmarked=[311])
    curve = fit.catch_curve(event=2)
    odds = np.log(78 / 534) + np.array([-1.96, 0, 1.96]) * np.sqrt(1 / 78 + 1 / 534)
    assert curve.length is None
    assert np.ravel([curve.low, curve.chance, curve.high]) == pytest.approx(expit(odds), rel=0.002)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"released": [50], "recaptured": [[7]], "unmarked": [90]}, "more than 7 recaptures"),
        ({"released": [0], "recaptured": [[0]], "unmarked": [0]}, "more than 7 recaptures"),
        ({"released": [50], "recaptured": [[20]], "unmarked": [0]}, "No unmarked fish"),
        ({"released": [9], "recaptured": [[5]], "untraced": [6], "unmarked": [9]}, "every release"),
        (UNUK_LARGE | {"released": [np.nan, 300, 300]}, "missing"),
    ],
)
def test_a_table_that_cannot_bear_the_model_is_refused_in_words(table, words):
    with pytest.raises(stats.NotEstimableError, match=words):
        stats.joint_model_from_table(**table)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("marked", np.nan, "missing"),
        ("inspected", 0.5, "true or false"),
        ("length", -5, "length in mm"),
        ("length", np.inf, "length in mm"),
        ("sex", 2, "0 or 1"),
        ("size_class", -1, "no size class"),
        ("marking_stratum", -1, "no marking stratum"),
        ("marking_stratum", 0.5, "whole number"),
        ("recovery_stratum", -1, "no recovery stratum"),
    ],
)
def test_impossible_fish_are_refused_in_words(name, value, words):
    fish = river(1000).fish
    with pytest.raises(stats.NotEstimableError, match=words):
        stats.joint_model(**fish | {name: np.full(fish[name].size, value)})


def test_a_fit_that_does_not_converge_says_so(monkeypatch):
    monkeypatch.setattr(solver, "_MAX_ITERATIONS", 2)
    with pytest.raises(stats.NotEstimableError, match="did not settle"):
        stats.joint_model_from_table(**CHENA)

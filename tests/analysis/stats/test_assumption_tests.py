import numpy as np
import pytest
from scipy.stats import chi2_contingency, ks_2samp

from analysis import stats
from tests.analysis.stats.cautions import codes

CHENA = {  # Evenson 1992, Table 4
    "released": [260, 279, 73],
    "recaptured": [[19, 22, 1], [0, 28, 4], [0, 0, 4]],
    "unmarked": [121, 130, 60],
}
UNUK_LARGE = {  # Weller and Evans 2009, Table 2
    "released": [352, 163, 338],
    "recaptured": [[1, 3, 10, 0, 16, 1, 3], [1, 1, 13, 0, 15, 0, 3], [0, 5, 13, 1, 14, 0, 1]],
    "unmarked": [15, 60, 200, 7, 230, 10, 56],
    "untraced": [0, 0, 0, 0, 1, 0, 0],
}


@pytest.mark.parametrize(
    ("table", "expected", "all_fail"),
    [
        (UNUK_LARGE, [(23.701, 14), (2.048, 6), (13.663, 2)], False),
        (CHENA, [(43.808, 6), (12.484, 2), (6.590, 2)], True),
    ],
)
def test_consistency_tests_match_the_published_tables(table, expected, all_fail):
    tests = stats.consistency_tests(**table)
    found = tests.mixing, tests.equal_proportions, tests.complete_mixing
    assert [(round(test.statistic, 3), test.df) for test in found] == expected
    assert tests.all_fail() is all_fail


def test_a_consistency_test_that_cannot_be_made_has_not_failed():
    tests = stats.consistency_tests(released=[200], recaptured=[[40, 2]], unmarked=[60, 98])
    assert tests.equal_proportions.p < 0.001
    assert (tests.mixing, tests.complete_mixing, tests.all_fail()) == (None, None, False)


def test_a_table_of_the_wrong_shape_is_refused():
    with pytest.raises(ValueError, match="a row for each marking stratum"):
        stats.consistency_tests(released=[9, 9], recaptured=[[1, 2]], unmarked=[5, 5])


def test_chena_sexes_were_recovered_alike():
    test = stats.chi_square([[51, 27], [417 - 51, 195 - 27]])
    assert (round(test.statistic, 3), test.df, test.cautions) == (0.312, 1, ())


def test_chi_square_drops_empty_rows_and_columns_and_warns_of_thin_cells():
    test = stats.chi_square([[3, 0, 9], [0, 0, 0], [7, 0, 4]])
    expected = chi2_contingency([[3, 9], [7, 4]], correction=False)
    assert (test.statistic, test.p, test.df) == pytest.approx(
        (expected.statistic, expected.pvalue, 1)
    )
    assert codes(test) == ["small_expected_counts"]
    assert "1 of 4 cells" in test.cautions[0]


@pytest.mark.parametrize(
    ("sizes", "within"), [((45, 5), 1e-9), ((30, 30), 1e-9), ((900, 700), 0.02)]
)
def test_kolmogorov_smirnov_agrees_with_scipys_exact_test_when_nothing_is_tied(sizes, within):
    rng = np.random.default_rng(3)
    first, second = (rng.normal(700, 60, size) for size in sizes)
    test = stats.kolmogorov_smirnov([*first, np.nan], second)
    expected = ks_2samp(first, second, method="exact")
    assert test.statistic == pytest.approx(expected.statistic)
    assert test.p == pytest.approx(expected.pvalue, abs=within)


@pytest.mark.filterwarnings("error")
def test_kolmogorov_smirnov_never_warns_on_nearly_equal_samples():
    for size in range(1, 130):
        for shift in 0.5, 1.5, 2.5:
            assert 0 < stats.kolmogorov_smirnov(np.arange(size), np.arange(size) + shift).p <= 1


def test_lengths_cannot_be_compared_with_no_measured_fish():
    assert stats.kolmogorov_smirnov([600, 700], [np.nan]) is None


@pytest.mark.parametrize(
    ("m_v_r", "c_v_r", "m_v_c", "recaptured", "case"),
    [
        (0.5, 0.5, 0.5, 10, "I"),
        (0.2, 0.2, 0.5, 10, "I"),
        (0.05, 0.5, 0.01, 10, "II"),
        (0.5, 0.05, 0.5, 10, "III"),
        (0.05, 0.05, 0.5, 10, "IV"),
        (None, None, None, 0, "I"),
        (0.2, 0.2, 0.01, None, "V"),
        (0.2, 0.2, 0.01, 30, "I"),
        (0.2, 0.2, 0.01, 29, "IV"),
        (0.4, 0.4, 0.01, 10, "I"),
        (1.00, 0.25, 0.001, 18, "III"),  # Unuk medium fish
        (0.13, 0.70, 0.01, 5, "II"),  # Blossom medium fish
    ],
)
def test_three_p_values_give_the_case(m_v_r, c_v_r, m_v_c, recaptured, case):
    found = stats.selectivity_case(
        marked_vs_recaptured=m_v_r,
        inspected_vs_recaptured=c_v_r,
        marked_vs_inspected=m_v_c,
        recaptured=recaptured,
    )
    assert found == case


def test_the_length_break_has_the_largest_chi_square_of_those_allowed():
    rng = np.random.default_rng(5)
    marked = rng.integers(120, 200, 400) * 5
    found = rng.random(400) < (marked - 550) / 1500
    scores = {}
    for length in np.unique(marked):
        table = [
            [(side & found).sum(), (side & ~found).sum()]
            for side in (marked < length, marked >= length)
        ]
        if min(table[0][0], table[1][0]) > 7:
            scores[length] = chi2_contingency(table, correction=False).statistic
    assert stats.length_break(marked=marked, recaptured=marked[found]) == max(
        scores, key=scores.get
    )


def test_a_length_break_must_leave_eight_recaptures_on_each_side():
    marked = [600] * 50 + [800] * 50
    assert stats.length_break(marked=marked, recaptured=[600] * 7 + [800] * 30) is None
    assert stats.length_break(marked=marked, recaptured=[600] * 8 + [800] * 30) == 800

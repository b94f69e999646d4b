"""The "across years" methods, against the figures that the reports print."""

import csv

import numpy as np
import pytest
from scipy import stats as scipy_stats

from analysis import stats
from tests.cast import ROOT

HISTORY = ROOT / "escapement" / "demo" / "history"
CHILKAT_2022 = {
    "run": [1156, 350],
    "gears": [[0.036, 0.038], [0.026, 0.022]],
    "tributaries": [[0.066], [0.083], [0.025]],
    "marked_fraction": 0.059,
}


def table(name):
    with (HISTORY / name).open(newline="") as file:
        return list(csv.DictReader(file))


def unuk_1997_to_2006():
    years = [row for row in table("unuk.csv") if int(row["year"]) >= 1997]
    columns = {"abundance": "mark_recapture", "se": "se", "peak_count": "peak_count"}
    return {key: np.array([float(row[name]) for row in years]) for key, name in columns.items()}


def test_the_unuk_expansion_factor_is_the_published_one():
    factor = stats.expansion_factor(**unuk_1997_to_2006())
    assert (round(factor.mean, 4), round(factor.prediction_sd, 4)) == (5.2724, 1.0927)
    # Weller and Evans, Appendix A7: 5,135 (SE 1,062, from an SD rounded to 1.09).
    assert round(factor.expand(974).value) == 5135
    assert factor.expand(974).se == pytest.approx(1062, rel=0.003)


def test_the_plain_sd_is_that_of_the_published_factors():
    printed = [4.67, 4.92, 5.76, 4.38, 5.22, 7.79, 4.95, 3.93, 5.10, 6.01]  # Table 4
    factor = stats.expansion_factor(**unuk_1997_to_2006())
    assert factor.sd == pytest.approx(np.std(printed, ddof=1), abs=0.005)


@pytest.mark.parametrize(
    ("abundance", "meets"),
    [([500, 510], False), ([500, 510, 490], True), ([300, 500, 700], False)],
)
def test_the_standard_needs_three_years_and_a_cv_of_20_percent(abundance, meets):
    years = len(abundance)
    factor = stats.expansion_factor(abundance=abundance, se=[10] * years, peak_count=[100] * years)
    assert factor.meets_standard is meets


def test_one_year_gives_no_mean_expansion_factor():
    with pytest.raises(stats.NotEstimableError, match="two or more years"):
        stats.expansion_factor(abundance=[926], se=[99], peak_count=[445])


def test_chilkat_must_inspect_259_fish():
    needed = stats.inspections_needed(abundance=1506, marked=92, accuracy=0.4, confidence_level=0.9)
    assert round(needed, 2) == 259.19
    assert round(1505 * 92 / (1414 * (1506 / needed - 1)), 3) == 20.356  # Robson and Regier's D


def test_that_many_inspections_give_the_accuracy_that_was_asked_for():
    needed = stats.inspections_needed(abundance=5000, marked=800, accuracy=0.15)
    recaptured = np.arange(1, 801)
    close = np.abs(800 * round(needed) / recaptured / 5000 - 1) <= 0.15
    # The formula is a normal approximation to this exact sum, which moves in steps of about 1%.
    exact = scipy_stats.hypergeom.pmf(recaptured[close], 5000, 800, round(needed)).sum()
    assert exact == pytest.approx(0.9, abs=0.015)


@pytest.mark.parametrize("marked", [0, 1506, 2000])
def test_there_is_no_sample_size_without_marks_and_unmarked_fish(marked):
    with pytest.raises(stats.NotEstimableError):
        stats.inspections_needed(abundance=1506, marked=marked, accuracy=0.4)


def test_chilkat_needs_95_aged_fish_119_sampled_and_65_sexed():
    aim = {"abundance": 1506, "margin": 0.1, "confidence_level": 0.9}
    assert stats.age_sample_size(**aim) == 95
    assert stats.age_sample_size(**aim, unreadable=0.2) == 119
    assert stats.sex_sample_size(**aim) == 65


def test_a_vast_run_needs_thompsons_510():
    assert stats.age_sample_size(abundance=1e12, margin=0.05, confidence_level=0.95) == 510


def test_chilkat_2022_expects_the_catches_of_its_plan():
    plan = stats.expected_catches(**CHILKAT_2022)
    assert [round(n, 1) for n in (plan.marked, plan.inspected, plan.recaptured)] == [
        92.7,
        262,
        15.5,
    ]
    assert round(plan.cv, 2) == 0.21
    assert plan.by_gear.round().tolist() == [[42, 13], [30, 8]]  # Table 4
    assert plan.by_tributary.round().tolist() == [[76, 23], [96, 29], [29, 9]]  # Table 5


@pytest.mark.parametrize(
    "impossible", [{"gears": [[0.7], [0.7]]}, {"marked_fraction": 0.9}, {"run": [0, 0]}]
)
def test_impossible_plans_are_refused(impossible):
    with pytest.raises(stats.NotEstimableError):
        stats.expected_catches(**CHILKAT_2022 | impossible)


def unuk_ages():
    rows = table("unuk-by-age.csv")
    return (np.array([float(row[age]) for row in rows]) for age in ("1.2", "1.3", "1.4"))


def test_the_sibling_forecast_is_the_textbook_regression():
    two, three, _ = unuk_ages()
    x, y, new = two[:-1], three[1:], two[-1]
    line = scipy_stats.linregress(x, y)
    spread = np.sqrt(((y - line.intercept - line.slope * x) ** 2).sum() / 7)
    se = spread * np.sqrt(1 + 1 / 9 + (new - x.mean()) ** 2 / ((x - x.mean()) ** 2).sum())

    forecast = stats.sibling_forecast(earlier=x, later=y, latest=new)
    assert forecast.value == pytest.approx(line.intercept + line.slope * new)
    assert forecast.interval == pytest.approx(scipy_stats.t.interval(0.9, 7, forecast.value, se))
    assert "outside those of past broods" in forecast.cautions[0]  # 3,255 is the most on record


def test_leave_one_out_error_is_that_of_refitting_without_each_brood():
    two, three, four = unuk_ages()
    earlier, later = np.column_stack([two[:-2], three[1:-1]]), four[2:]
    design, misses, naive = np.column_stack([np.ones(8), earlier]), [], []
    for brood in range(8):
        others = np.arange(8) != brood
        misses.append(
            later[brood] - design[brood] @ np.linalg.lstsq(design[others], later[others])[0]
        )
        naive.append(later[brood] - later[others].mean())

    forecast = stats.sibling_forecast(earlier=earlier, later=later, latest=[two[-2], three[-1]])
    assert forecast.leave_one_out_error == pytest.approx(np.sqrt(np.mean(np.square(misses))))
    assert forecast.error_of_mean == pytest.approx(np.sqrt(np.mean(np.square(naive))))


@pytest.mark.parametrize("earlier", [[], [1, 2, 3], [5, 5, 5, 5], [5, 5, 5, 9]])
def test_too_few_or_too_alike_broods_give_no_forecast(earlier):
    with pytest.raises(stats.NotEstimableError):
        stats.sibling_forecast(earlier=earlier, later=np.arange(len(earlier)), latest=4)

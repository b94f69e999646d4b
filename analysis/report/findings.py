"""What the tests found for one size class, and the estimate that followed, in prose."""

from analysis.exhibits import abundance, assumptions
from analysis.exhibits.assessment import Assessment
from analysis.formatting import (
    counted,
    decimal,
    fish_interval,
    listed,
    p_value,
    percent,
    sentence,
    with_se,
)
from analysis.report.document import Report
from analysis.season import ESTIMATORS, consistency_tests
from analysis.season.result import ClassResult, Selectivity, Test
from analysis.stats import FEW_RECAPTURES

CASES = {
    "I": "neither event was selective",
    "II": "event 2 was selective and event 1 was not",
    "III": "event 1 was selective and event 2 was not",
    "IV": "both events were selective",
}


def write_class(report: Report, assessment: Assessment, name: str) -> None:
    size, these = assessment.classes[name], assessment.fish_of(name)
    if size["estimate"] is None:
        report.paragraph(f"{sentence(these)}.", *size["cautions"])
        return
    figure = f"{with_se(size)}, with a 95% interval of {fish_interval(size['ci'])}"
    estimator = ESTIMATORS[size["method"]]
    if not estimator.choosable:  # the tests have no say in it
        outcome = f"That puts the abundance of {these} at {figure}."
        report.paragraph(estimator.basis(size, name), outcome, *size["cautions"])
        return

    few = size["recaptured"] <= FEW_RECAPTURES
    curves = report.cite(assumptions.length_curves(assessment, name))
    report.write(
        f"For {these}, the marked, inspected and recaptured fish were compared{curves}."
        if size["recaptured"]
        else f"For {these} there was no recapture, so no assumption could be tested{curves}."
    )
    if few and size["recaptured"]:
        report.write(
            f"With only {counted(size['recaptured'], 'recapture')}, these tests could detect "
            "little."
        )
    report.write(
        _selectivity("length", "D", size["tests"]["length"]),
        _selectivity("sex", "χ²", size["tests"]["sex"]),
        _consistency(size),
    )
    report.end_paragraph()
    strata = report.cite(abundance.by_stratum(assessment, name))
    others = abundance.estimators(assessment, name)
    report.write(
        _choice(size),
        estimator.basis(size, name),
        f"The abundance of {these} is estimated at {figure}{strata}.",
        "" if estimator.interval_note else f"Its bootstrap bias is {percent(size['bias'])}.",
    )
    if len(others.rows) > 1:
        report.write(f"Other estimators are given for comparison{report.cite(others)}.")
    report.write(*size["cautions"])
    report.end_paragraph()


def _selectivity(trait: str, symbol: str, tests: Selectivity) -> str:
    comparisons = {
        "marked and recaptured fish": tests["marked_vs_recaptured"],
        "inspected and recaptured fish": tests["inspected_vs_recaptured"],
        "marked and inspected fish": tests["marked_vs_inspected"],
    }
    made = {pair: test for pair, test in comparisons.items() if test["p"] is not None}
    if not made.keys() - {"marked and inspected fish"}:
        return f"Selectivity by {trait} could not be tested."
    differing = [
        f"between {pair} ({_figures(symbol, test)})"
        for pair, test in made.items()
        if test["significant"]
    ]
    lowest = p_value(min(test["p"] or 0 for test in made.values()))
    found = (
        f"{trait.capitalize()} differed {listed(differing)}"
        if differing
        else f"No comparison found a difference in {trait} (P ≥ {lowest})"
    )
    settled = (
        "; weighed against the number of recaptures," if tests["initial_case"] == "V" else ", so"
    )
    return f"{found}{settled} it is taken that {CASES[tests['case']]} (case {tests['case']})."


def _consistency(size: ClassResult) -> str:
    tests = consistency_tests(size["tests"])
    made = {name: test for name, test in tests.items() if test["p"] is not None}
    if not made:
        return "Consistency could not be tested."
    best = max(made, key=lambda name: made[name]["p"] or 0)
    if made[best]["significant"]:
        failed = listed(f"{name} ({_figures('χ²', test)})" for name, test in made.items())
        return f"No consistency test passed: {failed}."
    return (
        f"The test of {best} passed ({_figures('χ²', made[best])}), which allows pooling over "
        "time and place."
    )


def _choice(size: ClassResult) -> str:
    used, recommended = (
        ESTIMATORS[size["method"]].phrase,
        ESTIMATORS[size["recommended_method"]].phrase,
    )
    if size["recaptured"] <= FEW_RECAPTURES and used == recommended:
        return f"With so few recaptures, the figure given is {used}."
    if used == recommended:
        return f"The figure given is {used}, as the tests recommend."
    return f"The tests recommend {recommended}, but the figure given is {used}."


def _figures(symbol: str, test: Test) -> str:
    df = f", df = {test['df']}" if test["df"] else ""
    p = f"P = {p_value(test['p'])}".replace("= <", "< ")
    return f"{symbol} = {decimal(test['statistic'], 3)}{df}, {p}"

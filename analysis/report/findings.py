"""What the tests found for one size class, and the estimate that followed, in prose."""

from analysis.exhibits import abundance, assumptions
from analysis.exhibits.assessment import ESTIMATORS, Assessment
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
    if fraction := size["fraction"]:
        report.paragraph(
            f"The catch in event {fraction['event']} held {fraction['in_class']:,} {these} and "
            f"{fraction['in_reference']:,} {listed(fraction['of'])} fish. That puts the abundance "
            f"of {these} at {figure}.",
            *size["cautions"],
        )
        return

    alpha, few = assessment.result["alpha"], size["recaptured"] <= FEW_RECAPTURES
    curves = report.cite(assumptions.length_curves(assessment, name))
    report.paragraph(
        f"For {these}, the marked, inspected and recaptured fish were compared{curves}."
        if size["recaptured"]
        else f"For {these} there was no recapture, so no assumption could be tested{curves}.",
        f"With only {counted(size['recaptured'], 'recapture')}, these tests could detect little."
        if few and size["recaptured"]
        else "",
        _selectivity("length", "D", size["tests"]["length"], alpha),
        _selectivity("sex", "χ²", size["tests"]["sex"], alpha),
        _consistency(size, alpha),
    )
    strata = report.cite(abundance.by_stratum(assessment, name))
    others, rate = abundance.estimators(assessment, name), size["catch_rate"]
    report.paragraph(
        _choice(size),
        f"The index tributaries gave {rate['fish']:,} fish in "
        f"{counted(rate['survey_days'], 'survey day')}, and each fish a day stands for "
        f"{decimal(rate['slope'], 1)} in the run."
        if rate and size["method"] == "cpue"
        else f"There were {size['marked']:,} marked, {size['inspected']:,} inspected and "
        f"{size['recaptured']:,} recaptured.",
        f"The abundance of {these} is estimated at {figure}{strata}.",
        "" if size["method"] == "cpue" else f"Its bootstrap bias is {percent(size['bias'])}.",
        f"Other estimators are given for comparison{report.cite(others)}."
        if len(others.rows) > 1
        else "",
        *size["cautions"],
    )


def _selectivity(trait: str, symbol: str, tests: Selectivity, alpha: float) -> str:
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
        if (test["p"] or 0) < alpha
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


def _consistency(size: ClassResult, alpha: float) -> str:
    tests = {
        "mixing": size["tests"]["mixing"],
        "equal proportions": size["tests"]["equal_proportions"],
        "complete mixing": size["tests"]["complete_mixing"],
    }
    made = {name: test for name, test in tests.items() if test["p"] is not None}
    if not made:
        return "Consistency could not be tested."
    best = max(made, key=lambda name: made[name]["p"] or 0)
    if (made[best]["p"] or 0) < alpha:
        failed = listed(f"{name} ({_figures('χ²', test)})" for name, test in made.items())
        return f"No consistency test passed: {failed}."
    return (
        f"The test of {best} passed ({_figures('χ²', made[best])}), which allows pooling over "
        "time and place."
    )


def _choice(size: ClassResult) -> str:
    used, recommended = ESTIMATORS[size["method"]], ESTIMATORS[size["recommended_method"]]
    if size["recaptured"] <= FEW_RECAPTURES and used == recommended:
        return f"With so few recaptures, the estimate is from {used}."
    if used == recommended:
        return f"The estimate is from {used}, as the tests recommend."
    return f"The tests recommend {recommended}, but the estimate is from {used}."


def _figures(symbol: str, test: Test) -> str:
    df = f", df = {test['df']}" if test["df"] else ""
    p = f"P = {p_value(test['p'])}".replace("= <", "< ")
    return f"{symbol} = {decimal(test['statistic'], 3)}{df}, {p}"

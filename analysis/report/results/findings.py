"""What the tests found for one size class, and the estimate that followed, in prose."""

from analysis.exhibits import abundance, assumptions
from analysis.exhibits.assessment import Assessment
from analysis.exhibits.table import Table
from analysis.formatting import (
    decimal,
    fish_interval,
    listed,
    p_value,
    percent,
    sentence,
    with_se,
)
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.season import ESTIMATORS
from analysis.season.result import ClassResult, Selectivity, Test
from analysis.season.rules import consistency_tests_by_name
from analysis.stats import FEW_RECAPTURES

CASES = {
    "I": "neither event was selective",
    "II": "event 2 was selective and event 1 was not",
    "III": "event 1 was selective and event 2 was not",
    "IV": "both events were selective",
}


def write_tests(report: Report, assessment: Assessment, name: str, tests: Table) -> None:
    size, these = assessment.classes[name], assessment.fish_of(name)
    if not (size["recaptured"] and ESTIMATORS[size["method"]].choosable):  # the tests have no say
        return
    cited = report.cite(tests, assumptions.length_curves(assessment, name))
    report.write(f"For {these}, the marked, inspected and recaptured fish were compared{cited}.")
    if size["recaptured"] <= FEW_RECAPTURES:
        report.write("With so few recaptures, these tests could detect little.")
    report.paragraph(
        _selectivity("length", "D", size["tests"]["length"]),
        _selectivity("sex", "χ²", size["tests"]["sex"]),
        _consistency(size),
    )


def estimate_class(report: Report, evidence: Evidence, name: str, by_class: Table) -> None:
    assessment = evidence.assessment
    size, these = assessment.classes[name], assessment.fish_of(name)
    # A doubt about the whole season is told once, with the goal's class.
    told = [] if name == assessment.goal_name else assessment.goal_class["cautions"]
    cautions = [each for each in size["cautions"] if each not in told]
    doubtful = evidence.doubtful_records if cautions else None
    if size["estimate"] is None:
        report.write(
            f"The abundance of {these} could not be estimated{report.cite(by_class, doubtful)}."
        )
        report.write(*(sentence(each.removeprefix("No estimate: ")) for each in cautions))
        return
    estimator = ESTIMATORS[size["method"]]
    cited = report.cite(by_class, abundance.by_stratum(assessment, name), doubtful)
    report.write(
        f"The inriver abundance of {these} is estimated at {with_se(size)}, with a 95% interval "
        f"of {fish_interval(size['ci'])}{cited}.",
        estimator.basis(size, name),
    )
    if estimator.choosable:
        report.write(_choice(size))
    if not estimator.interval_note:
        spread = abundance.histogram(assessment, name) if name == assessment.goal_name else None
        cited = report.cite(spread)
        report.write(f"The bootstrap puts its bias at {percent(size['bias'])}{cited}.")
    others = abundance.estimators(assessment, name)
    if estimator.choosable and len(others.rows) > 1:
        report.write(f"Other estimators are given for comparison{report.cite(others)}.")
    if not size["reliable"] and size["cautions"][0] in told:
        report.write(f"It is unreliable, for the reason given for {assessment.fish_of()}.")
    report.write(*cautions)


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
        else f"They did not differ significantly in {trait} (P ≥ {lowest})"
    )
    verdict = f"that {CASES[tests['case']]} (case {tests['case']})"
    if tests["initial_case"] == "V":
        return f"{found}. Given the number of recaptures, this was taken to mean {verdict}."
    return f"{found}, which indicates {verdict}."


def _consistency(size: ClassResult) -> str:
    tests = consistency_tests_by_name(size["tests"])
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
        return f"With so few recaptures, {used} was used."
    if used == recommended:
        return f"The tests supported {used}."
    return f"The tests pointed to {recommended}, but {used} was used."


def _figures(symbol: str, test: Test) -> str:
    df = f", df = {test['df']}" if test["df"] else ""
    p = f"P = {p_value(test['p'])}".replace("= <", "< ")
    return f"{symbol} = {decimal(test['statistic'], 3)}{df}, {p}"

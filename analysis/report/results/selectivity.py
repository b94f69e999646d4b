"""The results of the tests of selectivity and consistency."""

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.estimates import assumptions
from analysis.formatting import decimal, listed, p_equals, p_value
from analysis.report.assumptions import findings
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.season import ESTIMATORS
from analysis.season.result import ClassResult, Selectivity, Test
from analysis.season.rules import CONSISTENCY_TEST_NAMES

CASES = {
    "I": "neither event was selective",
    "II": "event 2 was selective and event 1 was not",
    "III": "event 1 was selective and event 2 was not",
    "IV": "both events were selective",
}


def write(report: Report, evidence: Evidence) -> None:
    assessment = evidence.assessment
    if not (table := findings(evidence)):
        return
    report.subheading("Tests of the assumptions")
    cited = report.cite(table)
    report.paragraph(f"Each assumption was examined as far as the data allow{cited}.")
    tested = [
        name for name in assessment.goal_class_first() if assessment.classes[name]["recaptured"]
    ]
    tests = assumptions.tests(assessment, tested)
    for name in tested:
        if ESTIMATORS[assessment.classes[name]["method"]].choosable:  # otherwise no test applies
            _write_class(report, assessment, name, tests)


def _write_class(report: Report, assessment: Assessment, name: str, tests: Table) -> None:
    size, these = assessment.classes[name], assessment.fish_of(name)
    cited = report.cite(tests, assumptions.length_curves(assessment, name))
    report.write(f"For {these}, the marked, inspected and recaptured fish were compared{cited}.")
    few = size["too_few_to_test"]
    if few:
        report.write("With so few recaptures, a test that finds no difference shows little.")
    report.paragraph(
        _selectivity("length", "D", size["tests"]["length"], few=few),
        _selectivity("sex", "χ²", size["tests"]["sex"], few=few),
        _consistency(size, few=few),
    )


def _selectivity(trait: str, symbol: str, tests: Selectivity, *, few: bool) -> str:
    comparisons = {
        "marked and recaptured fish": tests["marked_vs_recaptured"],
        "inspected and recaptured fish": tests["inspected_vs_recaptured"],
        "marked and inspected fish": tests["marked_vs_inspected"],
    }
    made = {pair: test for pair, test in comparisons.items() if test["p"] is not None}
    if tests["marked_vs_recaptured"]["p"] is None and tests["inspected_vs_recaptured"]["p"] is None:
        return f"Selectivity by {trait} could not be tested."
    differing = [
        f"between {pair} ({_format_test(symbol, test)})"
        for pair, test in made.items()
        if test["significant"]
    ]
    lowest = p_value(min(test["p"] or 0 for test in made.values()))
    found = (
        f"{trait.capitalize()} differed {listed(differing)}"
        if differing
        else f"They did not differ significantly in {trait} (P ≥ {lowest})"
    )
    if few and tests["case"] == "I":
        return f"{found}."
    verdict = f"that {CASES[tests['case']]} (case {tests['case']})"
    if tests["case"] == tests["initial_case"] == "I":
        return f"{found}, so there is no evidence that either event was selective (case I)."
    if tests["initial_case"] == "V":
        return f"{found}. Given the number of recaptures, this was taken to mean {verdict}."
    return f"{found}, which indicates {verdict}."


def _consistency(size: ClassResult, *, few: bool) -> str:
    """Describe the consistency tests, naming every failure even if a pass outweighs it."""
    tests = {name: size["tests"][key] for key, name in CONSISTENCY_TEST_NAMES.items()}
    made = {name: test for name, test in tests.items() if test["p"] is not None}
    if not made:
        return "Consistency could not be tested."
    failed = [f"{name} ({_format_test('χ²', t)})" for name, t in made.items() if t["significant"]]
    if len(failed) == len(made):
        which = "The only consistency test that could be made failed"
        return f"{which if len(made) == 1 else 'No consistency test passed'}: {listed(failed)}."
    passed = {name: test for name, test in made.items() if not test["significant"]}
    best = max(passed, key=lambda name: passed[name]["p"] or 0)
    pooling = "" if few else ", which allows pooling over time and place"
    text = f"The test of {best} passed ({_format_test('χ²', made[best])}){pooling}."
    if others := [f"{n} ({_format_test('χ²', test)})" for n, test in passed.items() if n != best]:
        text += f" So did {'that' if len(others) == 1 else 'those'} of {listed(others)}."
    if not few and all(test["cautions"] for test in passed.values()):
        text += " Some expected counts were small, so this is only approximate."
    if failed:
        text += f" {'That' if len(failed) == 1 else 'Those'} of {listed(failed)} failed."
    return text


def _format_test(symbol: str, test: Test) -> str:
    df = f", df = {test['df']}" if test["df"] else ""
    return f"{symbol} = {decimal(test['statistic'], 3)}{df}, {p_equals(test['p'])}"

"""The decision trail: each test, what it found, and what was chosen because of it."""

from typing import Literal

from analysis import stats
from analysis.formatting import counted, listed
from analysis.season._assumptions import Experiment
from analysis.season._choice import SizeClassEstimate
from analysis.season.result import Method, Selectivity, Step, Test

METHOD_NAMES: dict[Method, str] = {
    "chapman": "the pooled Chapman estimate",
    "darroch": "the Darroch estimate",
    "stratified": "a sum over length or sex strata",
    "fraction": "an estimate from the size fraction",
    "cpue": "an estimate from the survey catch rate",
}
_CASES = {
    "I": "there is no sign that either event was selective",
    "II": "event 2 was selective",
    "III": "event 1 was selective",
    "IV": "both events were selective",
}
Topic = Literal["length", "sex", "consistency", "strata", "estimator", "composition"]


def class_trail(estimate: SizeClassEstimate) -> list[Step]:
    experiment = estimate.experiment
    decisions = experiment.season.protocol.decisions
    steps: list[Step] = []

    def note(
        topic: Topic, text: str, choice: tuple[str, str] | None = None, led: bool = False
    ) -> None:
        reason = decisions.reason if led else None
        steps.append(
            {
                "size_class": estimate.name,
                "topic": topic,
                "text": f"{text} Reason given: {reason}" if reason else text,
                "recommended": choice[0] if choice else None,
                "chosen": choice[1] if choice else None,
                "reason": reason,
            }
        )

    def note_tests(tested: Experiment, where: str = "") -> None:
        note("length", where + _selectivity("Length", tested.tests["length"], tested))
        note("sex", where + _selectivity("Sex", tested.tests["sex"], tested))
        note("consistency", where + _consistency(tested))

    note_tests(experiment)
    if darroch := _darroch(estimate):
        note("consistency", darroch)
    if estimate.proposed or estimate.split:
        splits = str(estimate.proposed or "no split"), str(estimate.split or "no split")
        text = f"Recommended: {splits[0]}. Used: {splits[1]}."
        note("strata", text, splits, estimate.asked is not None)
    for part in estimate.strata:
        note_tests(part.experiment, f"Among {part.label}. ")
    methods = estimate.recommended, estimate.method
    note("estimator", _estimator(estimate), methods, estimate.asked is not None)
    for part in estimate.parts:
        where = f"Among {part.label}. " if estimate.strata else ""
        sources = part.experiment.recommended_source, part.experiment.source
        led = decisions.composition_from is not None
        note("composition", where + _composition(part.experiment, led), sources, led)
    return steps


def _finding(test: Test, alpha: float, passed: str, failed: str) -> str:
    if test["p"] is None:
        return "untested"
    rough = ", rough because some expected counts are under 5" if test["cautions"] else ""
    return f"{failed if test['p'] < alpha else passed} ({_p(test['p'])}{rough})"


def _selectivity(subject: str, tests: Selectivity, experiment: Experiment) -> str:
    comparisons = {
        "marked against recaptured": tests["marked_vs_recaptured"],
        "inspected against recaptured": tests["inspected_vs_recaptured"],
        "marked against inspected": tests["marked_vs_inspected"],
    }
    if all(test["p"] is None for test in comparisons.values()):
        return f"{subject} selectivity could not be tested, which counts as case I."
    alpha = experiment.season.protocol.alpha
    findings = "; ".join(
        f"{name}, {_finding(test, alpha, 'no difference', 'different')}"
        for name, test in comparisons.items()
    )
    text, case = f"{subject}: {findings}.", tests["case"]
    if tests["initial_case"] == "V":
        recaptures = counted(len(experiment.recaptured), "recapture")
        text += f" That is case V, and with {recaptures} the first two tests " + (
            "are strong enough to trust."
            if len(experiment.recaptured) >= stats.ENOUGH_RECAPTURES
            else "are weak, so p under 0.30 counts as a difference."
        )
    return f"{text} Case {case}: {_CASES[case]}."


def _consistency(experiment: Experiment) -> str:
    protocol = experiment.season.protocol
    tests = {
        "mixing": experiment.tests["mixing"],
        "equal proportions": experiment.tests["equal_proportions"],
        "complete mixing": experiment.tests["complete_mixing"],
    }
    made = [test["p"] for test in tests.values() if test["p"] is not None]
    if not made:
        return "Consistency could not be tested: that takes recaptures, and more than one stratum."
    findings = "; ".join(
        f"{name}, {_finding(test, protocol.alpha, 'passes', 'fails')}"
        for name, test in tests.items()
    )
    if experiment.inconsistent:
        verdict = "All three fail, so a pooled estimate may be biased."
    elif max(made) >= protocol.alpha:
        verdict = "One pass is enough for pooling over time and place."
    else:
        verdict = "None passes, but not all could be made, so the strata stay pooled."
    without = f", without {listed(protocol.untested)}" if protocol.untested else ""
    return f"Consistency{without}: {findings}. {verdict}"


def _darroch(estimate: SizeClassEstimate) -> str | None:
    ml, exact, table = estimate.darroch.ml, estimate.darroch.closed_form, estimate.experiment.table
    if ml is None:
        stratified = estimate.pooled and min(len(table["marking"]), len(table["recovery"])) > 1
        return "The recaptures are too thin for Darroch, however pooled." if stratified else None
    difference = ml["difference_from_pooled"]
    text = (
        f"Darroch by maximum likelihood gives {ml['estimate']:,.0f} (SE {ml['se']:,.0f}), "
        f"{abs(difference):,.0f} {'below' if difference < 0 else 'above'} the pooled estimate."
    )
    if joined := [" + ".join(group) for group in ml["marking"] + ml["recovery"] if len(group) > 1]:
        text += f" To fit it, these strata were pooled: {'; '.join(joined)}."
    if ml["on_boundary"]:
        strata = listed([f'"{name}"' for name in ml["on_boundary"]])
        text += (
            f" The fit leaves no unmarked fish in {strata}, so its split by stratum is doubtful."
        )
    if exact is None:
        text += " There is no closed form, since the table is not square."
    elif not exact["admissible"]:
        text += " The closed form is not admissible: it needs a capture probability outside 0 to 1."
    if ml["replicates"]:
        failed = ml["replicates_not_fitted"]
        text += (
            f" Its bootstrap has {ml['replicates']:,} replicates; {failed:,} could not be fitted."
        )
    return text


def _estimator(estimate: SizeClassEstimate) -> str:
    experiment, fraction = estimate.experiment, estimate.size_class
    why = {
        "chapman": "no test calls for anything else",
        "darroch": "all three consistency tests fail",
        "stratified": "neither event sampled all lengths and sexes alike",
        "fraction": f"the protocol scales this class from {listed(fraction.fraction_of)} fish, by "
        f"its share of the fish in event {fraction.fraction_event}",
        "cpue": "there are 7 recaptures or fewer",
    }
    if experiment.inconsistent or not experiment.fair_events or estimate.rests_on_few_recaptures:
        why["chapman"] = "there are too few recaptures for anything else"
    text = (
        f"Recommended: {METHOD_NAMES[estimate.recommended]}, because {why[estimate.recommended]}."
    )
    if estimate.asked:
        text += f" The leader chose {METHOD_NAMES[estimate.asked]}."
    if estimate.abundance is None:
        text += " It cannot be computed from the fish so far."
    elif estimate.method != (estimate.asked or estimate.recommended):
        text += " These fish do not support it, so the pooled estimate is used."
    elif estimate.strata and estimate.pooled:
        text += (
            f" The strata sum to {estimate.abundance.value:,.0f}, against "
            f"{estimate.pooled.value:,.0f} pooled."
        )
        if fitted := [
            p.label for p in estimate.strata if p.abundance and p.abundance.method == "darroch"
        ]:
            text += f" Darroch is used among {listed(fitted)}."
    return text


def _composition(experiment: Experiment, led: bool) -> str:
    why = (
        "neither is free of selectivity",
        "only it shows no selectivity",
        "neither shows selectivity",
    )
    text = (
        f"Recommended: composition from {experiment.recommended_source}, "
        f"because {why[len(experiment.fair_events)]}."
    )
    return f"{text} The leader chose {experiment.source}." if led else text


def _p(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"

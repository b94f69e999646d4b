"""The decision trail: each test, what it found, and what was chosen because of it."""

from analysis import stats
from analysis.formatting import counted, listed
from analysis.season.estimators.choice import SizeClassEstimate
from analysis.season.experiment.experiment import (
    CONSISTENCY_TEST_NAMES,
    Experiment,
    consistency_tests,
)
from analysis.season.result import Selectivity, Step, Test, Topic
from fieldforms.protocol import Decision

_CASES = {
    "I": "there is no sign that either event was selective",
    "II": "event 2 was selective",
    "III": "event 1 was selective",
    "IV": "both events were selective",
}
_ESTIMATOR_DECISIONS: list[Decision] = ["estimator", "length_breaks", "stratify_by_sex"]


def class_trail(estimate: SizeClassEstimate) -> list[Step]:
    """Return the steps of one size class's decision trail, in the order they were taken."""
    experiment = estimate.experiment
    decisions = experiment.season.protocol.decisions
    steps: list[Step] = []

    def note(
        topic: Topic, text: str, choice: tuple[str, str] | None = None, by_leader: bool = False
    ) -> None:
        behind: list[Decision] = (
            ["composition_from"] if topic == "composition" else _ESTIMATOR_DECISIONS
        )
        reason = decisions.reason_for(*behind) if by_leader else None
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
    for each in estimate.candidates:
        for step in each.trail_notes(used=each is estimate.used):
            note(step.topic, step.text, step.choice, bool(step.choice and estimate.requested))
    for part in estimate.fit.strata:
        note_tests(part.experiment, f"Among {part.label}. ")
    methods = estimate.recommended.name, estimate.used.name
    note("estimator", _estimator(estimate), methods, estimate.requested is not None)
    for part in estimate.parts:
        where = f"Among {part.label}. " if estimate.fit.strata else ""
        sources = part.experiment.recommended_source, part.source
        by_leader = decisions.composition_from is not None
        text = where + _composition(part.experiment, by_leader)
        if part.source != part.experiment.source:
            text += f" The estimator allows for selectivity, and so uses {part.source}."
        note("composition", text, sources, by_leader)
    return steps


def _finding(test: Test, passed: str, failed: str) -> str:
    if test["p"] is None:
        return "untested"
    rough = ", rough because some expected counts are under 5" if test["cautions"] else ""
    return f"{failed if test['significant'] else passed} ({_format_p(test['p'])}{rough})"


def _selectivity(subject: str, tests: Selectivity, experiment: Experiment) -> str:
    comparisons = {
        "marked against recaptured": tests["marked_vs_recaptured"],
        "inspected against recaptured": tests["inspected_vs_recaptured"],
        "marked against inspected": tests["marked_vs_inspected"],
    }
    if all(test["p"] is None for test in comparisons.values()):
        return f"{subject} selectivity could not be tested, which counts as case I."
    findings = "; ".join(
        f"{name}, {_finding(test, 'no difference', 'different')}"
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
    if not experiment.consistency_tests_made:
        return "Consistency could not be tested: that takes recaptures, and more than one stratum."
    findings = "; ".join(
        f"{CONSISTENCY_TEST_NAMES[key]}, {_finding(test, 'passes', 'fails')}"
        for key, test in consistency_tests(experiment.tests).items()
    )
    if experiment.inconsistent:
        verdict = "All three fail, so a pooled estimate may be biased."
    elif not experiment.no_consistency_test_passes:
        verdict = "One pass is enough for pooling over time and place."
    else:
        verdict = "None passes, but not all could be made, so the strata stay pooled."
    without = f", without {listed(protocol.strata.untested)}" if protocol.strata.untested else ""
    return f"Consistency{without}: {findings}. {verdict}"


def _estimator(estimate: SizeClassEstimate) -> str:
    recommended = estimate.recommended
    text = f"Recommended: {recommended.phrase}, because {recommended.recommended_because()}."
    if estimate.requested:
        text += f" The leader chose {estimate.requested.phrase}."
    if estimate.abundance is None:
        return f"{text} It cannot be computed from the fish so far."
    if estimate.used is not estimate.wanted:
        used = "the pooled estimate" if estimate.used.pooled else estimate.used.phrase
        return f"{text} These fish do not support it, so {used} is used."
    return f"{text} {estimate.fit.summary}".rstrip()


def _composition(experiment: Experiment, by_leader: bool) -> str:
    why = {
        0: "neither is free of selectivity",
        1: "only it shows no selectivity",
        2: "neither shows selectivity",
    }[len(experiment.fair_events)]
    text = f"Recommended: composition from {experiment.recommended_source}, because {why}."
    return f"{text} The leader chose {experiment.source}." if by_leader else text


def _format_p(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"

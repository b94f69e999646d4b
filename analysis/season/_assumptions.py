"""Where each assumption of the experiment stands for one size class, and why."""

from analysis import stats
from analysis.formatting import counted, listed
from analysis.season._choice import SizeClassEstimate
from analysis.season._experiment import Experiment
from analysis.season.result import Assumption, Selectivity, Source, Standing, TagLoss

_EVENTS: dict[Source, set[int]] = {"event 1": {1}, "event 2": {2}, "both events": {1, 2}}

Finding = tuple[Standing, str]


def assumptions(estimate: SizeClassEstimate, source: Source, loss: TagLoss) -> list[Assumption]:
    """`source` is where the class's composition comes from."""
    experiment, tests = estimate.experiment, estimate.experiment.tests
    findings = {
        "length": _selectivity(experiment, tests["length"], "lengths"),
        "sex": _selectivity(experiment, tests["sex"], "sexes"),
        "mixing": _mixing(experiment),
        "marks": _marks(experiment, loss),
        "composition": _composition(estimate, source),
    }
    for topic, remedy in estimate.used.remedies.items():
        if findings[topic][0] == "doubtful":
            findings[topic] = "doubtful", f"{findings[topic][1]} {remedy}"
    # A test on a handful of fish passes for want of power, which is not the same as holding.
    if experiment.few_recaptures:
        found = len(experiment.recaptured)
        why = f"It takes more than {stats.FEW_RECAPTURES} recaptures, and there are {found}."
        findings = dict.fromkeys(findings, ("untested", why))
    return [
        {"topic": topic, "standing": standing, "why": why}
        for topic, (standing, why) in findings.items()
    ]


def _tested(tests: Selectivity) -> bool:
    return any(
        test["p"] is not None
        for test in (tests["marked_vs_recaptured"], tests["inspected_vs_recaptured"])
    )


def _selectivity(experiment: Experiment, tests: Selectivity, trait: str) -> Finding:
    if not _tested(tests):
        return "untested", f"The {trait} on record give nothing to compare."
    fair = tests["fair_events"]
    if len(fair) == 2:
        return "passed", "Neither event shows selectivity."
    if not fair:
        return "doubtful", "Both events were selective."
    (event,) = fair
    finding = f"Event {3 - event} was selective, but event {event} was not"
    if not experiment.fair_events:
        return "doubtful", f"{finding}; yet no one event was fair to length and sex."
    return "passed", f"{finding}, which is enough for abundance."


def _mixing(experiment: Experiment) -> Finding:
    made = {name: test for name, test in experiment.consistency.items() if test["p"] is not None}
    if not made:
        return "untested", "It takes more than one marking or recovery stratum."
    if passed := [name for name, test in made.items() if not test["significant"]]:
        return "passed", f"One consistency test must pass, and {listed(passed)} did."
    return "doubtful", "No consistency test passes."


def _marks(experiment: Experiment, loss: TagLoss) -> Finding:
    if loss["count"]:
        return "passed", (
            f"Of {counted(loss['of'], 'recapture')} of all sizes, {loss['count']:,} had no tag, "
            "and a second mark showed them. They count."
        )
    if experiment.season.census.first.second_mark.any():
        return "passed", "Fish carry a second mark, and no recapture had lost its tag."
    return "untested", "No second mark is on record, so a lost tag would go unseen."


def _composition(estimate: SizeClassEstimate, source: Source) -> Finding:
    tests = estimate.experiment.tests
    if not (_tested(tests["length"]) or _tested(tests["sex"])):
        return "untested", "Selectivity could not be tested."
    samples = [part.experiment for part in estimate.parts]
    if selective := {event for s in samples for event in _EVENTS[s.source] - s.fair_events}:
        events = listed(f"event {event}" for event in sorted(selective))
        return "doubtful", f"It is from {source}, and the tests find {events} selective."
    where = " within each stratum" if estimate.used.strata else ""
    return "passed", f"It is from {source}, with no sign of selectivity{where}."

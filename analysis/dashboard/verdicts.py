"""Can that number be trusted? Each assumption as it stands for one size class."""

from dataclasses import dataclass
from enum import Enum

from analysis.exhibits.assessment import Assessment
from analysis.formatting import counted, listed
from analysis.season.result import ClassResult, Selectivity
from analysis.stats import FEW_RECAPTURES

ASSUMPTIONS = {
    "length": "One event caught all lengths alike",
    "sex": "One event caught both sexes alike",
    "mixing": "Marked fish mixed with the rest",
    "marks": "Marks were kept and seen",
    "composition": "The age and sex sample is fair",
}
FAIR_EVENTS = {"I": {1, 2}, "II": {1}, "III": {2}, "IV": set[int]()}
EVENTS_USED = {"event 1": {1}, "event 2": {2}, "both events": {1, 2}}


class Standing(Enum):
    HOLDS = "Holds"
    DOUBTFUL = "Doubtful"
    UNTESTED = "Cannot yet be tested"


@dataclass(frozen=True)
class Verdict:
    topic: str
    assumption: str
    standing: Standing
    why: str


Finding = tuple[Standing, str]


def verdicts(assessment: Assessment, name: str) -> list[Verdict]:
    size = assessment.classes[name]
    findings = {
        "length": _selectivity(size, size["tests"]["length"], "lengths"),
        "sex": _selectivity(size, size["tests"]["sex"], "sexes"),
        "mixing": _mixing(size, assessment.result["alpha"]),
        "marks": _marks(assessment),
        "composition": _composition(size),
    }
    # A test on a handful of fish passes for want of power, which is not the same as holding.
    if size["recaptured"] <= FEW_RECAPTURES:
        why = f"It takes more than {FEW_RECAPTURES} recaptures, and there are {size['recaptured']}."
        findings = dict.fromkeys(findings, (Standing.UNTESTED, why))
    return [Verdict(topic, ASSUMPTIONS[topic], *finding) for topic, finding in findings.items()]


def _tested(tests: Selectivity) -> bool:
    return any(
        test["p"] is not None
        for test in (tests["marked_vs_recaptured"], tests["inspected_vs_recaptured"])
    )


def _fair_events(size: ClassResult) -> set[int]:
    return FAIR_EVENTS[size["tests"]["length"]["case"]] & FAIR_EVENTS[size["tests"]["sex"]["case"]]


def _selectivity(size: ClassResult, tests: Selectivity, trait: str) -> Finding:
    if not _tested(tests):
        return Standing.UNTESTED, f"The {trait} on record give nothing to compare."
    fair = FAIR_EVENTS[tests["case"]]
    if len(fair) == 2:
        return Standing.HOLDS, "Neither event shows selectivity."
    remedy = " The estimate is split to allow for it." if size["stratified"] else ""
    if not fair:
        return Standing.DOUBTFUL, f"Both events were selective.{remedy}"
    (event,) = fair
    finding = f"Event {3 - event} was selective, but event {event} was not"
    if not _fair_events(size):
        return Standing.DOUBTFUL, f"{finding}; yet no one event was fair to length and sex.{remedy}"
    return Standing.HOLDS, f"{finding}, which is enough for abundance."


def _mixing(size: ClassResult, alpha: float) -> Finding:
    tests = {
        "mixing": size["tests"]["mixing"]["p"],
        "equal proportions": size["tests"]["equal_proportions"]["p"],
        "complete mixing": size["tests"]["complete_mixing"]["p"],
    }
    made = {name: p for name, p in tests.items() if p is not None}
    if not made:
        return Standing.UNTESTED, "It takes more than one marking or recovery stratum."
    if passed := [name for name, p in made.items() if p >= alpha]:
        return Standing.HOLDS, f"One consistency test must pass, and {listed(passed)} did."
    remedy = " Darroch's estimate allows for it." if size["method"] == "darroch" else ""
    return Standing.DOUBTFUL, f"No consistency test passes.{remedy}"


def _marks(assessment: Assessment) -> Finding:
    loss = assessment.result["tag_loss"]
    if loss["count"]:
        return Standing.HOLDS, (
            f"Of {counted(loss['of'], 'recapture')} of all sizes, {loss['count']:,} had no tag, "
            "and a second mark showed them. They count."
        )
    if assessment.gave_second_marks:
        return Standing.HOLDS, "Fish carry a second mark, and no recapture had lost its tag."
    return Standing.UNTESTED, "No second mark is on record, so a lost tag would go unseen."


def _composition(size: ClassResult) -> Finding:
    source = size["composition_from"]
    if not (_tested(size["tests"]["length"]) or _tested(size["tests"]["sex"])):
        return Standing.UNTESTED, "Selectivity could not be tested."
    samples = [(size["tests"], source)]
    if size["stratified"]:
        samples = [(s["tests"], s["composition_from"]) for s in size["stratified"]["strata"]]
    selective = {
        event
        for tests, used in samples
        for trait in (tests["length"], tests["sex"])
        for event in EVENTS_USED[used] - FAIR_EVENTS[trait["case"]]
    }
    if selective:
        events = listed(f"event {event}" for event in sorted(selective))
        return Standing.DOUBTFUL, f"It is from {source}, and the tests find {events} selective."
    where = " within each stratum" if size["stratified"] else ""
    return Standing.HOLDS, f"It is from {source}, with no sign of selectivity{where}."

"""Will the run make its goal? The answer, or why there is none yet."""

from dataclasses import dataclass, field
from typing import Literal

from analysis.exhibits.chart import Axis
from analysis.exhibits.reading import ESTIMATORS, Reading
from analysis.figures import chance, counted, fish, fish_interval, sentence
from analysis.stats import FEW_RECAPTURES

Stage = Literal["empty", "marking", "waiting", "rough", "estimated"]


@dataclass(frozen=True)
class Answer:
    """Only an estimate that can be relied on gets a `verdict` against the goal."""

    stage: Stage
    headline: str
    details: list[str] = field(default_factory=list)
    interval: str = ""
    verdict: str = ""
    tone: Literal["", "good", "warn", "bad"] = ""


def answer(reading: Reading) -> Answer:
    size, escapement = reading.goal_class, reading.result["escapement"]
    if escapement["estimate"] is None:
        return _no_estimate(reading)
    details = [_counts(reading)]
    if size["method"] != "chapman":
        details.append(f"The estimator is {ESTIMATORS[size['method']]}.")
    if not reading.reliable():
        few = size["method"] not in ("cpue", "fraction") and size["recaptured"] <= FEW_RECAPTURES
        headline = "No reliable estimate" if reading.finished else "Too early to say"
        rough = (
            f"The figure so far is {fish(escapement['estimate'])}, and even its interval of "
            f"{fish_interval(escapement['ci'])} may miss. Do not act on it."
        )
        enough = [f"An estimate needs more than {FEW_RECAPTURES} recaptures."] * few
        enough = enough or size["cautions"][:1]
        headline += f": only {counted(size['recaptured'], 'recapture')}" if few else ""
        return Answer("rough", headline, [*details, *enough, rough, *_goal(reading)])

    if escapement["harvest"]:
        details.append(
            f"This is the inriver run of {fish(size['estimate'])}, less a harvest of "
            f"{fish(escapement['harvest'])}."
        )
    if escapement["inriver_status"]:
        details.append(
            f"The inriver run is {escapement['inriver_status']} its own goal of "
            f"{fish_interval(escapement['inriver_goal'])}."
        )
    verdict, tone = _verdict(reading)
    return Answer(
        "estimated",
        f"{fish(escapement['estimate'])} {reading.unit}",
        details,
        f"95%: {fish_interval(escapement['ci'])}",
        verdict,
        tone,
    )


def _verdict(reading: Reading) -> tuple[str, Literal["", "good", "warn", "bad"]]:
    escapement = reading.result["escapement"]
    goal, interval, share = escapement["goal"], escapement["ci"], escapement["chance_of_goal"]
    if not goal or not interval or share is None:
        return "This season has no escapement goal.", ""
    in_doubt = interval[0] < goal[0] <= interval[1]
    text = f"{sentence(escapement['status'] or '')} the goal of {fish_interval(goal)}"
    text += ", but the interval spans its lower bound." if in_doubt else "."
    text += f" {sentence(chance(share))} of {reading.draws} reach {fish(goal[0])}."
    return text, "warn" if in_doubt else "bad" if escapement["status"] == "below" else "good"


def _no_estimate(reading: Reading) -> Answer:
    size, these = reading.goal_class, reading.unit
    marked, inspected = size["marked"], size["inspected"]
    headline = "No estimate" if reading.finished else "No estimate yet"
    anything = any(each["marked"] or each["inspected"] for each in reading.classes.values())
    if not anything and not any(reading.result["left_out"].values()):
        nothing = "No fish had been caught by then" if reading.as_of else "No fish entered yet"
        first = "Marks are counted here as the crews send them. An estimate follows the recaptures."
        return Answer("empty", nothing, [first, *_goal(reading)])
    if not inspected:
        why = f"None of the {these} has been inspected for marks, and an estimate needs recaptures."
        so_far = f"{marked:,}" if marked else "no"
        return Answer("marking", f"{headline}: {so_far} {these} marked", [why, *_goal(reading)])
    details = [_counts(reading)]
    if not marked:
        headline += f": no {these} are marked"
    elif size["lower_bound"] is not None:
        headline += ": no recaptures"
        harvest = reading.result["escapement"]["harvest"]
        before = f" in the river, before a harvest of {fish(harvest)}" if harvest else ""
        bound = f"{size['lower_bound']:,} {these}{before}"
        details.append(f"With 95% confidence there are at least {bound}.")
    else:
        details += size["cautions"][:1] if size["estimate"] is None else reading.result["cautions"]
    return Answer("waiting", headline, [*details, *_goal(reading)])


def _counts(reading: Reading) -> str:
    size = reading.goal_class
    return (
        f"{size['marked']:,} {reading.unit} {'was' if size['marked'] == 1 else 'were'} marked, "
        f"and {size['recaptured']:,} of the "
        f"{size['inspected']:,} inspected carried a mark."
    )


def _goal(reading: Reading) -> list[str]:
    goal = reading.result["escapement"]["goal"]
    return [f"The goal is {fish_interval(goal)} {reading.unit}."] if goal else []


def cautions(reading: Reading) -> list[str]:
    """The result's own doubts, those about the goal's class first."""
    return [
        *(
            f"{sentence(reading.fish_of(name))}: {caution}"
            for name in reading.largest_first()
            for caution in reading.classes[name]["cautions"]
        ),
        *reading.result["cautions"],
    ]


def gauge(reading: Reading) -> dict[str, object] | None:
    """Where the estimate, its interval and the goal fall along one axis, in percent."""
    escapement = reading.result["escapement"]
    estimate, interval, goal = escapement["estimate"], escapement["ci"], escapement["goal"]
    if not (estimate and interval and goal and reading.reliable()):
        return None
    scale = Axis("Fish").scale([estimate, *interval, *goal])

    def span(low: float, high: float) -> dict[str, float]:
        start, end = (round(100 * scale.share(each), 1) for each in (low, high))
        return {"start": start, "end": end, "width": round(end - start, 1)}

    return {
        "estimate": span(estimate, estimate)["start"],
        "interval": span(*interval),
        "goal": span(*goal),
        "ticks": [(span(tick, tick)["start"], text) for tick, text in scale.ticks.items()],
    }

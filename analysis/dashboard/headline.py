"""Will the run make its goal? The answer, or why there is none yet."""

from dataclasses import dataclass, field
from typing import Literal

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.chart import Axis
from analysis.formatting import chance, counted, fish, fish_interval, sentence
from analysis.stats import FEW_RECAPTURES

Stage = Literal["empty", "marking", "waiting", "rough", "estimated"]


@dataclass(frozen=True)
class Headline:
    """Only an estimate that can be relied on gets a `verdict` against the goal."""

    stage: Stage
    text: str
    details: list[str] = field(default_factory=list)
    interval: str = ""
    verdict: str = ""
    tone: Literal["", "good", "warn", "bad"] = ""


def headline(assessment: Assessment) -> Headline:
    size, escapement = assessment.goal_class, assessment.escapement
    if escapement["estimate"] is None:
        return _no_estimate(assessment)
    details = [_counts(assessment)]
    if not assessment.estimator.pooled:
        details.append(f"This is {assessment.estimator.phrase}.")
    if not escapement["reliable"]:
        text = "No reliable estimate" if assessment.finished else "Too early to say"
        rough = (
            f"The figure so far is {fish(escapement['estimate'])}, and even its interval of "
            f"{fish_interval(escapement['ci'])} may miss. Do not act on it."
        )
        why = escapement["doubts"][0]
        if size["few_recaptures"]:
            text += f": only {counted(size['recaptured'], 'recapture')}"
            why = f"An estimate needs more than {FEW_RECAPTURES} recaptures."
        return Headline("rough", text, [*details, why, rough, *_goal(assessment)])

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
    verdict, tone = _verdict(assessment)
    return Headline(
        "estimated",
        f"{fish(escapement['estimate'])} {assessment.unit}",
        details,
        f"95%: {fish_interval(escapement['ci'])}",
        verdict,
        tone,
    )


def _verdict(assessment: Assessment) -> tuple[str, Literal["", "good", "warn", "bad"]]:
    escapement = assessment.escapement
    goal, share = escapement["goal"], escapement["chance_of_goal"]
    if not goal or share is None:
        return "This season has no escapement goal.", ""
    in_doubt = escapement["status_in_doubt"]
    text = f"{sentence(escapement['status'] or '')} the goal of {fish_interval(goal)}"
    text += ", but the interval spans its lower bound." if in_doubt else "."
    text += f" {sentence(chance(share))} of {assessment.draws} reach {fish(goal[0])}."
    return text, "warn" if in_doubt else "bad" if escapement["status"] == "below" else "good"


def _no_estimate(assessment: Assessment) -> Headline:
    size, these = assessment.goal_class, assessment.unit
    marked, inspected = size["marked"], size["inspected"]
    text = "No estimate" if assessment.finished else "No estimate yet"
    anything = any(each["marked"] or each["inspected"] for each in assessment.classes.values())
    if not anything and not any(assessment.result["left_out"].values()):
        nothing = "No fish had been caught by then" if assessment.as_of else "No fish entered yet"
        first = "Marks are counted here as the crews send them. An estimate follows the recaptures."
        return Headline("empty", nothing, [first, *_goal(assessment)])
    if not inspected:
        why = f"None of the {these} has been inspected for marks, and an estimate needs recaptures."
        so_far = f"{marked:,}" if marked else "no"
        return Headline("marking", f"{text}: {so_far} {these} marked", [why, *_goal(assessment)])
    details = [_counts(assessment)]
    if not marked:
        text += f": no {these} are marked"
    elif size["lower_bound"] is not None:
        text += ": no recaptures"
        harvest = assessment.escapement["harvest"]
        before = f" in the river, before a harvest of {fish(harvest)}" if harvest else ""
        bound = f"{size['lower_bound']:,} {these}{before}"
        details.append(f"With 95% confidence there are at least {bound}.")
    else:
        details += assessment.escapement["doubts"][:1]
    return Headline("waiting", text, [*details, *_goal(assessment)])


def _counts(assessment: Assessment) -> str:
    size = assessment.goal_class
    return (
        f"{size['marked']:,} {assessment.unit} {'was' if size['marked'] == 1 else 'were'} marked, "
        f"and {size['recaptured']:,} of the "
        f"{size['inspected']:,} inspected carried a mark."
    )


def _goal(assessment: Assessment) -> list[str]:
    goal = assessment.escapement["goal"]
    return [f"The goal is {fish_interval(goal)} {assessment.unit}."] if goal else []


def cautions(assessment: Assessment) -> list[str]:
    """The result's own doubts, those about the goal's class first."""
    return [
        *(
            f"{sentence(assessment.fish_of(name))}: {caution}"
            for name in assessment.largest_first()
            for caution in assessment.classes[name]["cautions"]
        ),
        *assessment.result["cautions"],
    ]


def gauge(assessment: Assessment) -> dict[str, object] | None:
    """Where the estimate, its interval and the goal fall along one axis, in percent."""
    escapement = assessment.escapement
    estimate, interval, goal = escapement["estimate"], escapement["ci"], escapement["goal"]
    if not (estimate and interval and goal and escapement["reliable"]):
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

"""The overview's headline: the escapement against its goal, or why there is no estimate."""

from dataclasses import dataclass, field
from typing import Literal

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.chart import Axis
from analysis.exhibits.estimates.escapement_text import (
    describe_goal_assured,
    known_range,
    spanned_bounds_clause,
)
from analysis.formatting import chance, class_phrase, counted, fish, fish_interval, sentence
from analysis.season.cautions import Caution, catalog

HeadlineStage = Literal["empty", "marking", "waiting", "rough", "running", "estimated"]
# The headline already says that there is no estimate, and why. These cautions add only this.
_SHORTENED_CAUTIONS = {
    catalog.NO_MARKS: "",
    catalog.NO_INSPECTIONS: "",
    catalog.NO_RECAPTURES: catalog.LOWER_LIMIT,
}


@dataclass(frozen=True)
class Headline:
    """The text at the top of the overview. Only a reliable estimate is compared with the goal.

    Without one, `text` is the known range, `subtitle` says briefly why there is no more, and
    `verdict` says that the goal is assured, or else gives the worst doubt. `doubts` are the rest.
    """

    stage: HeadlineStage
    text: str
    details: list[str] = field(default_factory=list)
    interval: str = ""
    verdict: str = ""
    tone: Literal["", "good", "warn", "bad"] = ""
    doubts: list[str] = field(default_factory=list)
    subtitle: str = ""


def headline(assessment: Assessment) -> Headline:
    """Return the headline for a result, at any stage of the season."""
    size, escapement = assessment.goal_class, assessment.escapement
    if not escapement["reliable"]:
        return _unreliable_headline(assessment)
    details = _counts(assessment)
    if escapement["harvest"]:
        details.append(
            f"The escapement is the inriver run of {fish(size['estimate'])}, less a harvest of "
            f"{fish(escapement['harvest'])}."
        )
    if escapement["inriver_status"]:
        details.append(
            f"The inriver run is {escapement['inriver_status']} its own goal of "
            f"{fish_interval(escapement['inriver_goal'])}"
            f"{spanned_bounds_clause(escapement['inriver_bounds_spanned'])}."
        )
    if (joint := size["joint"]) and joint["difference_p"] is not None:
        details.append(
            f"The joint model puts the inriver run at {fish(joint['estimate'])} "
            f"({fish_interval(joint['ci'])})."
        )
    verdict, tone = _verdict(assessment)
    return Headline(
        "estimated",
        f"{fish(escapement['estimate'])} {assessment.unit}",
        details,
        f"95%: {fish_interval(escapement['ci'])}",
        verdict,
        tone,
        escapement["doubts"],
    )


def _verdict(assessment: Assessment) -> tuple[str, Literal["", "good", "warn", "bad"]]:
    """Return the text that compares a reliable estimate with the goal, and its tone."""
    escapement = assessment.escapement
    goal, share = escapement["goal"], escapement["chance_of_goal"]
    if not goal or share is None:
        return "This season has no escapement goal.", ""
    text = f"{sentence(escapement['status'] or '')} the goal of {fish_interval(goal)}"
    text += f"{spanned_bounds_clause(escapement['bounds_spanned'])}."
    text += f" {sentence(chance(share))} of {assessment.draws} reach {fish(goal[0])}."
    if "lower" in (escapement["bounds_spanned"] or ()):
        return text, "warn"
    return text, "bad" if escapement["status"] == "below" else "good"


def _unreliable_headline(assessment: Assessment) -> Headline:
    escapement, over = assessment.escapement, assessment.over
    anything = any(each["marked"] or each["inspected"] for each in assessment.classes.values())
    if not anything and not any(assessment.result["left_out"].values()):
        nothing = "No fish had been caught by then" if assessment.as_of else "No fish entered yet"
        first = "Marks are counted here as the crews send them. An estimate follows the recaptures."
        return Headline("empty", nothing, [first, *_goal(assessment)])

    stage, reason = _stage_and_reason(assessment)
    details = _counts(assessment)
    if escapement["estimate"] is not None:
        details.append(
            f"The figure {'is' if over else 'so far is'} {fish(escapement['estimate'])}, and even "
            f"its interval of {fish_interval(escapement['ci'])} may miss. Do not act on it."
        )
    if escapement["harvest"] and escapement["range"]:
        details.append(f"The limit allows for a harvest of {fish(escapement['harvest'])}.")
    gravest_first = sorted(assessment.escapement_cautions, key=lambda each: not each.blocks)
    doubts = [text for text in map(_shorten_caution, gravest_first) if text]
    assured = describe_goal_assured(escapement)
    known = known_range(escapement, assessment.unit, over=over)
    return Headline(
        stage,
        sentence(known) or reason,
        [*details, *_goal(assessment)],
        verdict=assured or "".join(doubts[:1]),
        tone="good" if assured else "",
        doubts=doubts if assured else doubts[1:],
        subtitle=reason if known else "",
    )


def _shorten_caution(caution: Caution) -> str:
    """Return a caution's message, less anything that the headline has already said."""
    rest = _SHORTENED_CAUTIONS.get(caution.kind)
    return caution.message if rest is None else rest and caution.render(rest)


def _stage_and_reason(assessment: Assessment) -> tuple[HeadlineStage, str]:
    """Return the headline's stage, and a short reason why there is no reliable estimate."""
    size, these = assessment.goal_class, assessment.unit
    if assessment.escapement["estimate"] is not None:
        early = assessment.result["stage"]["too_early"]
        text = "Too early to say" if early else "No reliable estimate"
        if size["few_recaptures"]:
            return "rough", f"{text}: only {counted(size['recaptured'], 'recapture')}"
        return "running", text
    text = "No estimate" if assessment.over else "No estimate yet"
    if not size["inspected"]:
        return (
            "marking",
            f"{text}: {fish(size['marked']) if size['marked'] else 'no'} {these} marked",
        )
    if not size["marked"]:
        return "waiting", f"{text}: no {these} are marked"
    return "waiting", text if size["recaptured"] else f"{text}: no recaptures"


def _counts(assessment: Assessment) -> list[str]:
    size = assessment.goal_class
    if not size["inspected"]:
        return []
    sentences = [
        f"{size['marked']:,} {assessment.unit} {'was' if size['marked'] == 1 else 'were'} marked, "
        f"and {size['recaptured']:,} of the {size['inspected']:,} inspected carried a mark."
    ]
    if size["estimate"] is not None and not assessment.estimator.pooled:
        sentences.append(f"This is {assessment.estimator.phrase}.")
    return sentences


def _goal(assessment: Assessment) -> list[str]:
    goal = assessment.escapement["goal"]
    return [f"The goal is {fish_interval(goal)} {assessment.unit}."] if goal else []


def cautions(assessment: Assessment) -> list[str]:
    """Return the result's cautions, the goal class's first, merging those that classes share."""
    classes: dict[str, list[str]] = {}
    for name in assessment.goal_class_first():
        for caution in assessment.classes[name]["cautions"]:
            classes.setdefault(caution, []).append(name)
    by_class = [f"{sentence(class_phrase(names))}: {text}" for text, names in classes.items()]
    return [*by_class, *assessment.result["cautions"]]


def gauge(assessment: Assessment) -> dict[str, object] | None:
    """Return the positions of the estimate, its interval and the goal on an axis, in percent."""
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

"""The report's abstract, which gives each result together with its doubts."""

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.biology import eggs
from analysis.formatting import class_phrase, decimal, fish, listed, sentence, with_se
from analysis.report import cautions
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.report.results.abundance import overruled
from analysis.report.results.composition import describe_composition
from analysis.report.results.escapement import (
    describe_escapement,
    describe_expansion,
    describe_known_range,
)


def write_abstract(report: Report, evidence: Evidence) -> None:
    assessment, first, second = evidence.assessment, evidence.first, evidence.second
    report.heading("Abstract")
    if not (first or second):
        report.paragraph(
            "No fish has been entered for this season.", describe_expansion(assessment)
        )
        return
    size, latin = assessment.goal_class, assessment.protocol.latin_name
    species = f"{assessment.species} {report.italic(latin)}" if latin else assessment.species
    events = [f"caught for marking {first.dates}"] if first else []
    events += [f"sampled on the spawning grounds {second.dates}"] if second else []
    report.write(f"In {assessment.season.year}, {species} were {', and '.join(events)}.")
    if first and second:
        limits = assessment.limits(assessment.goal_name)
        limits = (
            f" ({limits})"
            if limits and not assessment.holds_every_length(assessment.goal_name)
            else ""
        )
        recaptured = fish(size["recaptured"]) if size["recaptured"] else "none"
        report.write(
            f"In this two-event mark–recapture experiment, crews marked {size['marked']:,} "
            f"{assessment.unit}{limits} and inspected "
            f"{size['inspected']:,}, of which {recaptured} had been marked."
        )
    doubts = assessment.escapement_cautions
    report.write(*describe_escapement(assessment), *map(cautions.render, doubts))
    report.write(*describe_known_range(assessment, stated=doubts))
    report.write(_estimator(assessment), _untested(assessment), _precision(assessment))
    report.write(*_other_classes(assessment), *_lower_limits(assessment))
    report.write(describe_expansion(assessment))
    if (factor := evidence.years.factor) and assessment.escapement["expansion_factor"]:
        report.write(
            f"The mean factor over {factor.years} years is {decimal(factor.mean)} "
            f"(SD = {decimal(factor.prediction_sd)})."
        )
    if shares := describe_composition(assessment):
        report.write(*shares, _unfair_sample(assessment), _unreliable_weights(assessment))
    report.write(eggs.describe_estimate(assessment))
    if report.status:  # an abstract is often read apart from the title page
        report.write("These figures are preliminary.")
    report.end_paragraph()
    words = [species, assessment.season.project.name, "escapement", "mark–recapture"]
    report.paragraph(f"Key words: {', '.join(words)}, age, sex and length composition.")


def _estimator(assessment: Assessment) -> str:
    if assessment.goal_class["estimate"] is None:
        return ""
    named = "" if assessment.estimator.pooled else f"The figure is {assessment.estimator.phrase}."
    return overruled(assessment, assessment.goal_name) or named


def _precision(assessment: Assessment) -> str:
    if not (precision := assessment.escapement["precision"]) or precision["met"] is None:
        return ""
    unmet = "was not met" if assessment.over else "has not yet been met"
    return f"The objective for precision {'was met' if precision['met'] else unmet}."


def _untested(assessment: Assessment) -> str:
    """Return a sentence that names the assumptions that could not be tested.

    An estimate with no doubt beside it would otherwise seem to have passed every test.
    """
    if not (assessment.escapement["reliable"] and assessment.estimator.from_recaptures):
        return ""
    causes = {"length": "length", "sex": "sex", "mixing": "time or place"}
    standings = assessment.standings()
    untested = [words for topic, words in causes.items() if standings[topic] == "untested"]
    if not untested:
        return ""
    return f"Whether the chance of capture varied with {' or '.join(untested)} could not be tested."


def _unreliable_weights(assessment: Assessment) -> str:
    if not (unreliable := assessment.result["unreliable_weights"]):
        return ""
    return f"These shares rest on the unreliable estimate for {assessment.fish_of(*unreliable)}."


def _other_classes(assessment: Assessment) -> list[str]:
    total, classes = assessment.result["total"], assessment.classes
    names = [n for n in assessment.other_classes() if classes[n]["estimate"] is not None]
    if not names:
        return []
    others = listed(
        f"{fish(classes[name]['estimate'])} {class_phrase([name])} "
        f"(SE = {fish(classes[name]['se'])})"
        for name in names
    )
    before = " before harvest" if assessment.escapement["harvest"] else ""
    run = f", for a total of {with_se(total)}{before}" if len(total["classes"]) > 1 else ""
    sentences = [f"An estimated {others} also entered the river{run}."]
    if total["lacks"] and run:
        sentences.append(f"That total lacks {class_phrase(total['lacks'])}.")
    if unreliable := assessment.unreliable(names):
        few = all(classes[name]["few_recaptures"] for name in unreliable)
        sentences.append(
            f"The estimate for {class_phrase(unreliable)} is unreliable"
            f"{', because so few were recaptured' if few else ''}."
        )
    doubtful = [n for n in names if n not in unreliable and classes[n]["in_doubt"]]
    if doubtful:
        sentences.append(f"For {class_phrase(doubtful)}, the tests put an assumption in doubt.")
    return sentences


def _lower_limits(assessment: Assessment) -> list[str]:
    """Return a sentence for each other class that has a lower limit but no estimate."""
    total, sentences = assessment.result["total"], []
    for name in assessment.other_classes():
        size = assessment.classes[name]
        if size["estimate"] is None and size["lower_bound"]:
            included = ", and the total includes them" if name in total["classes"] else ""
            sentences.append(
                f"{sentence(class_phrase([name]))} have no estimate of their own, but numbered at "
                f"least {fish(size['lower_bound'])}{included}."
            )
    return sentences


def _unfair_sample(assessment: Assessment) -> str:
    if assessment.joint:
        return ""
    sampled = assessment.result["composition_covers"]["sex"]["classes"]
    unfair = [name for name in sampled if assessment.standings(name)["composition"] == "doubtful"]
    if not unfair:
        return ""
    of = f" for {class_phrase(unfair)}" if len(assessment.classes) > 1 else ""
    return f"These shares may be biased, since the tests found the sampling selective{of}."

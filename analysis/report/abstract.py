"""The abstract. It gives each result together with its doubts."""

from analysis.exhibits.assessment import Assessment
from analysis.formatting import fish, listed, with_se
from analysis.report.document import Report
from analysis.report.evidence import Evidence
from analysis.report.results.composition import composition_in_words, eggs_in_words
from analysis.report.results.escapement import escapement_in_words, expansion_in_words
from analysis.season import ESTIMATORS


def write_abstract(report: Report, evidence: Evidence) -> None:
    assessment, first, second = evidence.assessment, evidence.first, evidence.second
    report.heading("Abstract")
    if not (first or second):
        report.paragraph(
            "No fish has been entered for this season.", expansion_in_words(assessment)
        )
        return
    size, latin = assessment.goal_class, assessment.protocol.latin_name
    species = f"{assessment.species} {report.italic(latin)}" if latin else assessment.species
    events = [f"caught for marking {first.dates}"] if first else []
    events += [f"sampled on the spawning grounds {second.dates}"] if second else []
    report.write(f"In {assessment.season.year}, {species} were {', and '.join(events)}.")
    if first and second:
        limits = assessment.limits(assessment.goal_name)
        limits = f" ({limits})" if limits and assessment.protocol.size_by == "length" else ""
        report.write(
            f"In this two-event mark–recapture experiment, crews marked {size['marked']:,} "
            f"{assessment.unit}{limits.removesuffix(' (any length)')} and inspected "
            f"{size['inspected']:,}, of which {size['recaptured']:,} had been marked."
        )
    report.write(*escapement_in_words(assessment), _overruled(assessment))
    report.write(*_other_classes(assessment), expansion_in_words(assessment))
    if shares := composition_in_words(assessment):
        report.write(*shares, _unfair_sample(assessment))
    report.write(eggs_in_words(assessment))
    report.end_paragraph()
    words = [species, assessment.season.project.name, "escapement", "mark–recapture"]
    report.paragraph(f"Key words: {', '.join(words)}, age, sex and length composition.")


def _overruled(assessment: Assessment) -> str:
    size = assessment.goal_class
    if size["estimate"] is None or size["method"] == size["recommended_method"]:
        return ""
    return (
        f"The tests pointed to {ESTIMATORS[size['recommended_method']].phrase}, and "
        f"{assessment.estimator.phrase} was used in its place."
    )


def _other_classes(assessment: Assessment) -> list[str]:
    total, classes = assessment.result["total"], assessment.classes
    names = [n for n in assessment.largest_first()[1:] if classes[n]["estimate"] is not None]
    if not names:
        return []
    others = listed(
        f"{fish(classes[name]['estimate'])} {name} fish (SE = {fish(classes[name]['se'])})"
        for name in names
    )
    run = f", for a total of {with_se(total)}" if len(total["classes"]) > 1 else ""
    sentences = [f"An estimated {others} also entered the river{run}."]
    if total["lacks"] and run:
        sentences.append(f"That total lacks {listed(total['lacks'])} fish.")
    if shaky := [name for name in names if not classes[name]["reliable"]]:
        few = all(classes[name]["few_recaptures"] for name in shaky)
        sentences.append(
            f"The estimate for {listed(shaky)} fish is unreliable"
            f"{', because so few were recaptured' if few else ''}."
        )
    doubtful = [
        name
        for name in names
        if name not in shaky
        and any(each["standing"] == "doubtful" for each in classes[name]["assumptions"])
    ]
    if doubtful:
        sentences.append(f"For {listed(doubtful)} fish, the tests put an assumption in doubt.")
    return sentences


def _unfair_sample(assessment: Assessment) -> str:
    if "composition" in assessment.estimator.remedies:
        return ""
    standings = {each["topic"]: each["standing"] for each in assessment.goal_class["assumptions"]}
    if standings["composition"] != "doubtful":
        return ""
    return "These shares come from sampling that the tests found selective, and may be biased."
